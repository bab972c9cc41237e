package equity

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/recal/recal/internal/fit/firm"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/num/passage"
	"github.com/recal/recal/schemas"
)

// withBarrier makes the closes those of a Black-Cox firm whose assets wander near its debt, and returns the last assets.
func (s *scene) withBarrier(seed uint64, barrierToDebt float64) (assets float64) {
	s.model, s.parameters = firm.BlackCox{}, firm.BlackCox{}.Spec().Parameters
	s.parameters[barrierAt].Lower, s.parameters[barrierAt].Upper = barrierToDebt, barrierToDebt
	equity, random := passage.Call{LogStrike: -math.Log(barrierToDebt), Vol: trueVol, Drift: rate, Years: 1}, rand.New(rand.NewPCG(seed, 0))
	for survived := false; !survived; {
		distance := equity.LogStrike + 0.15
		survived = true
		s.eachBar(func(_ int, bar *schemas.EquityBar) {
			distance += trueVol * math.Sqrt(s.Step) * random.NormFloat64()
			value, _ := equity.Value(distance)
			*bar.Close, assets, survived = value*barrierToDebt*debt/shares, math.Exp(distance)*barrierToDebt*debt, survived && distance > 0.01
		})
	}
	s.InferJumps = false
	return assets
}

func TestBlackCoxRecoversItsVolatilityWithinItsErrors(t *testing.T) {
	const trials = 40
	for _, barrierToDebt := range []float64{1, 0.9} {
		var sum, squares float64
		for seed := range uint64(trials) {
			var assets float64
			r := fitAfter(t, func(s *scene) { assets = s.withBarrier(seed, barrierToDebt) })
			r.expect("asset_value", assets, 0.02)
			vol := r.parameter("asset_vol")
			miss := (vol.Value - trueVol) / *vol.StdError
			sum, squares = sum+miss, squares+miss*miss
		}
		if mean, size := sum/trials, math.Sqrt(squares/trials); math.Abs(mean) > 0.5 || size < 0.7 || size > 1.35 {
			t.Errorf("with a barrier of %g the misses have a mean of %.2f standard errors and a size of %.2f", barrierToDebt, mean, size)
		}
	}
}

func TestBlackCoxHasOneMaximumUnderEveryMethod(t *testing.T) {
	fast := fitAfter(t, func(s *scene) { s.withBarrier(1, 1) })
	general := fitAfter(t, func(s *scene) { s.withBarrier(1, 1); s.Method = schemas.MethodQuasiNewton })
	fast.expectVerdict("")
	fast.expectSameFirm(general, 1e-4)
	got, want := *fast.parameter("asset_vol").StdError, *general.parameter("asset_vol").StdError
	if math.Abs(*fast.LogLikelihood-*general.LogLikelihood) > 1e-5 || math.Abs(got/want-1) > 0.01 {
		t.Errorf("got %g with an error of %g, want %g and %g", *fast.LogLikelihood, got, *general.LogLikelihood, want)
	}
}

func TestBlackCoxPublishesFirstPassageUnderBothMeasures(t *testing.T) {
	r := fitAfter(t, func(s *scene) { s.withBarrier(2, 0.9) })
	vol, distance := r.value("asset_vol"), math.Log(r.value("asset_value")/(0.9*debt))
	drifts := map[schemas.Measure]float64{schemas.RiskNeutral: rate, schemas.Physical: rate + 0.25*vol}
	for _, row := range r.DefaultProbabilities {
		want := passage.Probability(distance, drifts[row.Measure]-vol*vol/2, vol, row.HorizonYears)
		if row.DefaultRule != schemas.FirstPassage || math.Abs(row.PD/want-1) > 1e-9 || !(*row.PDLow < row.PD && row.PD < *row.PDHigh) {
			t.Errorf("got %+v, want %g", row, want)
		}
	}
	if len(r.DefaultProbabilities) != 2*len(target.Defaults().Horizons) {
		t.Errorf("got %d rows", len(r.DefaultProbabilities))
	}
}

func TestABarrierThatTheFirmCouldNotHaveOutlivedIsDoubted(t *testing.T) {
	r := fitAfter(t, func(s *scene) {
		s.withBarrier(1, 1)
		s.eachBar(func(i int, bar *schemas.EquityBar) { *bar.Close = math.Exp(-float64(i)/40 + 0.1*float64(i%2)) })
	})
	r.expectVerdict("close to the barrier", target.FlagPoorFit)
}

func BenchmarkFitBlackCox(b *testing.B) {
	s := newScene()
	s.withBarrier(1, 1)
	for request := s.request(); b.Loop(); {
		if err := (Target{}).Fit(b.Context(), request, &target.Outcome{}); err != nil {
			b.Fatal(err)
		}
	}
}
