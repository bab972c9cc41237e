package risk

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/recal/recal/internal/current"
	"github.com/recal/recal/internal/fit/pricing"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/phrase"
	"github.com/recal/recal/schemas"
)

// ErrNothingPublished is the error of an analysis that needs fits, where there are none at all.
var ErrNothingPublished = errors.New("no fit has been published")

// Want says which fit of a firm an analysis needs.
type Want struct {
	Entity string
	// Model, Calibration and Curve narrow the choice. With none of them the common settings do, unless Unfiltered is
	// set, as it is for what is not the analysis's main subject, such as a trade's underlying.
	Model, Calibration, Curve string
	Unfiltered                bool
	// Suits says why a fit is of no use, in words that follow its name, as in "it gives no default probability".
	Suits func(*Fit) error
	// Choose says how the user can choose among several fits. By default it names the common settings.
	Choose string
}

// Fits returns the one fit that meets each want: a pinned one, or else the newest that did not fail. A suspect fit
// makes the analysis suspect. The error lists each firm that has no such fit, several, or one that is stale.
func (b *Book) Fits(ctx context.Context, wants ...Want) ([]*Fit, error) {
	if len(wants) == 0 {
		return nil, nil
	}
	if err := b.loadSeries(ctx); err != nil {
		return nil, err
	} else if len(b.series) == 0 && b.Setting.AsOf == nil {
		return nil, fmt.Errorf("%s needs a fit, and %w", wants[0].Entity, ErrNothingPublished)
	}
	found, faults := make([]standing, len(wants)), make([]error, len(wants))
	settled := b.newest != nil
	spellings := map[string]string{}
	for i, want := range wants {
		if want.Entity, faults[i] = b.published(want.Entity, spellings); faults[i] != nil {
			continue
		}
		if found[i], faults[i] = b.find(want); faults[i] == nil && !settled {
			if last := &found[i].LastAttempt.Run; b.newest == nil || last.AsOf.After(b.newest.AsOf) {
				b.newest = last
			}
		}
	}
	fits := make([]*Fit, len(wants))
	for i := range wants {
		if faults[i] == nil {
			fits[i], faults[i] = found[i].fit, b.checkFresh(found[i])
		}
	}
	if err := phrase.FewErrors(faults); err != nil {
		return nil, err
	}
	b.take(found)
	return fits, nil
}

// Entities lists the firms that have a fit which the common settings select and which suits.
func (b *Book) Entities(ctx context.Context, suits func(*Fit) error) ([]string, error) {
	if err := b.loadSeries(ctx); err != nil {
		return nil, err
	}
	var names []string
	for name := range b.series {
		if usable, _ := b.candidates(Want{Entity: name, Suits: suits}); len(usable) > 0 {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names, nil
}

// standing is a series, and the fit of it to use. That is nil if all have failed.
type standing struct {
	*schemas.Latest
	fit *Fit
}

func (b *Book) loadSeries(ctx context.Context) error {
	if b.series != nil {
		return nil
	}
	values, err := b.Source.Series(ctx, b.Setting.AsOf)
	if err != nil {
		return err
	}
	slices.SortFunc(values, func(x, y schemas.Latest) int {
		return cmp.Compare(current.Key(&x.LastAttempt.Run), current.Key(&y.LastAttempt.Run))
	})
	b.series = map[string][]*schemas.Latest{}
	for i := range values {
		for _, name := range firmsOf(&values[i]) {
			b.series[name] = append(b.series[name], &values[i])
		}
	}
	return nil
}

func resultOf(value *schemas.Latest) *schemas.Result {
	if current.Pin(value) != nil {
		return value.Pinned
	}
	return cmp.Or(value.Suspect, value.OK)
}

func firmsOf(value *schemas.Latest) (names []string) {
	if result := resultOf(value); result != nil {
		names = pricing.Members(result)
	}
	if len(names) == 0 {
		return []string{value.LastAttempt.Entity}
	}
	return names
}

// candidates returns the series that meet a want, and why each of the firm's others does not.
func (b *Book) candidates(want Want) (usable []standing, refusals []string) {
	if want.Model+want.Calibration+want.Curve == "" && !want.Unfiltered {
		want.Model, want.Calibration, want.Curve = b.common.Model, b.common.Calibration, b.common.Curve
	}
	for _, value := range b.series[want.Entity] {
		if f, err := b.consider(value, &want); err != nil {
			refusals = append(refusals, fmt.Sprintf("%s: %v", seriesName(&value.LastAttempt.Run), err))
		} else {
			usable = append(usable, standing{value, f})
		}
	}
	return usable, refusals
}

func (b *Book) consider(value *schemas.Latest, want *Want) (*Fit, error) {
	last, result := &value.LastAttempt, resultOf(value)
	differs := func(wanted, name string) bool { return wanted != "" && wanted != name }
	switch {
	case differs(want.Model, last.Model):
		return nil, fmt.Errorf("its model is not %s", want.Model)
	case differs(want.Calibration, last.Calibration):
		return nil, fmt.Errorf("it is not %s", want.Calibration)
	case last.Curve != "" && differs(want.Curve, last.Curve):
		return nil, fmt.Errorf("its curve is not %s", want.Curve)
	case result == nil:
		return nil, fmt.Errorf("it failed on %s (%s)", last.Date, reasonOf(last))
	}
	f, err := b.rebuild(result, want.Entity)
	if err == nil && want.Suits != nil {
		err = want.Suits(f)
	}
	return f, err
}

func (b *Book) find(want Want) (standing, error) {
	switch usable, refusals := b.candidates(want); {
	case len(usable) == 1:
		return usable[0], nil
	case len(usable) > 1:
		var names []string
		for _, s := range usable {
			names = append(names, seriesName(&s.fit.Run))
		}
		return standing{}, fmt.Errorf("%s has %d fits that would do: %s; choose with %s", want.Entity, len(names), phrase.Few(names),
			cmp.Or(want.Choose, "model, calibration or curve"))
	case len(refusals) > 0:
		return standing{}, fmt.Errorf("%s has no fit that will do; %s", want.Entity, strings.Join(refusals, "; "))
	}
	return standing{}, b.unknown(want.Entity)
}

func (b *Book) checkFresh(s standing) error {
	asOf, date := b.AsOf()
	f, last := s.fit, &s.LastAttempt
	var kinds target.Kinds
	isHistory := kinds.UnmarshalText([]byte(f.FittedTo)) == nil && (target.DefaultRates | target.Transitions).Has(kinds)
	switch {
	case slices.Contains(last.Flags, schemas.FlagDefaulted):
		return fmt.Errorf("%s has defaulted by %s; leave it out, or give an earlier as-of time", f.Name, last.Date)
	case isHistory || f.Age(asOf) <= time.Duration(b.common.MaxAge):
		return nil
	}
	return fmt.Errorf("the fit of %s is stale: its quotes are from %s, the analysis is as of %s, and max_age is %s",
		f.Name, schemas.DateOf(cmp.Or(f.DataAsOf, &f.AsOf).UTC()), date, b.common.MaxAge)
}

// take records the fits as used, with any doubt about them.
func (b *Book) take(found []standing) {
	var doubts []string
	for _, s := range found {
		f, last := s.fit, &s.LastAttempt
		switch {
		case b.used[f.RunID]:
		case current.Pin(s.Latest) != nil:
			b.Note("%s is pinned to run %s", f.Name, f.RunID)
		case f.Status == schemas.Suspect:
			doubts = append(doubts, fmt.Sprintf("the fit of %s is suspect (%s)", f.Entity, reasonOf(&f.Fit)))
		case last.Status == schemas.Failed:
			doubts = append(doubts, fmt.Sprintf("the fit of %s is from %s, since the next failed (%s)", f.Entity, f.Date, reasonOf(last)))
		}
		b.used[f.RunID] = true
	}
	if len(doubts) > 0 {
		b.Doubt("%s", phrase.Few(doubts))
	}
}

func reasonOf(row *schemas.Fit) string { return *cmp.Or(row.Reason, new("no reason is given")) }

func seriesName(run *schemas.Run) string {
	if run.Curve == "" {
		return run.Calibration
	}
	return run.Calibration + " on " + run.Curve
}
