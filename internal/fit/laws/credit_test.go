package laws

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// checkEquity wants the implied assets between the equity and the equity plus the debt, and delta to be the slope.
func checkEquity(t *testing.T, d *dice, firm models.Firm) {
	const bump = 1e-3
	for range trials(10) {
		p, maturity, middle := d.draw(firm, 0.5), d.logBetween(0.5, 5), d.between(-3, 2)
		logEquity, logAssets, logDelta := []float64{middle - bump, middle, middle + bump}, make([]float64, 3), make([]float64, 3)
		most := math.Log1p(math.Exp(middle))
		for i := range logAssets {
			logAssets[i] = most
		}
		firm.ImplyAssets(logAssets, logDelta, logEquity, maturity, p)
		near(t, "the log of the assets", logAssets[1], (middle+most)/2, (most-middle)/2+1e-9, p)
		elasticity := 2 * bump / (logAssets[2] - logAssets[0])
		near(t, "the log of delta", logDelta[1], math.Log(elasticity)+middle-logAssets[1], 1e-4, p)
	}
}

// checkDensity integrates the density of a return between two thresholds of default.
func checkDensity(t *testing.T, d *dice, firm models.Firm) {
	const day, nodes = 1.0 / 252, 400
	for range trials(3) {
		p := d.ordinary(firm)
		drift, vol := firm.DriftAndVol(p)
		from, width := drift*day-2*vol*math.Sqrt(day), 1.5*vol*math.Sqrt(day)/nodes
		returns, logDensities := make([]float64, nodes), make([]float64, nodes)
		for i := range returns {
			returns[i] = from + (float64(i)+0.5)*width
		}
		firm.LogDensities(logDensities, returns, day, p)
		var mass float64
		for _, logDensity := range logDensities {
			mass += width * math.Exp(logDensity)
		}
		want := firm.DefaultProbability(-from-nodes*width, drift, day, p) - firm.DefaultProbability(-from, drift, day, p)
		// A day is not so short that a change of regime or of rates within it counts for nothing.
		near(t, "the chance of a fall of half a deviation to two", mass, want, 0.01*want, p)
	}
}

func checkSurvival(t *testing.T, d *dice, model models.DefaultCurve) {
	years, discount := []float64{0.01, 0.25, 1, 2, 5, 10, 30}, market.FlatCurve(schemas.NewDate(2024, 3, 11), 0.03)
	// These forms have no curve where the assets have no mean, nor the first where its probability of default would fall.
	partial, whole := strings.Contains(t.Name(), "drift=horizon") || strings.Contains(t.Name(), "drift=clock"), 0
	for range trials(30) {
		p, survival, before := d.anywhere(model), make([]float64, len(years)), 1.0
		model.Survival(survival, years, p, discount)
		if end := slices.IndexFunc(survival, math.IsNaN); partial && end >= 0 {
			survival = survival[:end]
		} else {
			whole++
		}
		for i, q := range survival {
			if !(q >= 0 && q <= before) {
				t.Errorf("at %v the survival to %v years is %v, after %v", p, years[i], q, before)
			}
			if model.DefaultRule() != schemas.AtMaturity {
				before = q
			}
		}
	}
	if whole < trials(10) {
		t.Errorf("only %d of %d curves could be evaluated", whole, trials(30))
	}
}
