package search_test

import (
	"encoding/csv"
	"math"
	"math/rand/v2"
	"os"
	"strconv"
	"testing"

	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/internal/fit/surface"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/models/process"
	"github.com/recal/recal/schemas"
)

// market is a real surface, with the vol RMSE of QuantLib's best Heston fit to it.
type market struct {
	name, sample string
	rmse         float64
}

var (
	dax = market{"DAX", "peers/dax-2002.csv", 0.0130544}
	spx = market{"SPX", "peers/spx-2018-10-15.csv", 0.0096577}

	globalMethods = []schemas.Method{schemas.MethodAuto, schemas.MethodAnnealing, schemas.MethodEvolutionary}
)

// smiles reads the columns expiry_years, strike, forward, discount and implied_vol.
func (m market) smiles(tb testing.TB) (smiles []surface.Smile) {
	tb.Helper()
	file, err := os.Open(testenv.Sample(tb, m.sample))
	if err != nil {
		tb.Fatal(err)
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		tb.Fatal(err)
	}
	for _, row := range rows[1:] {
		cell := func(column int) float64 {
			number, err := strconv.ParseFloat(row[column], 64)
			if err != nil {
				tb.Fatal(err)
			}
			return number
		}
		if len(smiles) == 0 || smiles[len(smiles)-1].Years != cell(0) {
			smiles = append(smiles, surface.Smile{Years: cell(0), Forward: cell(2)})
		}
		smile := &smiles[len(smiles)-1]
		smile.Strikes, smile.Vols = append(smile.Strikes, cell(1)), append(smile.Vols, cell(4))
	}
	return smiles
}

// fitHeston starts from the target's own guess if the request has no start.
func fitHeston(tb testing.TB, target *surface.Target, request search.Request) search.Estimate {
	tb.Helper()
	if request.Parameters = (process.Heston{}).Spec().Parameters; request.Start == nil {
		request.Start = target.Start()
	}
	estimate, err := search.LeastSquares(tb.Context(), target, request)
	if err != nil {
		tb.Fatal(err)
	}
	return estimate
}

func (m market) checkFit(t *testing.T, target *surface.Target, request search.Request) {
	t.Helper()
	estimate := fitHeston(t, target, request)
	if rmse := math.Sqrt(estimate.Objective / float64(target.Len())); math.Abs(rmse/m.rmse-1) > 1e-3 || !estimate.Converged {
		t.Errorf("%+v: the RMSE is %.7f at %v, converged %v", request, rmse, estimate.Values, estimate.Converged)
	}
	for _, p := range estimate.Parameters {
		if p.State != schemas.StateFree || p.StdError == nil {
			t.Errorf("%+v: %s is %s, with the standard error %v", request, p.Name, p.State, p.StdError)
		}
	}
}

func checkSeeds(t *testing.T, m market, seeds int64) {
	for _, method := range globalMethods {
		t.Run(m.name+"/"+string(method), func(t *testing.T) {
			t.Parallel()
			target := surface.New(process.Heston{}, m.smiles(t))
			for seed := range seeds {
				m.checkFit(t, target, search.Request{Method: method, Seed: seed})
			}
		})
	}
}

func TestHestonReachesTheBestFitByEveryGlobalMethod(t *testing.T) { checkSeeds(t, dax, 2) }

func TestHestonReachesTheBestFitFromEverySeed(t *testing.T) {
	testenv.Long(t)
	checkSeeds(t, dax, 20)
	checkSeeds(t, spx, 1)
}

func TestAutoReachesTheBestFitFromAnyStart(t *testing.T) {
	target, rng := surface.New(process.Heston{}, dax.smiles(t)), rand.New(rand.NewPCG(1, 2))
	for seed := range int64(30) {
		dax.checkFit(t, target, search.Request{Method: schemas.MethodAuto, Seed: seed, Start: randomStart(rng, seed%2 == 0)})
	}
}

// randomStart is uniform in Heston's bounds, or in their logarithms where they have them.
func randomStart(rng *rand.Rand, logarithmic bool) (start []float64) {
	for _, p := range (process.Heston{}).Spec().Parameters {
		if p.Log && logarithmic {
			start = append(start, p.Lower*math.Pow(p.Upper/p.Lower, rng.Float64()))
		} else {
			start = append(start, p.Lower+(p.Upper-p.Lower)*rng.Float64())
		}
	}
	return start
}

func TestOneExpiryDoesNotIdentifyMeanReversion(t *testing.T) {
	for _, smile := range dax.smiles(t) {
		estimate := fitHeston(t, surface.New(process.Heston{}, []surface.Smile{smile}), search.Request{Method: schemas.MethodLeastSquares})
		for _, p := range estimate.Parameters[1:3] {
			if p.State == schemas.StateFree || p.StdError != nil {
				t.Errorf("at %.2f years %s is published as known: %+v", smile.Years, p.Name, p)
			}
		}
	}
}

func BenchmarkHeston(b *testing.B) {
	for _, m := range []market{dax, spx} {
		for _, method := range search.LeastSquaresMethods() {
			b.Run(m.name+"/"+string(method), func(b *testing.B) {
				target, evaluations := surface.New(process.Heston{}, m.smiles(b)), 0
				for seed := int64(0); b.Loop(); seed++ {
					evaluations += fitHeston(b, target, search.Request{Method: method, Seed: seed}).Evaluations
				}
				b.ReportMetric(float64(evaluations)/float64(b.N), "evals/op")
			})
		}
	}
}

// BenchmarkUncertainty is the part of [BenchmarkHeston] that finds the errors and the condition number.
func BenchmarkUncertainty(b *testing.B) {
	for _, m := range []market{dax, spx} {
		b.Run(m.name, func(b *testing.B) {
			target := surface.New(process.Heston{}, m.smiles(b))
			request := search.Request{Method: schemas.MethodLeastSquares}
			assess := search.Assessor(target, request, fitHeston(b, target, request))
			for b.Loop() {
				assess()
			}
		})
	}
}
