package reference

import (
	"errors"
	"testing"

	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

type cdsInputs struct {
	Trade           schemas.Date    `json:"trade_date"`
	Maturity        schemas.Date    `json:"maturity_date"`
	Tenor           schemas.Tenor   `json:"tenor"`
	Tenors          []schemas.Tenor `json:"tenors"`
	Roll            market.Roll     `json:"roll_rule"`
	DiscountDates   []schemas.Date  `json:"discount_dates"`
	DiscountFactors []float64       `json:"discount_factors"`
	Notional        float64         `json:"notional"`
	Recovery        float64         `json:"recovery"`
	Coupon          float64         `json:"coupon"`
	QuotedSpread    float64         `json:"quoted_spread"`
	Upfront         float64         `json:"clean_upfront_fraction"`
	Upfronts        []float64       `json:"clean_upfront_fractions"`
	ParSpreads      []float64       `json:"par_spreads"`
	SurvivalDates   []schemas.Date  `json:"survival_dates"`
}

func (in cdsInputs) discount() (*market.Curve, error) {
	pillars := make([]market.Pillar, len(in.DiscountDates))
	for i, date := range in.DiscountDates {
		pillars[i] = market.Pillar{Date: date, Value: in.DiscountFactors[i]}
	}
	return market.NewCurve(in.Trade, pillars)
}

func (in cdsInputs) flatLegs(kind schemas.QuoteType) (market.CDSLegs, error) {
	discount, err := in.discount()
	if err != nil {
		return market.CDSLegs{}, err
	}
	quote := market.CDSQuote{
		Maturity: in.Maturity, Type: kind, Spread: in.QuotedSpread, Coupon: in.Coupon, Upfront: in.Upfront,
	}
	return quote.FlatLegs(discount, in.Recovery)
}

func (in cdsInputs) bootstrap() (*market.Curve, error) {
	discount, err := in.discount()
	if err != nil {
		return nil, err
	}
	quotes := make([]market.CDSQuote, len(in.Tenors))
	for i, tenor := range in.Tenors {
		quote := market.CDSQuote{Tenor: tenor, Coupon: in.Coupon}
		if quote.Maturity, err = in.Roll.Maturity(in.Trade, tenor); err != nil {
			return nil, err
		}
		if in.ParSpreads != nil {
			quote.Type, quote.Spread = schemas.ParSpread, in.ParSpreads[i]
		} else {
			quote.Type, quote.Upfront = schemas.PointsUpfront, in.Upfronts[i]
		}
		quotes[i] = quote
	}
	return market.BootstrapSurvival(discount, in.Recovery, quotes)
}

func ofEachPeriod[T any](field func(market.CDSPeriod) T) func(*testing.T, cdsInputs) ([]T, error) {
	return func(_ *testing.T, in cdsInputs) (values []T, _ error) {
		for _, period := range market.CDSSchedule(in.Trade, in.Maturity) {
			values = append(values, field(period))
		}
		return values, nil
	}
}

func init() {
	const model = "isda_cds"
	register(model, "maturity_date", func(_ *testing.T, in cdsInputs) (schemas.Date, error) {
		return in.Roll.Maturity(in.Trade, in.Tenor)
	})
	register(model, "payment_dates", ofEachPeriod(func(p market.CDSPeriod) schemas.Date { return p.Payment }))
	register(model, "accrual_days_per_period", ofEachPeriod(func(p market.CDSPeriod) int { return int(p.End - p.Start) }))
	register(model, "accrued_amount", func(_ *testing.T, in cdsInputs) (float64, error) {
		flat := market.FlatCurve(in.Trade, 0)
		legs, err := market.PriceCDS(flat, flat, in.Maturity)
		if err != nil {
			return 0, err
		}
		return in.Notional * legs[0].Upfront(in.Coupon, 0).Accrued, nil
	})
	register(model, "clean_upfront_amount", func(_ *testing.T, in cdsInputs) (float64, error) {
		legs, err := in.flatLegs(schemas.QuotedSpread)
		return in.Notional * legs.Upfront(in.Coupon, in.Recovery).Clean, err
	})
	register(model, "quoted_spread", func(_ *testing.T, in cdsInputs) (float64, error) {
		legs, err := in.flatLegs(schemas.PointsUpfront)
		return legs.ParSpread(in.Recovery), err
	})
	register(model, "survival_probabilities", func(_ *testing.T, in cdsInputs) (survival []float64, _ error) {
		curve, err := in.bootstrap()
		if err != nil {
			return nil, err
		}
		for _, date := range in.SurvivalDates {
			survival = append(survival, curve.On(date))
		}
		return survival, nil
	})
	register(model, "forward_hazard_rates", func(_ *testing.T, in cdsInputs) ([]float64, error) {
		curve, err := in.bootstrap()
		if err != nil {
			return nil, err
		}
		return curve.Forwards(), nil
	})
	register(model, "first_infeasible_tenor", func(_ *testing.T, in cdsInputs) (schemas.Tenor, error) {
		_, err := in.bootstrap()
		if infeasible, ok := errors.AsType[*market.InfeasibleError](err); ok {
			return infeasible.Quote.Tenor, nil
		}
		return "", err
	})
}
