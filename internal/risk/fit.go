package risk

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/recal/recal/internal/fit/pricing"
	"github.com/recal/recal/internal/phrase"
	"github.com/recal/recal/schemas"
)

// Fit is what a published result says of one firm.
type Fit struct {
	*schemas.Result
	// Name is the firm. It is the result's entity, or one of its members.
	Name string
	// Priced is the rebuilt model.
	Priced *pricing.Model
}

// Place returns the place of a figure about the firm.
func (f *Fit) Place() schemas.RiskPlace { return schemas.RiskPlace{Entity: f.Name, RunID: f.RunID} }

// Parameter returns a published parameter of the firm, or one that all members share.
func (f *Fit) Parameter(name string) (schemas.Parameter, bool) {
	i := slices.IndexFunc(f.Parameters, func(p schemas.Parameter) bool { return p.Name == name && f.concerns(p.Member) })
	if i < 0 {
		return schemas.Parameter{}, false
	}
	return f.Parameters[i], true
}

func (f *Fit) concerns(member *string) bool { return member == nil || *member == f.Name }

// Has reports whether the fit gives default probabilities under a measure.
func (f *Fit) Has(measure schemas.Measure) bool {
	return slices.ContainsFunc(f.DefaultProbabilities, func(p schemas.DefaultProbability) bool {
		return p.Measure == measure && f.concerns(p.Member)
	})
}

// PD returns the probability of default by any horizon.
func (f *Fit) PD(measure schemas.Measure, years float64) (float64, error) {
	survival, err := f.Priced.Survival(schemas.SurvivalTerms{HorizonYears: years, Measure: measure})
	if err != nil {
		return 0, fmt.Errorf("%s: %w", f.Name, err)
	}
	return survival.PD, nil
}

// HighestPDBefore returns the highest probability of default that is published for a horizon shorter than so many years.
func (f *Fit) HighestPDBefore(measure schemas.Measure, years float64) (highest float64) {
	for _, p := range f.DefaultProbabilities {
		if p.Measure == measure && p.HorizonYears < years && f.concerns(p.Member) {
			highest = max(highest, p.PD)
		}
	}
	return highest
}

// GivesDefault is the [Want.Suits] of an analysis that needs only default probabilities.
func GivesDefault(f *Fit) error {
	if len(f.DefaultProbabilities) == 0 {
		return errors.New("it gives no default probability")
	}
	return nil
}

// Measure returns the one measure under which to use some fits, and records it: that of the setting, or else the
// preferred one if they all have it, or else the other if they all have that.
func (b *Book) Measure(fits []*Fit, preferred schemas.Measure) (schemas.Measure, error) {
	lacking := func(measure schemas.Measure) (names []string) {
		for _, f := range fits {
			if !f.Has(measure) {
				names = appendNew(names, fmt.Sprintf("%s (%s)", f.Name, f.Calibration))
			}
		}
		return names
	}
	choices := []schemas.Measure{preferred, schemas.Physical, schemas.RiskNeutral}
	if asked := b.common.Measure; asked != "" {
		if names := lacking(asked); len(names) > 0 {
			return "", fmt.Errorf("measure: there is no %s default probability for %s", asked, phrase.Few(names))
		}
		choices = []schemas.Measure{asked}
	}
	for _, measure := range choices {
		if len(lacking(measure)) == 0 {
			if b.measure = &measure; measure != choices[0] {
				b.Note("the default probabilities are %s, since the fits give no %s ones", measure, preferred)
			}
			return measure, nil
		}
	}
	return "", fmt.Errorf("the fits mix measures: there is no physical default probability for %s, and no risk_neutral one for %s; "+
		"fit them all to the same kind of data, or choose with model or calibration",
		phrase.Few(lacking(schemas.Physical)), phrase.Few(lacking(schemas.RiskNeutral)))
}

// History returns the usable fits of a fit's series up to that fit, oldest first.
func (b *Book) History(ctx context.Context, last *Fit) ([]*Fit, error) {
	results, err := b.Source.History(ctx, &last.Run)
	var fits []*Fit
	for i := 0; err == nil && i < len(results); i++ {
		if results[i].Status != schemas.Failed {
			var f *Fit
			f, err = b.rebuild(&results[i], last.Name)
			fits, b.used[results[i].RunID] = append(fits, f), true
		}
	}
	return fits, err
}

func (b *Book) rebuild(result *schemas.Result, name string) (*Fit, error) {
	member := name
	if result.Entity == name {
		member = ""
	}
	priced, err := pricing.Rebuild(b.Models, result, member)
	return &Fit{Result: result, Name: name, Priced: priced}, err
}
