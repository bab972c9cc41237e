package market_test

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"pgregory.net/rapid"

	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

func ExampleAmerican_ImpliedVol() {
	put := market.American{Type: schemas.Put, Spot: 100, Strike: 115, Years: 1, Rate: 0.06}
	vol, err := put.ImpliedVol(16.9078)
	fmt.Printf("%.4f %v\n", vol, err)
	// Output: 0.2500 <nil>
}

func TestAmericanPriceReadAsEuropeanOverstatesTheVol(t *testing.T) {
	american, _ := market.American{Type: schemas.Put, Spot: 100, Strike: 115, Years: 1, Rate: 0.06}.ImpliedVol(16.9078)
	european, _ := market.European{Type: schemas.Put, Forward: 100 * math.Exp(0.06), Strike: 115, Years: 1, Discount: math.Exp(-0.06)}.ImpliedVol(16.9078)
	if math.Abs(american-0.25) > 2e-5 || math.Abs(european-0.2976) > 5e-5 {
		t.Errorf("got %g as American and %g as European, want 0.25 and 0.2976", american, european)
	}
}

func TestAmericanPriceOutsideItsRangeHasNoVol(t *testing.T) {
	put := market.American{Type: schemas.Put, Spot: 100, Strike: 150, Years: 182.0 / 365, Rate: 0.08}
	for price, want := range map[float64]error{
		50: market.ErrNoTimeValue, 49: market.ErrBelowIntrinsic, 150: market.ErrAboveCeiling, math.NaN(): market.ErrBadOption,
	} {
		if vol, err := put.ImpliedVol(price); !errors.Is(err, want) {
			t.Errorf("price %g: got %g, %v; want %v", price, vol, err, want)
		}
	}
	// Waiting a month to exercise after the dividend is sure to pay 54.
	put.Dividends = []market.CashDividend{{Years: 1.0 / 12, Amount: 5}}
	if vol, err := put.ImpliedVol(53); !errors.Is(err, market.ErrBelowIntrinsic) {
		t.Errorf("a price under the sure payoff gave %g, %v", vol, err)
	}
	if vol, err := put.ImpliedVol(155*math.Exp(-0.08/12) - 100 - 1e-10); !errors.Is(err, market.ErrNoTimeValue) {
		t.Errorf("the sure payoff gave %g, %v", vol, err)
	}
	put.Dividends[0].Amount = 200
	if price := put.Price(0.2); !math.IsNaN(price) {
		t.Errorf("a dividend of twice the spot gave %g", price)
	}
}

// With one dividend and no yield, a call is exercised just before the drop or held to expiry, so its price is one
// integral of Black's formula.
func TestCallWithOneDividendIsAnIntegralOverTheExDate(t *testing.T) {
	const rate, vol, years, amount = 0.04, 0.3, 0.5, 2.5
	for _, exDate := range []float64{0.01, 0.25, 0.49, 0.4995} {
		for _, strike := range []float64{80, 100, 120} {
			left := years - exDate
			want := math.Exp(-rate*exDate) * quad.Fixed(func(z float64) float64 {
				spot := 100 * math.Exp((rate-vol*vol/2)*exDate+vol*math.Sqrt(exDate)*z)
				held := market.European{Type: schemas.Call, Forward: (spot - amount) * math.Exp(rate*left), Strike: strike, Years: left, Discount: math.Exp(-rate * left)}
				return max(spot-strike, held.Price(vol)) * math.Exp(-z*z/2) / math.Sqrt(2*math.Pi)
			}, -7, 7, 3000, nil, 0)
			call := market.American{
				Type: schemas.Call, Spot: 100, Strike: strike, Years: years, Rate: rate,
				Dividends: []market.CashDividend{{Years: exDate, Amount: amount}},
			}
			if got := call.Price(vol); math.Abs(got-want) > 1e-3 {
				t.Errorf("ex-date %g, strike %g: got %.5f, want %.5f", exDate, strike, got, want)
			}
		}
	}
}

// The prices are QuantLib 1.29's finite differences, extrapolated from 2,000 and 4,000 time steps.
func TestTwoDividendsAgreeWithQuantLib(t *testing.T) {
	for _, c := range []struct {
		kind         schemas.OptionType
		strike, want float64
	}{{schemas.Put, 90, 7.04574}, {schemas.Put, 115, 21.36805}, {schemas.Call, 95, 14.16274}} {
		option := market.American{
			Type: c.kind, Spot: 100, Strike: c.strike, Years: 1, Rate: 0.05, Yield: 0.01,
			Dividends: []market.CashDividend{{Years: 0.8, Amount: 2}, {Years: 0.2, Amount: 2}},
		}
		if got := option.Price(0.3); math.Abs(got-c.want) > 1e-3 {
			t.Errorf("%g %s: got %.5f, want %.5f", c.strike, c.kind, got, c.want)
		}
	}
}

func drawAmerican(t *rapid.T) (option market.American, vol float64) {
	vol = rapid.Float64Range(0.05, 1.5).Draw(t, "vol")
	option = market.American{
		Type: rapid.SampledFrom([]schemas.OptionType{schemas.Call, schemas.Put}).Draw(t, "type"), Spot: 100,
		Years: rapid.Float64Range(0.005, 3).Draw(t, "years"),
		Rate:  rapid.Float64Range(-0.02, 0.1).Draw(t, "rate"), Yield: rapid.Float64Range(-0.03, 0.15).Draw(t, "yield"),
	}
	total := vol * math.Sqrt(option.Years)
	option.Strike = 100 * math.Exp((option.Rate-option.Yield)*option.Years+rapid.Float64Range(-2, 2).Draw(t, "deviations")*total)
	return option, vol
}

// A dividend too small to matter sends the option to the lattice instead of the boundary iteration.
func TestLatticeAndBoundaryIterationAgree(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		option, vol := drawAmerican(t)
		want := option.Price(vol)
		option.Dividends = []market.CashDividend{{Years: option.Years / 2, Amount: 1e-12}}
		if got := option.Price(vol); !(math.Abs(got-want) < 5e-5*max(option.Spot, option.Strike)) {
			t.Errorf("the lattice gives %g and the boundary %g", got, want)
		}
	})
}

// Coarse lattices all exercise this call, whose spot is just short of the boundary.
func TestCallOnTheBrinkOfExerciseKeepsItsTimeValue(t *testing.T) {
	call := market.American{Type: schemas.Call, Spot: 100, Strike: 86.07, Years: 3, Rate: 0.1, Yield: 0.15}
	want := call.Price(0.1537)
	call.Dividends = []market.CashDividend{{Years: 1.5, Amount: 1e-12}}
	if got := call.Price(0.1537); math.Abs(got-want) > 1e-3 {
		t.Errorf("the lattice gives %g and the boundary %g", got, want)
	}
}

func TestAmericanImpliedVolRepricesItsOption(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		option, vol := drawAmerican(t)
		if rapid.Bool().Draw(t, "pays") {
			option.Dividends = []market.CashDividend{{Years: option.Years * rapid.Float64Range(0.01, 1).Draw(t, "when"), Amount: 1}}
		}
		price := option.Price(vol)
		got, err := option.ImpliedVol(price)
		if exercise := math.Abs(option.Spot - option.Strike); price < exercise+1e-7 && errors.Is(err, market.ErrNoTimeValue) {
			return
		}
		if err != nil || math.Abs(option.Price(got)-price) > 1e-5*max(option.Spot, option.Strike) {
			t.Errorf("a price of %g gave %g, %v", price, got, err)
		}
	})
}

func BenchmarkAmericanImpliedVol(b *testing.B) {
	quarterly := []market.CashDividend{{Years: 0.1, Amount: 0.5}, {Years: 0.35, Amount: 0.5}}
	for name, dividends := range map[string][]market.CashDividend{"yield": nil, "cash": quarterly} {
		var options [32]market.American
		var prices [32]float64
		for i := range options {
			options[i] = market.American{Type: schemas.Put, Spot: 100, Strike: 80 + float64(i), Years: 0.5, Rate: 0.05, Yield: 0.01, Dividends: dividends}
			prices[i] = options[i].Price(0.3)
		}
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for i := 0; b.Loop(); i++ {
				if _, err := options[i%32].ImpliedVol(prices[i%32]); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
