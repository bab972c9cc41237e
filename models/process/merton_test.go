package process_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"testing"

	"pgregory.net/rapid"

	"github.com/recal/recal/internal/num/formula"
	"github.com/recal/recal/internal/num/special"
	"github.com/recal/recal/internal/num/vec"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/process"
)

func ExampleMertonFirm() {
	firm := process.MertonFirm{Assets: 100, Vol: 0.25, Debt: 70, Maturity: 2, Rate: 0.03}
	fmt.Printf("equity %.2f, debt %.2f, spread %.0f bp\n", firm.EquityValue(), firm.DebtValue(), 1e4*firm.CreditSpread())
	fmt.Printf("risk-neutral PD %.4f, physical PD %.4f\n", firm.DefaultProbability(firm.Rate), firm.DefaultProbability(0.08))
	// Output:
	// equity 35.74, debt 64.26, spread 128 bp
	// risk-neutral PD 0.1582, physical PD 0.0995
}

func TestMertonImpliesTheAssetsThatPricedTheEquityFromAnyGuess(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		vol := math.Exp(rapid.Float64Range(math.Log(0.001), math.Log(5)).Draw(t, "log vol"))
		maturity := rapid.Float64Range(0.1, 10).Draw(t, "maturity")
		stdDev := vol * math.Sqrt(maturity)
		const n = 70
		var truth, logAssets, logDelta, logEquity [n]float64
		guess := rapid.Float64Range(-10, 10).Draw(t, "guess")
		for i := range n {
			truth[i] = min(stdDev*(float64(i)/2-8), 20)
			firm := process.MertonFirm{Assets: math.Exp(truth[i]), Vol: vol, Debt: 1, Maturity: maturity}
			logAssets[i], logEquity[i] = guess, math.Log(firm.EquityValue())
		}
		process.Merton{}.ImplyAssets(logAssets[:], logDelta[:], logEquity[:], maturity, []float64{vol, 0})
		for i, x := range truth {
			wantDelta := special.LogNormalCDF(x/stdDev + stdDev/2)
			if !(math.Abs(logAssets[i]-x) < 1e-10*stdDev && math.Abs(logDelta[i]-wantDelta) < 1e-9) {
				t.Fatalf("got %g with log delta %g, want %g with %g", logAssets[i], logDelta[i], x, wantDelta)
			}
		}
	})
}

func TestMertonEquityOptionsMeetPutCallParity(t *testing.T) {
	firm := process.MertonFirm{Assets: 100, Vol: 0.25, Debt: 70, Maturity: 2, Rate: 0.03}
	for _, expiry := range []float64{0.02, 1, 1.99} {
		for _, strike := range []float64{1, 35, 200} {
			call, put := firm.EquityOptions(strike, expiry)
			if want := firm.EquityValue() - strike*math.Exp(-firm.Rate*expiry); !(math.Abs(call-put-want) < 1e-11) {
				t.Errorf("strike %g, expiry %g: call %g less put %g is not %g", strike, expiry, call, put, want)
			}
		}
	}
	if call, put := firm.EquityOptions(35, 3); !math.IsNaN(call) || !math.IsNaN(put) {
		t.Errorf("options that outlive the debt are worth %g and %g", call, put)
	}
}

func TestMertonKeepsRelativeAccuracyFarFromDefault(t *testing.T) {
	// Twenty standard deviations from default, the loss given default is near vol/20.
	firm := process.MertonFirm{Assets: math.Exp(2.005), Vol: 0.1, Debt: 1, Maturity: 1}
	const pd = 2.7536241186062337e-89
	if got := firm.DefaultProbability(0); math.Abs(got/pd-1) > 1e-11 {
		t.Errorf("default probability %g, want %g", got, pd)
	}
	if got := firm.CreditSpread(); math.Abs(got/(pd*0.1/20)-1) > 0.02 {
		t.Errorf("spread %g, want about %g", got, pd*0.1/20)
	}
}

func TestMertonCumulantIsThatOfTheNormalLaw(t *testing.T) {
	program := formula.Compile(3, func(z models.Expr, scalars []models.Expr) []models.Expr {
		return []models.Expr{process.Merton{}.Cumulant(z, scalars[0], scalars[1:])}
	})
	const years, vol = 2, 0.3
	program.Set([]float64{years, vol, 0.5})
	const z, variance = 0.5 + 3i, vol * vol * years
	value := []vec.Quad{vec.Splat(z)}
	program.Run([][]vec.Quad{value}, value)
	if got, want := vec.At(value, 0), -z*variance/2+z*z*variance/2; cmplx.Abs(got-want) > 1e-15 {
		t.Errorf("got %v, want %v", got, want)
	}
}
