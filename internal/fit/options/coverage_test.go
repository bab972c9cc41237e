package options

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/schemas"
)

// coverHeston fits markets that differ from the truth by noise, under the default loss and weights.
func coverHeston(t *testing.T, markets int, method schemas.Method, noisy func(*rand.Rand) schemas.Records) {
	t.Helper()
	coverage, random := testenv.Coverage{}, rand.New(rand.NewPCG(1, 8))
	for range markets {
		request := hestonRequest(noisy(random))
		request.Settings.Method, request.Settings.Rate, request.Settings.DividendYield = method, new(trueRate), new(trueYield)
		outcome := mustFit(t, request)
		for i, want := range truth {
			p := outcome.Parameters[i]
			coverage.Add(p.Name, p.Value-search.Z90**p.StdError, want, p.Value+search.Z90**p.StdError)
		}
	}
	coverage.Check(t)
}

func noisySurface(t *testing.T, days ...int) func(*rand.Rand) schemas.Records {
	t.Helper()
	exact := trueSurface(t, days...)
	return func(random *rand.Rand) schemas.Records {
		points := slices.Clone(exact)
		for i := range points {
			points[i].ImpliedVol += 0.002 * random.NormFloat64()
		}
		return schemas.Records{VolSurface: points}
	}
}

// noisyChain puts each true price anywhere between its bid and ask, alike for the call and the put of a strike.
func noisyChain(t *testing.T, days ...int) func(*rand.Rand) schemas.Records {
	t.Helper()
	const half = 0.03
	exact := trueChain(t, days...)
	return func(random *rand.Rand) schemas.Records {
		quotes := slices.Clone(exact)
		for pair := range slices.Chunk(quotes, 2) {
			noise := half * (2*random.Float64() - 1)
			for i := range pair {
				mid := (*pair[i].Bid+*pair[i].Ask)/2 + noise
				pair[i].Bid, pair[i].Ask = new(mid-half), new(mid+half)
			}
		}
		return schemas.Records{Options: quotes}
	}
}

func TestIntervalsCoverSimulatedSurfaces(t *testing.T) {
	coverHeston(t, 400, schemas.MethodLeastSquares, noisySurface(t, 30, 91, 365, 730))
}

func TestIntervalsCoverManySimulatedMarkets(t *testing.T) {
	testenv.Long(t)
	many := []int{30, 60, 91, 120, 150, 182, 270, 365, 540, 730}
	coverHeston(t, 2000, schemas.MethodLeastSquares, noisySurface(t, many...))
	coverHeston(t, 2000, schemas.MethodLeastSquares, noisyChain(t, many...))
	coverHeston(t, 1000, schemas.MethodAuto, noisyChain(t, 30, 91, 365, 730))
}
