package levered

import (
	"math"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

// Firm is a fitted firm.
type Firm struct {
	Assets *Assets
	// Values are those of the process's parameters.
	Values []float64
	// Leverage is the debt's face over the assets.
	Leverage float64
	Discount *market.Curve
	// SharpeRatio times the assets' volatility is what they earn over the rate, under the physical measure.
	SharpeRatio float64
}

// Law returns the probability of default at a horizon, under a measure. The physical one differs in its drift alone.
func (f Firm) Law(measure schemas.Measure) func(years float64) float64 {
	premium := 0.0
	if measure == schemas.Physical {
		premium = f.SharpeRatio * f.Assets.Vol(f.Values)
	}
	return func(years float64) float64 {
		return f.Assets.DefaultProbability(logCover(f.Leverage, f.Discount, years)+premium*years, years, f.Values)
	}
}

// Probabilities returns the risk-neutral rows, and then the physical ones.
func (f Firm) Probabilities(horizons []float64) (rows []schemas.DefaultProbability) {
	for _, measure := range [...]schemas.Measure{schemas.RiskNeutral, schemas.Physical} {
		law := f.Law(measure)
		for _, years := range horizons {
			rows = append(rows, schemas.DefaultProbability{Measure: measure, DefaultRule: schemas.AtMaturity, HorizonYears: years, PD: law(years)})
		}
	}
	return rows
}

// PublishClaims adds to the outcome what the model says of debt that is due in so many years.
func (f Firm) PublishClaims(maturity float64, outcome *target.Outcome) error {
	cover := logCover(f.Leverage, f.Discount, maturity)
	claims, err := f.Assets.Claims(cover, maturity, f.Values)
	if err != nil {
		return err
	}
	add := adder(outcome)
	add("debt_maturity", maturity, schemas.StateFixed)
	add("sharpe_ratio", f.SharpeRatio, schemas.StateFixed)
	add("bond_price", claims.Debt*f.Discount.At(maturity), schemas.StateDerived)
	add("bond_spread_bp", 1e4*claims.Spread, schemas.StateDerived)
	add("equity_to_assets", claims.Equity*math.Exp(-cover), schemas.StateDerived)
	if claims.MertonVol > 0 {
		add("merton_implied_vol", claims.MertonVol, schemas.StateDerived)
	}
	return nil
}

func adder(outcome *target.Outcome) func(name string, value float64, state schemas.State) {
	return func(name string, value float64, state schemas.State) {
		outcome.Parameters = append(outcome.Parameters, schemas.Parameter{Name: name, Value: value, State: state})
	}
}
