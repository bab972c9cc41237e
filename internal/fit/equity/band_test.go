package equity

import (
	"math"
	"testing"

	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/num/special"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/models/process"
	"github.com/recal/recal/schemas"
)

func coverMerton(t *testing.T, histories uint64, assets float64, methods ...schemas.Method) {
	t.Helper()
	coverage := testenv.Coverage{}
	for seed := range histories {
		s, firm := simulatedScene(seed, assets)
		s.Horizons, s.Drift = []float64{1}, target.DriftEstimated
		for _, s.Method = range methods {
			r := &result{t: t}
			if err := (Target{}).Fit(t.Context(), s.request(), &r.Outcome); err != nil {
				t.Fatal(err)
			}
			vol, name := r.parameter("asset_vol"), string(s.Method)
			coverage.Add(name+" asset_vol", vol.Value-search.Z90**vol.StdError, trueVol, vol.Value+search.Z90**vol.StdError)
			for i, drift := range []float64{rate, trueVol * trueVol / 2} {
				row := r.DefaultProbabilities[i]
				coverage.Add(name+" "+string(row.Measure), *row.PDLow, special.NormalCDF(-firm.DistanceToDefault(drift)), *row.PDHigh)
			}
		}
	}
	coverage.Check(t)
}

func TestIntervalsCoverSimulatedFirms(t *testing.T) {
	coverMerton(t, 500, 1.3*debt, schemas.MethodMLE, schemas.MethodKMV)
}

func TestIntervalsCoverManySimulatedFirms(t *testing.T) {
	testenv.Long(t)
	coverMerton(t, 5000, 1.3*debt, schemas.MethodMLE, schemas.MethodKMV, schemas.MethodQuasiNewton)
	coverMerton(t, 5000, 3*debt, schemas.MethodMLE, schemas.MethodKMV)
}

func TestClosedFormAndSearchAgreeOnTheUncertainty(t *testing.T) {
	fitBy := func(method schemas.Method) *result {
		return fitAfter(t, func(s *scene) {
			s.scalePrices(0, bars, 0.3)
			s.Method, s.Drift, s.Horizons = method, target.DriftEstimated, []float64{3, 5, 10}
		})
	}
	exact, searched := fitBy(schemas.MethodMLE), fitBy(schemas.MethodNelderMead)
	if math.Abs(*exact.Condition / *searched.Condition - 1) > 0.01 {
		t.Errorf("the condition numbers are %g and %g", *exact.Condition, *searched.Condition)
	}
	width := func(row schemas.DefaultProbability) float64 {
		return search.Probit(*row.PDHigh) - search.Probit(*row.PDLow)
	}
	for i, row := range exact.DefaultProbabilities {
		if other := searched.DefaultProbabilities[i]; math.Abs(width(row)/width(other)-1) > 0.03 {
			t.Errorf("%s at %g years: the bands are %g and %g wide", row.Measure, row.HorizonYears, width(row), width(other))
		}
	}
}

// The error of two_equation is in closed form, and must be what solving again at another equity volatility gives.
func TestTwoEquationErrorIsThatOfTheEquityVol(t *testing.T) {
	s := newScene()
	s.scalePrices(0, bars, 0.1)
	s.Method = schemas.MethodTwoEquation
	f, err := newFit(t.Context(), s.request(), new(target.Outcome))
	if err != nil {
		t.Fatal(err)
	}
	const step = 1e-5
	bumped, _, err := f.now.TwoEquation(f.equityVol(f.equityReturns())*(1+step), 1)
	if want := (bumped.Vol - f.values[0]) / step / math.Sqrt(2*252); err != nil || math.Abs(*f.estimates[0].StdError/want-1) > 1e-3 {
		t.Errorf("the error is %g, want %g: %v", *f.estimates[0].StdError, want, err)
	}
}

func TestEveryEstimatorGivesBands(t *testing.T) {
	vg := process.VarianceGamma{}.Firm()
	for name, change := range map[string]func(*scene){
		"naive":        func(s *scene) { s.Method = schemas.MethodNaive },
		"two_equation": func(s *scene) { s.Method = schemas.MethodTwoEquation },
		"vg":           func(s *scene) { s.model, s.parameters = vg, vg.Spec().Parameters },
		"vg two_equation": func(s *scene) {
			s.model, s.parameters, s.Method = vg, vg.Spec().Parameters, schemas.MethodTwoEquation
		},
	} {
		r := fitAfter(t, func(s *scene) { s.Horizons = []float64{2, 5}; change(s) })
		for _, row := range r.DefaultProbabilities {
			if row.PDLow == nil || !(*row.PDLow < row.PD && row.PD < *row.PDHigh) {
				t.Errorf("%s: %s at %g years has no band about %g", name, row.Measure, row.HorizonYears, row.PD)
			}
		}
	}
}

// BenchmarkUncertainty is the part of [BenchmarkFit] that finds the errors and bands.
func BenchmarkUncertainty(b *testing.B) {
	s := newScene()
	s.scalePrices(0, bars, 0.06)
	f, err := newFit(b.Context(), s.request(), new(target.Outcome))
	if err != nil || f.publish() != nil {
		b.Fatal(err)
	}
	estimate, discount := f.history.MLE(f.mertonBounds()), f.View.Discount()
	for b.Loop() {
		f.spreadMerton(estimate)
		f.publishBands(discount)
	}
}
