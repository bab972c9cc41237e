package levered

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/recal/recal/internal/num/black"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/process"
)

func TestLognormalAssetsGiveMertonsClaimsAndGeskesOptions(t *testing.T) {
	for _, firm := range []process.MertonFirm{
		{Assets: 1.3, Vol: 0.1, Debt: 1, Maturity: 5}, {Assets: 0.9, Vol: 0.3, Debt: 1, Maturity: 3}, {Assets: 8, Vol: 0.4, Debt: 1, Maturity: 2.2},
	} {
		assets, p, equity := NewAssets(process.Merton{}), []float64{firm.Vol, 0}, firm.EquityValue()
		cover := assets.implyCover(equity, firm.Maturity, p)
		claims, err := assets.Claims(cover, firm.Maturity, p)
		if miss := math.Abs(math.Exp(cover)-firm.Assets) + math.Abs(claims.Spread-firm.CreditSpread()) + math.Abs(claims.MertonVol-firm.Vol) +
			math.Abs(assets.DefaultProbability(cover, firm.Maturity, p)-firm.DefaultProbability(0)); err != nil || !(miss < 1e-7) {
			t.Errorf("%+v: the claims %+v miss by %g (%v)", firm, claims, miss, err)
		}
		for _, expiry := range []float64{0.03, 0.5, 2} {
			unit := 0.4 * math.Sqrt(expiry)
			logStrikes, vols := []float64{-2 * unit, -unit / 3, 0, unit, 2 * unit}, make([]float64, 5)
			ok := NewShares(assets).Vols(vols, logStrikes, cover, expiry, firm.Maturity, p)
			for i, k := range logStrikes {
				call, put := firm.EquityOptions(equity*math.Exp(k), expiry)
				if want := black.TotalVol(k, min(call, put)/equity/math.Exp(k/2)) / math.Sqrt(expiry); !ok || !(math.Abs(vols[i]/want-1) < 1e-3) {
					t.Errorf("%+v at %g years and %.3g: the vol is %.6f, and Geske's %.6f", firm, expiry, k, vols[i], want)
				}
			}
		}
	}
}

func TestOptionsUnderStochasticVarianceAgreeWithSimulation(t *testing.T) {
	const paths, steps = 8000, 12
	model, p := process.Heston{}, []float64{0.04, 1, 0.05, 0.5, -0.6}
	assets, random := NewAssets(model), rand.New(rand.NewPCG(1, 2))
	equityAt := func(logCover, variance, years float64) float64 {
		pricer := assets.pricer()
		defer assets.pricers.Put(pricer)
		value, _ := put(pricer, -logCover, years, append([]float64{max(variance, 1e-8)}, p[1:]...), 1e-7)
		return math.Exp(logCover)*(value+1) - 1
	}
	forward := equityAt(cover, p[0], maturity)
	agreesWithSimulation(t, model, p, paths, func() float64 {
		path := model.Start(p)
		for range steps {
			model.Step(&path, expiry/steps, p, random)
		}
		return equityAt(cover+path.LogPrice, path.Factors[0], maturity-expiry) / forward
	})
}

// The firm and the put of the simulations.
const cover, expiry, maturity, strike = 0.3, 0.5, 3.0, 0.8

// agreesWithSimulation takes draws of the equity at expiry, over its forward.
func agreesWithSimulation(t *testing.T, model models.Characteristic, p []float64, paths float64, draw func() float64) {
	t.Helper()
	var sum, squares float64
	for range int(paths) {
		payoff := max(strike-draw(), 0)
		sum, squares = sum+payoff/paths, squares+payoff*payoff/paths
	}
	value := []float64{0}
	NewShares(NewAssets(model)).timeValues(value, []float64{math.Log(strike)}, cover, expiry, maturity, p)
	if got, stdError := value[0]*math.Sqrt(strike), math.Sqrt((squares-sum*sum)/paths); !(math.Abs(got-sum) < 3*stdError) {
		t.Errorf("%#v: the put is %.5f, and %.5f ± %.5f by simulation", model, got, sum, stdError)
	}
}

func TestOptionsUnderTwoRegimesAgreeWithSimulation(t *testing.T) {
	const paths = 4000
	for model, p := range map[process.RSJD][]float64{
		{}: {0.08, 0.3, 1.5, 0.3, -0.1, 0.1}, {TwoWay: true}: {0.08, 0.3, 1.5, 0.7, 0.3, -0.1, 0.1},
	} {
		regimes := model.Firm().(interface{ Regimes() []models.Firm }).Regimes()
		equityAt := func(regime int, logCover, years float64) float64 {
			return regimes[regime].(models.Series).SeriesValue(true, -logCover, years, p)
		}
		forward, random := equityAt(0, cover, maturity), rand.New(rand.NewPCG(1, 2))
		agreesWithSimulation(t, model, p, paths, func() float64 {
			path := model.Start(p)
			model.Step(&path, expiry, p, random)
			return equityAt(int(path.Factors[0]), cover+path.LogPrice, maturity-expiry) / forward
		})
	}
}

func TestOnlyProcessesWithAtMostOneVarianceOrRegimeHaveShares(t *testing.T) {
	for want, processes := range map[bool][]models.Characteristic{
		true:  {process.Merton{}, process.JumpDiffusion{}, process.NIG{}, process.Heston{}, process.Bates{}, process.BatesSkewNormal{}, process.SVCJ{}, process.RSJD{}},
		false: {process.MertonVasicek{}, process.BatesSkewNormal{Factor: true}, process.SVCJSIJ{}, process.VGSA{}},
	} {
		for _, model := range processes {
			if hasShares(model) != want {
				t.Errorf("%#v: want %t", model, want)
			}
		}
	}
}

func BenchmarkSmile(b *testing.B) {
	shares, vols := NewShares(NewAssets(process.Heston{})), make([]float64, 5)
	for b.Loop() {
		shares.Vols(vols, []float64{-0.2, -0.1, 0, 0.1, 0.2}, 0.25, 0.3, 5, []float64{0.011, 6.5, 0.0074, 0.78, -0.1})
	}
}
