package rates

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/internal/fit/curvefit"
	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

const (
	// fewestTenors is one more than the parameters that a curve is fitted with.
	fewestTenors = 4
	basisPoints  = 1e4
	// poorFitBP is the default of gates.suspect.rmse.
	poorFitBP = 25
)

// zeroRates are a curve's own, at its pillars.
type zeroRates struct{ years, rates []float64 }

func zeroRatesOf(curve *market.Curve) (z zeroRates) {
	for _, pillar := range curve.Pillars() {
		years := curve.Base().YearsTo(pillar.Date)
		z.years, z.rates = append(z.years, years), append(z.rates, curve.Rate(years))
	}
	return z
}

// misses writes the model's zero rates less the curve's, in basis points.
func (z zeroRates) misses(dst []float64, model models.ShortRate, p []float64) {
	model.LogBonds(dst, z.years, p)
	for i, years := range z.years {
		dst[i] = basisPoints * (-dst[i]/years - z.rates[i])
	}
}

func (f *fit) fitCurve(ctx context.Context) error {
	zeros := zeroRatesOf(f.latest())
	if n := len(zeros.years); n < fewestTenors {
		return f.out.Fail(target.FlagNoData, "a curve needs %d tenors, and that of %s has %d; rates_from=history fits the history of one",
			fewestTenors, f.latest().Base(), n)
	}
	if lowest := slices.Min(zeros.rates); lowest < 0 && f.model.Elasticity() > 0 {
		return f.refuseSign("the lowest zero rate of "+f.latest().Base().String(), lowest, "")
	}
	estimate, err := f.searchCurve(ctx, zeros)
	if err != nil {
		return err
	}
	curvefit.Take(estimate, f.out)
	f.publishCurve(zeros, estimate.Values)
	return nil
}

func (f *fit) searchCurve(ctx context.Context, zeros zeroRates) (search.Estimate, error) {
	defer f.out.Timed()()
	start := slices.Repeat([]float64{math.NaN()}, len(f.Parameters))
	start[r0], start[theta] = zeros.rates[0], zeros.rates[len(zeros.rates)-1]
	quest := search.Request{Method: f.Settings.Method, Parameters: f.curveParameters(), Start: start, Seed: f.Settings.Seed}
	objective := curvefit.Differenced(len(zeros.years), quest.Parameters, 1e-7, func(r, p []float64) { zeros.misses(r, f.model, p) })
	return search.LeastSquares(ctx, objective, f.Pulled(quest, schemas.MethodLeastSquares, f.out))
}

// curveParameters holds those that a curve cannot identify, unless the user has bounded them: sigma at what the
// history shows, and any after it at their typical values.
func (f *fit) curveParameters() []models.Parameter {
	parameters := slices.Clone(f.Parameters)
	for i := sigma; i < len(parameters); i++ {
		p := &parameters[i]
		if _, bounded := f.Settings.Bounds[p.Name]; bounded || p.Lower == p.Upper {
			continue
		}
		if i == sigma {
			p.Typical = f.historicalSigma(p.Typical)
		}
		curvefit.Hold(p, p.Typical)
	}
	return parameters
}

// historicalSigma is the Euler estimate, over the changes that the model could have made.
func (f *fit) historicalSigma(otherwise float64) float64 {
	changes := slices.DeleteFunc(changesOf(f.View.Rates, f.Settings.RateTenor), func(c Change) bool {
		return c.From <= 0 && f.model.Elasticity() > 0
	})
	if len(changes) < fewestChanges || !moves(changes) {
		f.out.Flag(FlagDefaultSigma)
		return otherwise
	}
	_, _, estimate := Euler(changes, f.model.Elasticity())
	return estimate
}

// publishCurve writes a residual for each pillar, and the market's discount there as a knot.
func (f *fit) publishCurve(zeros zeroRates, values []float64) {
	curve, misses := f.latest(), make([]float64, len(zeros.years))
	zeros.misses(misses, f.model, values)
	for i, pillar := range curve.Pillars() {
		years, quoted, tenor := zeros.years[i], basisPoints*zeros.rates[i], tenorOf(curve.Base(), pillar.Date)
		f.out.Residuals = append(f.out.Residuals, schemas.Residual{
			QuoteID: string(tenor), Kind: schemas.QuoteRate, Expiry: &pillar.Date, Tenor: &tenor, ExpiryYears: years,
			Discount: &pillar.Value, MarketValue: quoted, ModelValue: quoted + misses[i], Weight: 1, Unit: schemas.UnitBP,
		})
		f.out.Curves = append(f.out.Curves, schemas.Knot{
			Kind: schemas.CurveDiscount, Date: pillar.Date + f.View.Date - curve.Base(), Years: years, Value: pillar.Value,
		})
	}
	f.out.Observations = len(misses)
	if rmse := floats.Norm(misses, 2) / math.Sqrt(float64(len(misses))); rmse > poorFitBP && f.Settings.Gates.Suspect.RMSE == nil {
		f.out.Doubt(target.FlagPoorFit, "the model typically misses a zero rate by %.1f bp, and gates.suspect.rmse is %d; "+
			"one factor cannot follow a curve that dips and rises again", rmse, poorFitBP)
	}
}

// tenorOf names the time between two dates in months if it is whole months, and else in days.
func tenorOf(from, to schemas.Date) schemas.Tenor {
	if months := int(math.Round(12 * from.YearsTo(to))); months > 0 && from.AddMonths(months) == to {
		return schemas.Months(months)
	}
	return schemas.Days(int(to - from))
}
