package cds

import (
	"math"
	"slices"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

// publish fills the outcome from the fitted curve. It prices the quotes afresh, so the residuals test the fit.
func (f *curveFit) publish(survival *market.Curve) error {
	maturities := f.maturities()
	for _, horizon := range f.settings.Horizons {
		maturities = append(maturities, f.horizonMaturity(horizon))
	}
	legs, err := market.PriceCDS(f.discount, survival, maturities...)
	if err != nil {
		return err
	}
	quoted := len(f.quotes)
	residuals := make([]schemas.Residual, quoted)
	for i := range residuals {
		if err := f.describe(&residuals[i], &f.quotes[i], legs[i]); err != nil {
			return err
		}
	}
	f.outcome.Observations, f.outcome.Residuals = quoted, residuals
	f.publishParameters(survival)
	f.publishProbabilities(survival, maturities[quoted:], legs[quoted:])
	f.publishKnots(schemas.CurveSurvival, survival)
	f.publishKnots(schemas.CurveDiscount, f.discount)
	return nil
}

func (f *curveFit) publishKnots(kind schemas.CurveKind, curve *market.Curve) {
	pillars := curve.Pillars()
	knots := slices.Grow(f.outcome.Curves, len(pillars))
	for _, p := range pillars {
		knots = append(knots, schemas.Knot{Kind: kind, Date: p.Date, Years: f.view.Date.YearsTo(p.Date), Value: p.Value})
	}
	f.outcome.Curves = knots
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

func (f *curveFit) publishParameters(survival *market.Curve) {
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
	parameters = append(parameters, schemas.Parameter{Name: "recovery", Value: f.recovery, State: schemas.StateFixed})
	f.outcome.Parameters = parameters
}

// publishProbabilities takes the maturity and legs of each horizon's contract.
func (f *curveFit) publishProbabilities(survival *market.Curve, maturities []schemas.Date, legs []market.CDSLegs) {
	last := f.quotes[len(f.quotes)-1].Maturity
	rows := make([]schemas.DefaultProbability, 0, len(legs))
	for i, horizon := range f.settings.Horizons {
		if horizon > f.view.Date.YearsTo(last) {
			if f.truncated {
				break
			}
			f.outcome.Flag(flagExtrapolated)
		}
		row := schemas.DefaultProbability{
			Measure: schemas.RiskNeutral, DefaultRule: schemas.Intensity, HorizonYears: horizon,
			PD: -math.Expm1(-horizon * survival.Rate(horizon)),
		}
		if !f.truncated || maturities[i] <= last {
			row.ParSpreadBP = new(basisPoints * legs[i].ParSpread(f.recovery))
		}
		rows = append(rows, row)
	}
	f.outcome.DefaultProbabilities = rows
}
