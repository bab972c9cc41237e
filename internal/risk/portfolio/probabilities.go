package portfolio

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/phrase"
	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/schemas"
)

// takeProbabilities gives each obligor its default probability: the file's, or else that of its rating if the ratings
// have been fitted, or else that of its own fit.
func (a *analysis) takeProbabilities(ctx context.Context) error {
	var open []*obligor
	for _, o := range a.obligors {
		if pd := a.file.shared(o, "pd", shares); pd != nil {
			o.pd = *pd
			a.book.Note("the column pd is taken for the probability of default within the horizon, %gy", a.Horizon)
		} else {
			open = append(open, o)
		}
	}
	if err := a.file.err(); err != nil || len(open) == 0 {
		return err
	}
	fits, err := a.findFits(ctx, open)
	if err != nil {
		return err
	}
	measure, err := a.book.Measure(fits, schemas.Physical)
	if err != nil {
		return err
	}
	if len(open) < len(a.obligors) {
		a.book.Note("the column pd is taken to be under the %s measure, as the fits are", measure)
	}
	for i, o := range open {
		o.fit = fits[i]
		if o.pd, err = o.fit.PD(measure, a.Horizon); err != nil {
			return err
		}
	}
	a.judgeFalls(open, measure)
	return nil
}

// judgeFalls tells of the firms whose model tests for default only at the horizon, and finds it likelier at a shorter one.
func (a *analysis) judgeFalls(obligors []*obligor, measure schemas.Measure) {
	// A fall is slight if it is under slightShare of the higher probability, or under slightSize.
	const slightShare, slightSize = 0.25, 0.01
	var slight, large []string
	for _, o := range obligors {
		highest := o.fit.HighestPDBefore(measure, a.Horizon)
		if fall := highest - o.pd; fall > max(slightShare*highest, slightSize) {
			large = append(large, o.fit.Name)
		} else if fall > slightSize {
			slight = append(slight, o.fit.Name)
		}
	}
	const words = "default is tested only at the horizon, and is %s at a shorter one for %s; a model such as black_cox counts it at any time"
	if len(slight) > 0 {
		a.book.Note(words, "likelier", phrase.Few(slight))
	}
	if len(large) > 0 {
		a.book.Doubt(words, "much likelier", phrase.Few(large))
	}
}

// findFits asks once for each fit, however many obligors share it.
func (a *analysis) findFits(ctx context.Context, obligors []*obligor) ([]*risk.Fit, error) {
	byRating, err := a.ratingsAreFitted(ctx, obligors)
	if err != nil {
		return nil, err
	}
	var wants []risk.Want
	asked, indices := map[[2]string]int{}, make([]int, len(obligors))
	for i, o := range obligors {
		want := a.wantOf(o, byRating)
		key := [2]string{want.Entity, want.Calibration}
		if _, ok := asked[key]; !ok {
			asked[key], wants = len(wants), append(wants, want)
		}
		indices[i] = asked[key]
	}
	if err := a.file.err(); err != nil {
		return nil, err
	}
	found, err := a.book.Fits(ctx, wants...)
	if err != nil {
		return nil, errors.Join(err, a.remedy(byRating))
	}
	fits := make([]*risk.Fit, len(obligors))
	for i, at := range indices {
		fits[i] = found[at]
	}
	return fits, nil
}

func (a *analysis) remedy(byRating bool) error {
	if a.file.has("rating") && !byRating {
		return errors.New("a column pd takes the place of a fit, and so does the column rating once default rates are fitted")
	}
	return errors.New("a column pd takes the place of a fit")
}

func (a *analysis) wantOf(o *obligor, byRating bool) risk.Want {
	want := risk.Want{
		Entity: o.name, Calibration: a.file.agreedText(o.rows, "calibration", oneName), Suits: risk.GivesDefault,
		Choose: "model, calibration or curve, or a column calibration",
	}
	if a.method == BESQPool {
		want.Suits = isBESQFactor
	}
	if byRating {
		if rating := a.file.agreedText(o.rows, "rating", oneName); rating != "" {
			want.Entity = rating
			a.book.Note("a name with a rating has the default probability of that rating's fit")
			return want
		}
	}
	if !o.named {
		a.file.fault(o.rows[0], "entity", errors.New("there is none, nor a pd or a rating that has been fitted; "+
			"read.columns.entity names a column that is headed otherwise"))
	}
	return want
}

// ratingsAreFitted reports whether any of some obligors' ratings has a fit to observed defaults.
func (a *analysis) ratingsAreFitted(ctx context.Context, obligors []*obligor) (bool, error) {
	if !a.file.has("rating") {
		return false, nil
	}
	fitted, err := a.book.Entities(ctx, func(f *risk.Fit) error {
		if f.FittedTo != target.DefaultRates.String() && f.FittedTo != target.Transitions.String() {
			return fmt.Errorf("it is fitted to %s", f.FittedTo)
		}
		return nil
	})
	return slices.ContainsFunc(obligors, func(o *obligor) bool { return slices.Contains(fitted, a.book.Entity(o.rows[0].Texts["rating"])) }), err
}
