package process

import (
	"math"

	"github.com/recal/recal/internal/num/implied"
	"github.com/recal/recal/internal/num/mixture"
	"github.com/recal/recal/internal/num/regime"
	"github.com/recal/recal/models"
)

// regimeFirm is a regime-switching jump-diffusion as the assets of a firm that is in a given regime.
type regimeFirm struct {
	models.Nesting
	form  regimeForm
	start int
}

// Spec implements [models.Model].
func (f regimeFirm) Spec() models.Spec {
	spec := f.Nesting.Spec()
	drifts := []models.Parameter{assetDrift()}
	if f.form.switches {
		drifts = append(drifts, assetDrift())
		for i, j := range []string{"1", "2"} {
			drifts[i].Name, drifts[i].Meaning = "mu_"+j, drifts[i].Meaning+" in regime "+j
		}
	}
	spec.Parameters = append(spec.Parameters, drifts...)
	return spec
}

func assetDrift() models.Parameter { return Merton{}.Spec().Parameters[1] }

// Regimes returns the firm in each of its regimes.
func (f regimeFirm) Regimes() []models.Firm {
	if !f.form.switches {
		return []models.Firm{f}
	}
	return []models.Firm{regimeFirm{f.Nesting, f.form, 0}, regimeFirm{f.Nesting, f.form, 1}}
}

// Process returns the process of the parameter values, with its regimes numbered from the firm's.
func (f regimeFirm) Process(p []float64) regime.Process { return f.form.process(p).From(f.start) }

// Values is the inverse of Process.
func (f regimeFirm) Values(p regime.Process) (values []float64) {
	p = p.From(f.start)
	for _, field := range f.form.fields(&p) {
		values = append(values, *field)
	}
	return values
}

// ImplyAssets implements [models.Firm].
func (f regimeFirm) ImplyAssets(logAssets, logDelta, logEquity []float64, maturity float64, p []float64) {
	process := f.Process(p).Growing(0)
	calls := process.PricingLaw(maturity, implied.ErrorFor(logEquity)).Calls()
	implied.Call{Values: calls, StdDev: process.TotalVol() * math.Sqrt(maturity)}.Invert(logAssets, logDelta, logEquity)
}

// LogDensities implements [models.Firm], for steps that are spent in the firm's regime.
func (f regimeFirm) LogDensities(dst, returns []float64, step float64, p []float64) {
	f.Process(p).StepLaw(step).LogDensities(dst, returns)
}

// DriftAndVol implements [models.Firm], for as long as the firm stays in its regime.
func (f regimeFirm) DriftAndVol(p []float64) (drift, vol float64) {
	process := f.Process(p)
	return process.Drift[0], process.TotalVol()
}

// DefaultProbability implements [models.Firm].
func (f regimeFirm) DefaultProbability(logCover, drift, horizon float64, p []float64) float64 {
	return f.form.series(p, f.start, horizon).CDF(-logCover - drift*horizon)
}

// SeriesValue implements [models.Series].
func (f regimeFirm) SeriesValue(call bool, logStrike, years float64, p []float64) float64 {
	return f.form.series(p, f.start, years).Option(call, -logStrike)
}

// series returns the law of the log price over its forward, from a regime.
func (f regimeForm) series(p []float64, start int, years float64) *mixture.Normal {
	return f.process(p).From(start).Growing(0).Law(years)
}
