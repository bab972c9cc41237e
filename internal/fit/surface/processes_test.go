package surface_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/internal/fit/surface"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/process"
	"github.com/recal/recal/schemas"
)

// batesBest is the vol RMSE of QuantLib's best Bates fit to the DAX surface: 38.83 squared vol points in all.
const batesBest = 0.0061105

func processes() (all []models.Characteristic) {
	for _, entry := range fit.Models {
		if model, ok := entry.Model.(models.Characteristic); ok {
			all = append(all, model)
		}
	}
	return all
}

// fitProcess returns the estimate and the RMSE of its published vols. A request with no start gets the model's guess.
func fitProcess(tb testing.TB, model models.Characteristic, smiles []surface.Smile, request search.Request) (search.Estimate, func() float64) {
	tb.Helper()
	target := surface.New(model, smiles)
	if request.Parameters == nil {
		request.Parameters = surface.Visible(model, model.Spec().Parameters)
	}
	if request.Start == nil {
		request.Start = target.Start()
	}
	estimate, err := target.Fit(tb.Context(), request)
	if err != nil {
		tb.Fatal(err)
	}
	return estimate, func() float64 {
		vols, err := target.ModelVols(estimate.Values)
		if err != nil {
			tb.Fatal(err)
		}
		var squares float64
		for _, s := range smiles {
			for _, vol := range s.Vols {
				squares, vols = squares+(vols[0]-vol)*(vols[0]-vol), vols[1:]
			}
		}
		return math.Sqrt(squares / float64(target.Len()))
	}
}

func checkBates(t *testing.T, seeds int64) {
	smiles, random := surface.ReadSmiles(t, surface.DAXSample), rand.New(rand.NewPCG(1, 2))
	for seed := range seeds {
		var wild []float64
		for _, p := range (process.Bates{}).Spec().Parameters {
			wild = append(wild, p.Lower+(p.Upper-p.Lower)*random.Float64())
		}
		for _, start := range [][]float64{nil, wild} {
			estimate, rmse := fitProcess(t, process.Bates{}, smiles, search.Request{Method: schemas.MethodAuto, Seed: seed, Start: start})
			if got := rmse(); math.Abs(got-batesBest) > 5e-8 || !estimate.Converged {
				t.Errorf("seed %d from %.3g: the RMSE is %.7f at %.4g", seed, start, got, estimate.Values)
			}
		}
	}
}

func TestBatesReachesTheBestFitFromItsGuessAndFromAnyStart(t *testing.T) { checkBates(t, 2) }

func TestBatesReachesTheBestFitFromEverySeed(t *testing.T) {
	testenv.Long(t)
	checkBates(t, 20)
}

func checkNoProcessLosesToASpecialCase(t *testing.T, smiles []surface.Smile, among []models.Characteristic) {
	known := map[models.Model]float64{}
	errorOf := func(model models.Model) float64 {
		if _, ok := known[model]; !ok {
			_, rmse := fitProcess(t, model.(models.Characteristic), smiles, search.Request{Method: schemas.MethodAuto})
			known[model] = rmse()
		}
		return known[model]
	}
	for _, model := range among {
		outer := errorOf(model)
		if nesting, ok := model.(models.Nesting); ok {
			for _, nest := range nesting.Nested() {
				// The slack is for the error of the pricer.
				if inner := errorOf(nest.Model); !(outer <= inner+1e-7) {
					t.Errorf("%s has an RMSE of %.8f, and %s of %.8f", model.Spec().Name, outer, nest.Model.Spec().Name, inner)
				}
			}
		}
	}
}

func TestEveryProcessFitsDAXNoWorseThanItsSpecialCases(t *testing.T) {
	if testing.Short() {
		t.Skip("the fits take seconds")
	}
	checkNoProcessLosesToASpecialCase(t, surface.ReadSmiles(t, surface.DAXSample), processes())
}

func TestEveryProcessFitsSPXNoWorseThanItsSpecialCases(t *testing.T) {
	testenv.Long(t)
	checkNoProcessLosesToASpecialCase(t, surface.ReadSmiles(t, surface.SPXSample), processes())
}

// On a flat surface the best fit of each is the lognormal one, which lies beyond its default bounds.
func TestASpecialCaseBeyondTheBoundsIsStillMatched(t *testing.T) {
	var flat []surface.Smile
	for _, years := range []float64{0.1, 0.5, 2} {
		flat = append(flat, surface.Smile{Years: years, Forward: 100, Strikes: []float64{80, 90, 100, 115}, Vols: slices.Repeat([]float64{0.3}, 4)})
	}
	checkNoProcessLosesToASpecialCase(t, flat, []models.Characteristic{process.Heston{}, process.NIG{}, process.JumpDiffusion{}})
}

func TestASpecialCaseDoesNotOverrideTheUsersBounds(t *testing.T) {
	parameters := process.Bates{}.Spec().Parameters
	parameters[5].Lower, parameters[6].Upper, parameters[1].Upper = 5, -0.5, 3
	estimate, _ := fitProcess(t, process.Bates{}, surface.ReadSmiles(t, surface.DAXSample), search.Request{Method: schemas.MethodAuto, Parameters: parameters})
	for i, p := range parameters {
		if value := estimate.Values[i]; value < p.Lower || value > p.Upper {
			t.Errorf("%s is %g, outside %g to %g", p.Name, value, p.Lower, p.Upper)
		}
	}
}

func benchmarkProcess(b *testing.B, model models.Characteristic, sample string, method schemas.Method) float64 {
	smiles := surface.ReadSmiles(b, sample)
	b.ReportAllocs()
	var rmse func() float64
	for b.Loop() {
		_, rmse = fitProcess(b, model, smiles, search.Request{Method: method})
	}
	b.ReportMetric(rmse(), "vol-rmse")
	return rmse()
}

func BenchmarkBatesDAX(b *testing.B) {
	if rmse := benchmarkProcess(b, process.Bates{}, surface.DAXSample, schemas.MethodLeastSquares); rmse > 1.001*batesBest {
		b.Errorf("the RMSE is %.7f", rmse)
	}
}

func BenchmarkProcesses(b *testing.B) {
	for _, model := range processes() {
		for _, market := range [][2]string{{"DAX", surface.DAXSample}, {"SPX", surface.SPXSample}} {
			b.Run(model.Spec().Name+"/"+market[0], func(b *testing.B) { benchmarkProcess(b, model, market[1], schemas.MethodAuto) })
		}
	}
}
