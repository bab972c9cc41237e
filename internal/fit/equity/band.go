package equity

import (
	"math"
	"slices"

	"github.com/recal/recal/internal/fit/curvefit"
	"github.com/recal/recal/internal/fit/firm"
	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/internal/num/special"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// spread is how far an estimate of a model may be out. A general search gives an uncertainty. An estimator in closed
// form gives the parameter values at the two ends of the 90% interval of the volatility, and of what that leaves open
// of the drift.
type spread struct {
	model              models.Firm
	uncertainty        *search.Uncertainty
	volEnds, driftEnds [][]float64
}

// spreadMerton takes the errors of a Merton fit.
func (f *fit) spreadMerton(e firm.Estimate) {
	f.spread = spread{model: f.model}
	bounds := f.mertonBounds()
	var volError, driftError float64 // A parameter that is fixed or on a bound has none.
	if f.estimates[0].StdError != nil {
		volError = e.VolError
	}
	if f.estimates[1].StdError != nil {
		driftError = e.DriftError
	}
	for _, z := range [...]float64{-search.Z90, search.Z90} {
		if volError > 0 {
			vol, drift := e.Vol*math.Exp(z*volError/e.Vol), e.Drift+z*driftError*e.Correlation
			f.spread.volEnds = append(f.spread.volEnds, []float64{bounds.Vol.Clamp(vol), bounds.Drift.Clamp(drift)})
		}
		if driftError > 0 && !f.driftFromSharpe() {
			drift := e.Drift + z*driftError*math.Sqrt(1-e.Correlation*e.Correlation)
			f.spread.driftEnds = append(f.spread.driftEnds, []float64{e.Vol, bounds.Drift.Clamp(drift)})
		}
	}
	a, b := volError/e.Vol, driftError/curvefit.Size(f.Parameters[1], e.Drift)
	if a > 0 && b > 0 {
		// The covariance has the eigenvalues mean ± gap.
		mean, gap := (a*a+b*b)/2, math.Hypot((a*a-b*b)/2, e.Correlation*a*b)
		f.out.Condition = new(math.Sqrt((mean + gap) / (mean - gap)))
	} else if a+b > 0 {
		f.out.Condition = new(1.0)
	}
}

// spreadScale takes the error of a variance gamma law, of which only the scale is allowed for.
func (f *fit) spreadScale(relativeError float64) {
	f.spread = spread{model: f.model}
	for _, z := range [...]float64{-search.Z90, search.Z90} {
		end := slices.Clone(f.values)
		for _, i := range [...]int{0, 2} { // They are sigma and theta.
			if !f.constrained(f.Parameters[i].Name) {
				end[i] *= math.Exp(z * relativeError)
			}
		}
		if !slices.Equal(end, f.values) {
			f.spread.volEnds = append(f.spread.volEnds, end)
		}
	}
}

// publishBands gives each default probability its interval. The assets that the equity implies move with the parameters.
func (f *fit) publishBands(discount *market.Curve) {
	rows := f.out.DefaultProbabilities
	pds := func(dst, p []float64) { f.probabilities(dst, f.outlookAt(f.spread.model, p), discount) }
	f.spread.uncertainty.BandDefaults(rows, pds)
	ends := slices.Concat(f.spread.volEnds, f.spread.driftEnds)
	if len(ends) == 0 {
		return
	}
	at := slices.Collect(slices.Chunk(make([]float64, len(ends)*len(rows)), len(rows)))
	for k, p := range ends {
		pds(at[k], p)
	}
	for i := range rows {
		low, high := min(at[0][i], at[1][i]), max(at[0][i], at[1][i])
		if len(ends) > 2 && rows[i].Measure == schemas.Physical {
			low = together(rows[i].PD, low, min(at[2][i], at[3][i]), -1)
			high = together(rows[i].PD, high, max(at[2][i], at[3][i]), 1)
		}
		search.SetBand(&rows[i], low, high)
	}
}

// together returns where two independent errors take a probability, on one side, given where each does alone.
func together(pd, first, second, side float64) float64 {
	centre := search.Probit(pd)
	return special.NormalCDF(centre + side*math.Hypot(search.Probit(first)-centre, search.Probit(second)-centre))
}
