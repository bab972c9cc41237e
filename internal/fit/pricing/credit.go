package pricing

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/recal/recal/internal/fit/cds"
	"github.com/recal/recal/internal/fit/curvefit"
	"github.com/recal/recal/internal/fit/firm"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

var measures = []schemas.Measure{schemas.RiskNeutral, schemas.Physical}

// A defaultLaw gives the probability of default by each of some ascending times.
type defaultLaw func(years []float64) []float64

// credit is all that a fit says of default.
type credit struct {
	date     schemas.Date
	laws     map[schemas.Measure]defaultLaw
	rule     schemas.DefaultRule
	discount *market.Curve
	recovery float64
	roll     market.Roll
	// knots are the dates of the published survival curve. If it is truncated, nothing is known past the last.
	knots     []schemas.Date
	truncated bool
	// firstKnots are dates at which the legs read the model, whether or not a curve was published.
	firstKnots []schemas.Date
	// sampled is that curve, and piecewise says that it is the model itself.
	sampled   *market.Curve
	piecewise bool
	// convention is that of the legs of a CDS.
	convention target.Legs
	// withheld says that the model has a physical law, which the fit did not determine.
	withheld bool
}

func (c *credit) has(measure schemas.Measure) bool { return c != nil && c.laws[measure] != nil }

func newCredit(p *published) (_ *credit, err error) {
	if len(p.probabilities) == 0 && len(p.knots[schemas.CurveSurvival]) == 0 {
		return nil, nil
	}
	c := &credit{
		date: p.Date, laws: map[schemas.Measure]defaultLaw{}, roll: p.settings.RollOn(p.Date), recovery: p.recovery(),
		truncated: slices.Contains(p.Flags, cds.FlagInfeasible), convention: p.settings.Legs,
	}
	c.firstKnots = cds.FirstKnots(p.model, p.Date)
	for _, knot := range p.knots[schemas.CurveSurvival] {
		c.knots = append(c.knots, knot.Date)
	}
	if c.truncated && len(c.knots) == 0 {
		return nil, errors.New("its curve is truncated, and no survival knot says where")
	}
	if c.discount, err = p.curve(schemas.CurveDiscount); err != nil {
		return nil, err
	}
	c.discount = cmp.Or(c.discount, market.FlatCurve(p.Date, 0))
	if err := c.addFirm(p); err != nil {
		return nil, err
	}
	if p.settings.Fit != target.Equity || len(c.laws) == 0 {
		if err := c.addCurve(p); err != nil {
			return nil, err
		}
	}
	return c, c.check(p.probabilities)
}

func (p *published) recovery() float64 {
	if recovery, ok := p.parameters["recovery"]; ok {
		return recovery
	}
	return *cmp.Or(p.settings.Recovery, new(target.DefaultRecovery))
}

// addFirm adds both laws of a firm whose assets and debt are published.
func (c *credit) addFirm(p *published) error {
	model, ok := p.model.(models.Firm)
	assets, debt := p.parameters[firm.AssetValue], p.parameters[firm.DefaultPoint]
	if !ok || p.settings.Fit != target.Equity || assets == 0 || debt == 0 {
		return nil
	}
	values, err := p.values()
	if err != nil {
		return err
	}
	outlook := firm.PublishedOutlook(model, values, p.parameters)
	law := func(drift func(years float64) float64) defaultLaw {
		return pointwise(func(t float64) float64 { return outlook.DefaultProbability(drift(t), t) })
	}
	rate := func(years float64) float64 { return outlook.Rate(c.discount, p.settings.DebtMaturity, years) }
	physical := pointwise(outlook.FittedDefaultProbability)
	if sharpe, ok := p.parameters["sharpe_ratio"]; ok {
		_, vol := outlook.DriftAndVol()
		physical = law(func(years float64) float64 { return rate(years) + sharpe*vol })
	}
	c.laws[schemas.RiskNeutral], c.laws[schemas.Physical], c.rule = law(rate), physical, outlook.DefaultRule()
	return nil
}

// addCurve adds the law of a model's own default curve, or failing that of its published survival knots. A fit to
// observed defaults makes it the physical one.
func (c *credit) addCurve(p *published) (err error) {
	measure := schemas.RiskNeutral
	if p.settings.Fit == target.DefaultRates || p.settings.Fit == target.Transitions {
		measure = schemas.Physical
	}
	if c.sampled, err = p.curve(schemas.CurveSurvival); err != nil {
		return err
	}
	assets, err := p.leveredFirm(c.discount)
	if err != nil {
		return err
	}
	if assets != nil {
		for _, measure := range measures {
			c.laws[measure] = pointwise(assets.Law(measure))
		}
		if c.withheld = slices.Contains(p.Flags, cds.FlagNoPhysical); c.withheld {
			delete(c.laws, schemas.Physical)
		}
		c.rule = schemas.AtMaturity
		return nil
	}
	if migration, ok := p.model.(models.Migration); ok {
		c.laws[measure], err = p.ratingLaw(migration)
		return err
	}
	if curve, ok := p.model.(models.DefaultCurve); ok && !slices.Contains(p.Flags, cds.FlagShifted) {
		values, err := p.values()
		c.laws[measure], c.rule = complement(curve, values, c.discount), curve.DefaultRule()
		return err
	}
	if c.piecewise = c.sampled != nil; c.piecewise {
		c.laws[measure] = pointwise(func(t float64) float64 { return -math.Expm1(-t * c.sampled.Rate(t)) })
		c.rule = schemas.Intensity
	}
	return nil
}

func pointwise(pd func(years float64) float64) defaultLaw {
	return func(years []float64) []float64 {
		pds := make([]float64, len(years))
		for i, t := range years {
			pds[i] = pd(t)
		}
		return pds
	}
}

func complement(curve models.DefaultCurve, values []float64, discount *market.Curve) defaultLaw {
	return func(years []float64) []float64 {
		pds := make([]float64, len(years))
		curvefit.Defaults(pds, curve, years, values, discount)
		return pds
	}
}

// check refuses a model that does not give back its published probabilities, as when the program that made the fit
// and this one disagree about it. It also takes their default rule.
func (c *credit) check(rows []schemas.DefaultProbability) error {
	// This allows for a model solved on a grid that depends on the horizons asked for.
	const relative, absolute = 1e-4, 1e-10
	for _, row := range rows {
		if !c.has(row.Measure) {
			continue
		}
		c.rule = row.DefaultRule
		if pd := c.laws[row.Measure]([]float64{row.HorizonYears})[0]; !(math.Abs(pd-row.PD) <= absolute+relative*row.PD) {
			return fmt.Errorf("its %s default probability at %g years comes out as %g, not the published %g",
				row.Measure, row.HorizonYears, pd, row.PD)
		}
	}
	return nil
}

// reach reports whether a time lies past the survival knots, which is an error if the curve was truncated there.
func (c *credit) reach(years float64) (extrapolated bool, err error) {
	if len(c.knots) == 0 {
		return false, nil
	}
	last := c.knots[len(c.knots)-1]
	if extrapolated = years > c.date.YearsTo(last); extrapolated && c.truncated {
		return true, schemas.CodeUnsupported.Errorf("the curve ends on %s, at %.4g years, because longer quotes contradict it; %.4g years is past that",
			last, c.date.YearsTo(last), years)
	}
	return extrapolated, nil
}

// measure resolves the default, and checks that the model has a law under it.
func (m *Model) measure(asked schemas.Measure) (schemas.Measure, error) {
	measure := cmp.Or(asked, schemas.RiskNeutral)
	switch {
	case !slices.Contains(measures, measure):
		return "", schemas.CodeBadRequest.Errorf("measure: %q is not one of %v", measure, measures)
	case measure == schemas.Physical && m.credit != nil && m.credit.withheld:
		return "", schemas.CodeUnsupported.Errorf("this fit of %s has no physical survival, since the quotes do not determine the assets' "+
			"volatility; give it a balance sheet or leverage, and fix any unidentified parameter", m.run.Model)
	case !m.credit.has(measure):
		return "", m.cannot(string(measure) + " survival")
	}
	return measure, nil
}

// Survival returns the probabilities of survival and of default by a horizon.
func (m *Model) Survival(terms schemas.SurvivalTerms) (_ schemas.Survival, err error) {
	if terms.Measure, err = m.measure(terms.Measure); err != nil {
		return schemas.Survival{}, err
	}
	years := terms.HorizonYears
	if !(years >= 0 && years <= maxYears) {
		return schemas.Survival{}, schemas.CodeBadRequest.Errorf("horizon: %g is not between 0 and %d years", years, maxYears)
	}
	answer := schemas.Survival{SurvivalTerms: terms, DefaultRule: m.credit.rule}
	if answer.Extrapolated, err = m.credit.reach(years); err != nil {
		return schemas.Survival{}, err
	}
	if years > 0 {
		answer.PD = m.credit.laws[terms.Measure]([]float64{years})[0]
	}
	if !(answer.PD >= 0 && answer.PD <= 1) {
		return schemas.Survival{}, schemas.CodeUnsupported.Errorf("%s cannot be evaluated at %g years", m.run.Model, years)
	}
	answer.Survival = 1 - answer.PD
	return answer, nil
}
