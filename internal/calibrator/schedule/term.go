package schedule

import (
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/calibrator/plan"
)

const (
	// request names the scheduler in its jobs.
	request = "schedule"
	// parallelSteps is how many series wait for the server at once.
	parallelSteps = 32
	// sweepInterval is how often deadlines are looked at. It also bounds the delay when the system's clock is set.
	sweepInterval = time.Second
)

// term is one spell as leader. One goroutine owns it, and the steps that it runs in parallel change only their series.
type term struct {
	*Service
	clock   clock
	catalog *bus.Catalog
	index   *plan.Index
	// feeds are the sorts of data that have been seen.
	feeds    map[feed]bool
	settling settling
	// stored is the progress of earlier terms, by key.
	stored map[string]bus.Progress

	calibrations []*calibration
	series       map[string]*series
	// flights are by job ID.
	flights map[string]*series
	// followers are the series that depend on each key.
	followers map[string][]*series
	nextSweep time.Time

	news     news
	triggers chan *pendingTrigger
}

// news collects outcomes while the leader is busy.
type news struct {
	sync.Mutex
	fitted, published []string
	arrived           chan struct{}
}

func (n *news) adder(list *[]string) func(string) {
	return func(item string) {
		n.Lock()
		defer n.Unlock()
		*list = append(*list, item)
		select {
		case n.arrived <- struct{}{}:
		default:
		}
	}
}

func (n *news) take() (fitted, published []string) {
	n.Lock()
	defer n.Unlock()
	fitted, published, n.fitted, n.published = n.fitted, n.published, nil, nil
	return fitted, published
}

// lead schedules until ctx ends or something fails.
func (s *Service) lead(ctx context.Context, metrics *metrics) error {
	t := &term{
		Service: s, clock: s.clock, feeds: map[feed]bool{}, series: map[string]*series{}, flights: map[string]*series{},
		news: news{arrived: make(chan struct{}, 1)}, triggers: make(chan *pendingTrigger),
	}
	if t.clock == nil {
		t.clock = systemClock{}
	}
	err := t.begin(ctx, metrics)
	for err == nil {
		if err = t.pass(ctx); err == nil {
			err = t.wait(ctx)
		}
	}
	return err
}

func (t *term) begin(ctx context.Context, metrics *metrics) (err error) {
	if t.stored, err = t.Bus.LoadProgress(ctx); err != nil {
		return err
	}
	if err := t.Bus.WatchOutcomes(ctx, request, t.news.adder(&t.news.fitted), t.news.adder(&t.news.published)); err != nil {
		return err
	}
	if t.catalog, err = t.Bus.WatchCatalog(ctx); err != nil {
		return err
	}
	if err := t.catalog.Sync(ctx); err != nil {
		return err
	}
	if err := t.survey(ctx, metrics); err != nil {
		return err
	}
	if err := t.findLeftovers(ctx); err != nil {
		return err
	}
	t.Log.Info("this replica is scheduling", "calibrations", len(t.calibrations), "series", len(t.series))
	return t.serveTriggers(ctx)
}

// wait returns when there may be something to do.
func (t *term) wait(ctx context.Context) error {
	alarm := t.nextSweep
	for _, c := range t.calibrations {
		if c.isDue(alarm) && !t.held() {
			alarm = c.next
		}
	}
	select {
	case <-ctx.Done():
		return ctx.Err()
	case trigger := <-t.triggers:
		return t.accept(ctx, trigger)
	case <-t.catalog.Changed():
		return t.absorb(ctx, false)
	case <-t.settling.over:
		return t.settle(ctx)
	case <-t.news.arrived:
	case <-t.clock.At(alarm):
	}
	return nil
}

// pass does all that can be done now, upstream calibrations first.
func (t *term) pass(ctx context.Context) error {
	now := t.clock.Now()
	if err := t.hear(ctx, now); err != nil {
		return err
	}
	if err := t.fire(ctx, now); err != nil {
		return err
	}
	for _, c := range t.calibrations {
		if err := t.advance(ctx, c, now); err != nil {
			return err
		}
	}
	return nil
}

// hear wakes the series whose jobs have got further, or are overdue.
func (t *term) hear(ctx context.Context, now time.Time) error {
	fitted, published := t.news.take()
	for _, job := range fitted {
		if s := t.flights[job]; s != nil {
			s.flight.fitted, s.flight.deadline = true, now.Add(publishPatience)
			s.wake()
		}
	}
	for _, key := range published {
		if s := t.series[key]; s != nil {
			s.wake()
		}
	}
	if !now.Before(t.nextSweep) || t.nextSweep.Sub(now) > sweepInterval {
		t.nextSweep = now.Add(sweepInterval)
		for _, s := range t.series {
			if s.leftover != 0 || s.flight != nil && !now.Before(s.flight.deadline) {
				s.wake()
			}
		}
	}
	return t.hearOfOutsiders(ctx, published)
}

func (t *term) fire(ctx context.Context, now time.Time) error {
	if t.held() || !slices.ContainsFunc(t.calibrations, func(c *calibration) bool { return c.isDue(now) }) {
		return nil
	}
	if err := t.sync(ctx); err != nil {
		return err
	}
	for _, c := range t.calibrations {
		if !c.isDue(now) {
			continue
		}
		if missed := c.fire(now); missed > 0 {
			t.Log.Warn("slots were missed, and are too old to catch up", "calibration", c.Name, "slots", missed)
		}
	}
	return nil
}

// advance steps the series of a calibration that are awake.
func (t *term) advance(ctx context.Context, c *calibration, now time.Time) error {
	awake := slices.Collect(maps.Keys(c.awake))
	clear(c.awake)
	before := make([]standing, len(awake))
	steps, stepCtx := errgroup.WithContext(ctx)
	steps.SetLimit(parallelSteps)
	for i, s := range awake {
		if before[i] = s.standing(); s.flight != nil {
			delete(t.flights, s.flight.job)
		}
		steps.Go(func() error { return t.step(stepCtx, s, now) })
	}
	if err := steps.Wait(); err != nil {
		return err
	}
	for i, s := range awake {
		if s.flight != nil && s.flight.job != "" {
			t.flights[s.flight.job] = s
		}
		if s.standing() != before[i] {
			t.touchFollowers(s.key)
		}
	}
	if c.cursor.Equal(c.stored) {
		return nil
	}
	c.stored = c.cursor
	return t.Bus.SaveProgress(ctx, c.key(), &bus.Progress{Slot: c.cursor})
}
