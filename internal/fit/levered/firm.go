package levered

import (
	"math"
	"slices"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/num/fourier"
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
	outcome.Add("debt_maturity", maturity, schemas.StateFixed)
	outcome.Add("sharpe_ratio", f.SharpeRatio, schemas.StateFixed)
	outcome.Add("bond_price", claims.Debt*f.Discount.At(maturity), schemas.StateDerived)
	outcome.Add("bond_spread_bp", 1e4*claims.Spread, schemas.StateDerived)
	outcome.Add("equity_to_assets", claims.Equity*math.Exp(-cover), schemas.StateDerived)
	if claims.MertonVol > 0 {
		outcome.Add("merton_implied_vol", claims.MertonVol, schemas.StateDerived)
	}
	return nil
}

// Nearby returns a function that writes the probabilities of the firm's rows as they would be at other values of
// [AtMaturity]'s parameters, to a few digits. It takes a fast rule for each row that the rule gives back.
func (f Firm) Nearby(rows []schemas.DefaultProbability) func(dst, p []float64) {
	const agreement = 1e-5
	distribution, fast := fourier.NewDistribution(f.Assets.process.Cumulant, len(f.Values), nil), slices.Repeat([]bool{true}, len(rows))
	write := func(dst, p []float64) {
		values, leverage, premium := p[:len(p)-1], p[len(p)-1], 0.0
		for i, row := range rows {
			if row.Measure == schemas.Physical && premium == 0 {
				premium = f.SharpeRatio * f.Assets.Vol(values)
			}
			years := row.HorizonYears
			if cover := logCover(leverage, f.Discount, years) + premium*years; fast[i] {
				distribution.At(dst[i:i+1], f.Assets.logStrike(cover, years, values), years, values, fineRule())
			} else {
				dst[i] = f.Assets.DefaultProbability(cover, years, values)
			}
		}
	}
	own := make([]float64, len(rows))
	write(own, append(slices.Clip(f.Values), f.Leverage))
	for i, row := range rows {
		fast[i] = math.Abs(own[i]-row.PD) < agreement*min(row.PD, 1-row.PD)
	}
	return write
}
