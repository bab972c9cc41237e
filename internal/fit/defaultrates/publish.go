package defaultrates

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/internal/fit/curvefit"
	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/models/intensity"
	"github.com/recal/recal/schemas"
)

// Why a rate is dropped.
const (
	reasonNoHorizon  schemas.Reason = "no_horizon"
	reasonOtherTable schemas.Reason = "other_table"
)

// Flags that inform.
const (
	flagPooled          schemas.Flag = "pooled_dates"
	flagFalling         schemas.Flag = "falling_rates"
	flagCountsUnused    schemas.Flag = "counts_unused"
	flagOverdispersed   schemas.Flag = "overdispersed"
	flagDefaultAssetVol schemas.Flag = "default_asset_vol"
)

// Flags that may make a fit suspect.
const (
	flagSingleHorizon schemas.Flag = "single_horizon"
	flagNoDefaults    schemas.Flag = "no_defaults"
)

// leastSurvival keeps a knot's logarithm finite.
const leastSurvival = 1e-300

func (f *fit) publish(values []float64) {
	for i, survival := range f.survival(f.table.years, values) {
		years := f.table.years[i]
		tenor := tenorOf(years)
		f.out.Residuals = append(f.out.Residuals, schemas.Residual{
			QuoteID: string(tenor), Kind: schemas.QuoteDefaultRate, Tenor: &tenor, ExpiryYears: years,
			MarketValue: f.table.rates[i], ModelValue: 1 - survival, Weight: 1, Unit: schemas.UnitProbability,
		})
	}
	f.out.DefaultProbabilities = curvefit.Rows(schemas.Physical, f.model, f.settings.Horizons, values, noInterest)
	for _, segment := range f.table.segments() {
		f.out.Curves = append(f.out.Curves, schemas.Knot{
			Kind: schemas.CurveSurvival, Date: f.date + schemas.Date(daysIn(segment.Years)), Years: segment.Years,
			Value: max(f.survival([]float64{segment.Years}, values)[0], leastSurvival),
		})
	}
	for _, c := range f.table.cohorts {
		f.out.Observations += len(c)
	}
}

// band needs counts. The misses of a table of rates say nothing of how many obligors stand behind it.
func (f *fit) band(uncertainty *search.Uncertainty) {
	if f.cells == nil || slices.Max(f.table.rates) == 0 {
		return
	}
	uncertainty.BandDefaults(f.out.DefaultProbabilities, func(dst, p []float64) {
		curvefit.Defaults(dst, f.model, f.settings.Horizons, p, noInterest)
	})
}

func (f *fit) judge() {
	t, horizons := &f.table, f.settings.Horizons
	if len(t.cohorts) > 1 {
		f.out.Flag(flagPooled)
	}
	if !slices.IsSorted(t.rates) {
		f.out.Flag(flagFalling)
	}
	if slices.Max(horizons) > slices.Max(t.years) {
		f.out.Flag(target.FlagExtrapolated)
	}
	if t.rates[0] == 0 {
		f.out.Flag(flagNoDefaults)
	}
	if slices.Max(t.rates) == 0 {
		f.out.Doubt(flagNoDefaults, "no obligor defaulted, which shows that the default probabilities are small but not how small")
		return
	}
	if len(t.years) == 1 {
		f.out.Flag(flagSingleHorizon)
		if _, flat := f.model.(intensity.Piecewise); !flat && !slices.Equal(horizons, t.years) {
			f.out.Doubt(flagSingleHorizon, "the data has one horizon, so the default probabilities at others rest on the model's typical "+
				"shape; set horizons=%g, or give rates at more horizons", t.years[0])
		}
	}
	f.judgeMisses()
}

func (f *fit) judgeMisses() {
	var misses float64
	for i := range f.out.Residuals {
		misses = math.Hypot(misses, f.out.Residuals[i].ModelValue-f.out.Residuals[i].MarketValue)
	}
	if misses > 0 {
		f.out.Misses(f.settings, misses/floats.Norm(f.table.rates, 2), "the default rates", "hazard follows any rates that rise")
	}
}
