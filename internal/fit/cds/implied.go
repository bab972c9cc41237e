package cds

import (
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// abrupt is a default curve under which the firm may default at once.
type abrupt interface {
	ImmediateDefault(p []float64) float64
}

// FirstKnots returns the dates at which the legs must read a model besides their own. A default at once is then one on
// the first day, and earns no premium.
func FirstKnots(model models.Model, trade schemas.Date) []schemas.Date {
	if _, ok := model.(abrupt); ok {
		return []schemas.Date{trade + 1}
	}
	return nil
}

// PublishSpreads is [Market.Publish] with no quotes, for a model that is cheaper to evaluate than its survival curve
// is to store.
func (m *Market) PublishSpreads(model models.DefaultCurve, values []float64) error {
	f, horizons := &m.fit, m.fit.settings.Horizons
	rows, err := f.publishLaws(model, values, horizons)
	if err != nil {
		return err
	}
	for i, maturity := range f.maturitiesWith(horizons) {
		pricer, err := market.NewCDSPricer(f.discount, []schemas.Date{maturity}, FirstKnots(model, f.view.Date))
		if err != nil {
			return err
		}
		var legs [1]market.CDSLegs
		pricer.Legs(legs[:], fallingSurvival(model, pricer.Years(), values, f.discount))
		rows[i].ParSpreadBP = new(basisPoints * legs[0].ParSpread(f.recovery))
	}
	f.outcome.DefaultProbabilities = rows
	f.outcome.Add("recovery", f.recovery, schemas.StateFixed)
	f.outcome.AddCurve(schemas.CurveDiscount, f.discount)
	return nil
}
