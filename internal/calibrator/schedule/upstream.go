package schedule

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/recal/recal/internal/calibrator/plan"
	"github.com/recal/recal/schemas"
)

// minHistory is how many results are kept for followers that have no slot waiting.
const minHistory = 16

// link gives each dependent series its upstream.
func (t *term) link(ctx context.Context) error {
	t.followers = map[string][]*series{}
	for _, c := range t.calibrations {
		if c.Settings.DependsOn == "" {
			continue
		}
		upstreams, err := t.upstreamsOf(ctx, c.Settings.DependsOn)
		if err != nil {
			return err
		}
		for s := range c.all() {
			if key := upstreams.For(s.entity, s.curve); key != s.upstream {
				s.upstream = key
				s.touch()
				if upstream := t.series[key]; upstream != nil {
					upstream.wake()
				}
			}
			t.followers[s.upstream] = append(t.followers[s.upstream], s)
		}
	}
	return nil
}

// upstreamsOf returns a calibration's series.
func (t *term) upstreamsOf(ctx context.Context, name string) (_ plan.Upstreams, err error) {
	var keys []string
	for key, s := range t.series {
		if s.calibration.Name == name {
			keys = append(keys, key)
		}
	}
	if t.isOutsider(name) {
		keys, err = t.Bus.KeysOf(ctx, name)
	}
	upstreams := plan.Upstreams{}
	for _, key := range keys {
		upstreams.Add(key)
	}
	return upstreams, err
}

// isOutsider reports whether a calibration that is depended on is published by some other command.
func (t *term) isOutsider(name string) bool {
	return name != "" && !slices.ContainsFunc(t.calibrations, func(c *calibration) bool { return c.Name == name })
}

func (t *term) hearOfOutsiders(ctx context.Context, published []string) error {
	unlinked := false
	for _, c := range t.calibrations {
		if !t.isOutsider(c.Settings.DependsOn) {
			continue
		}
		for _, key := range published {
			if strings.HasSuffix(key, "."+schemas.Token(c.Settings.DependsOn)) {
				t.touchFollowers(key)
				unlinked = unlinked || t.followers[key] == nil
			}
		}
	}
	if !unlinked {
		return nil
	}
	return t.link(ctx)
}

func (t *term) touchFollowers(key string) {
	for _, follower := range t.followers[key] {
		follower.touch()
	}
}

// standing is all that a series' followers go by.
type standing struct {
	// owed is the earliest as-of time whose result is still to come, if owes is set.
	owed time.Time
	owes bool
	// newest is the ID of the last usable run.
	newest string
}

func (s *series) standing() (st standing) {
	owed := slices.Clone(s.progress.Asked)
	if len(s.slots) > 0 {
		owed = append(owed, s.slots[0].at)
	}
	if s.flight != nil {
		owed = append(owed, s.progress.Awaited)
	} else if s.touched {
		owed = append(owed, time.Time{}) // Its time has yet to be worked out.
	}
	if len(owed) > 0 {
		st.owed, st.owes = slices.MinFunc(owed, time.Time.Compare), true
	}
	if len(s.history) > 0 {
		st.newest = s.history[len(s.history)-1].RunID
	}
	return st
}

// mayFit reports whether the series that s depends on has published, or failed in, all its fits up to a time.
func (t *term) mayFit(s *series, asOf time.Time) bool {
	upstream := t.series[s.upstream]
	if upstream == nil {
		return true
	}
	st := upstream.standing()
	return !st.owes || st.owed.After(asOf)
}

// remember keeps results that the latest value will have dropped by the time that a slow follower needs them.
func (t *term) remember(s *series, latest *schemas.Latest, now time.Time) {
	for _, result := range usable(latest) {
		i, found := slices.BinarySearchFunc(s.history, result.AsOf, func(r schemas.Result, at time.Time) int { return r.AsOf.Compare(at) })
		if found {
			s.history[i] = result
		} else {
			s.history = slices.Insert(s.history, i, result)
		}
	}
	needed := now
	for _, follower := range t.followers[s.key] {
		if len(follower.slots) > 0 && follower.slots[0].at.Before(needed) {
			needed = follower.slots[0].at
		}
	}
	for len(s.history) > minHistory && !s.history[1].AsOf.After(needed) {
		s.history = s.history[1:]
	}
}

func (t *term) addUpstream(ctx context.Context, s *series, job *schemas.Job) error {
	if upstream := t.series[s.upstream]; upstream != nil {
		job.Upstream = plan.Upstream(upstream.history, job)
	} else if s.upstream != "" {
		latest, err := t.Bus.Latest(ctx, s.upstream)
		if err != nil {
			return err
		}
		job.Upstream = plan.Upstream(usable(latest), job)
	}
	return nil
}
