package cds

import (
	"math"
	"slices"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

// publishHazards fills the outcome from the fitted curve. It prices the quotes afresh, so the residuals test the fit.
func (f *curveFit) publishHazards(survival *market.Curve) error {
	horizons := f.horizons()
	maturities := f.maturitiesWith(horizons)
	legs, err := market.PriceCDS(f.discount, survival, maturities...)
	if err != nil {
		return err
	}
	rows := make([]schemas.DefaultProbability, len(horizons))
	for i, years := range horizons {
		rows[i] = schemas.DefaultProbability{
			Measure: schemas.RiskNeutral, DefaultRule: schemas.Intensity, HorizonYears: years,
			PD: -math.Expm1(-years * survival.Rate(years)),
		}
	}
	f.publishRates(survival)
	if err := f.publish(survival, maturities, legs, rows); err != nil {
		return err
	}
	f.bandHazards(survival.Forwards(), legs)
	return nil
}

// publish takes the maturities and legs of the quotes and then of the horizons, and the rows of default probabilities,
// which start with the horizons' risk-neutral ones.
func (f *curveFit) publish(survival *market.Curve, maturities []schemas.Date, legs []market.CDSLegs, rows []schemas.DefaultProbability) error {
	quoted := len(f.quotes)
	residuals := make([]schemas.Residual, quoted)
	for i := range residuals {
		if err := f.describe(&residuals[i], &f.quotes[i], legs[i]); err != nil {
			return err
		}
	}
	for i, maturity := range maturities[quoted:] {
		if !f.truncated || maturity <= maturities[quoted-1] {
			rows[i].ParSpreadBP = new(basisPoints * legs[quoted+i].ParSpread(f.recovery))
		}
	}
	f.outcome.Observations, f.outcome.Residuals, f.outcome.DefaultProbabilities = quoted, residuals, rows
	f.outcome.Add("recovery", f.recovery, schemas.StateFixed)
	f.outcome.AddCurve(schemas.CurveSurvival, survival)
	f.outcome.AddCurve(schemas.CurveDiscount, f.discount)
	return nil
}

// horizons returns those of the settings, short of any that lie past the end of a truncated curve.
func (f *curveFit) horizons() []float64 {
	if len(f.quotes) == 0 {
		return f.settings.Horizons
	}
	horizons, last := f.settings.Horizons, f.view.Date.YearsTo(f.quotes[len(f.quotes)-1].Maturity)
	past := slices.IndexFunc(horizons, func(years float64) bool { return years > last })
	if past >= 0 && f.truncated {
		return horizons[:past]
	} else if past >= 0 {
		f.outcome.Flag(target.FlagExtrapolated)
	}
	return horizons
}

// maturitiesWith returns those of the quotes and then those of the horizons.
func (f *curveFit) maturitiesWith(horizons []float64) []schemas.Date {
	maturities := f.maturities()
	for _, years := range horizons {
		maturities = append(maturities, f.horizonMaturity(years))
	}
	return maturities
}

// horizonMaturity returns the maturity of the contract whose par spread goes with a horizon: the standard one of that
// tenor, so that the spread compares with a quote, or else one that ends on the horizon.
func (f *curveFit) horizonMaturity(years float64) schemas.Date {
	if months := 12 * years; months == math.Round(months) {
		if maturity, err := f.roll.Maturity(f.view.Date, schemas.Months(int(months))); err == nil {
			return maturity
		}
	}
	return f.view.Date + schemas.Date(math.Round(365*years))
}

// describe writes a quote's residual. A quote at a fixed coupon is compared as a quoted spread.
func (f *curveFit) describe(residual *schemas.Residual, q *quote, legs market.CDSLegs) (err error) {
	*residual = schemas.Residual{
		QuoteID: string(q.Tenor), Kind: schemas.QuoteCDS, Expiry: &q.Maturity, Tenor: &q.Tenor,
		ExpiryYears: f.view.Date.YearsTo(q.Maturity), Discount: new(f.discount.On(q.Maturity)),
		Weight: 1, Unit: schemas.UnitBP,
	}
	money := legs.Upfront(q.Coupon, f.recovery)
	if q.hasCoupon {
		residual.CouponBP = new(basisPoints * q.Coupon)
		residual.CleanUpfront, residual.Accrued, residual.CashSettlement = new(money.Clean), new(money.Accrued), new(money.Cash)
	}
	if q.Type == schemas.PointsUpfront {
		if residual.MarketValue, err = f.quotedSpreadBP(q, q.Upfront); err != nil {
			return err
		}
	} else {
		residual.MarketValue, residual.Bid, residual.Ask = basisPoints*q.Spread, q.record.BidBP, q.record.AskBP
		if q.record.SpreadBP != nil {
			residual.MarketValue = *q.record.SpreadBP // As written, with no rounding from the change of unit.
		}
	}
	if q.Type == schemas.ParSpread {
		residual.ModelValue = basisPoints * legs.ParSpread(f.recovery)
		return nil
	}
	residual.ModelValue, err = f.quotedSpreadBP(q, money.Clean)
	return err
}

func (f *curveFit) quotedSpreadBP(q *quote, upfront float64) (float64, error) {
	atUpfront := q.CDSQuote
	atUpfront.Type, atUpfront.Upfront = schemas.PointsUpfront, upfront
	legs, err := atUpfront.FlatLegs(f.discount, f.recovery)
	return basisPoints * legs.ParSpread(f.recovery), err
}

// leastInformativeSurvival is the chance of reaching a segment below which its whole range of hazard rates moves the
// quote by less than the last digit to which spreads are quoted.
const leastInformativeSurvival = 1e-6

func (f *curveFit) publishRates(survival *market.Curve) {
	parameters := make([]schemas.Parameter, 0, len(f.quotes)+1)
	hazards, start := survival.Forwards(), 0.0
	for i, segment := range f.segments() {
		state := schemas.StateFree
		if survival.At(start) < leastInformativeSurvival {
			state = schemas.StateUnidentified
			f.outcome.Flag(target.FlagUnidentified)
		}
		parameters = append(parameters, schemas.Parameter{Name: segment.Parameter(), Value: hazards[i], State: state})
		start = segment.Years
	}
	f.outcome.Parameters = parameters
}
