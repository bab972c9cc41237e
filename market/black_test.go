package market_test

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

func ExampleEuropean_ImpliedVol() {
	call := market.European{Type: schemas.Call, Forward: 100, Strike: 100, Years: 1, Discount: 0.96}
	vol, err := call.ImpliedVol(7.646945)
	fmt.Printf("%.6f %v\n", vol, err)
	// Output: 0.200000 <nil>
}

func TestPriceOutsideItsRangeHasNoVol(t *testing.T) {
	call := market.European{Type: schemas.Call, Forward: 100, Strike: 60, Years: 0.5, Discount: 0.98}
	for price, want := range map[float64]error{
		-1: market.ErrBelowIntrinsic, 39.10: market.ErrBelowIntrinsic, 39.20: market.ErrNoTimeValue,
		98: market.ErrAboveCeiling, math.Inf(1): market.ErrAboveCeiling, math.NaN(): market.ErrBadOption,
	} {
		if vol, err := call.ImpliedVol(price); !errors.Is(err, want) {
			t.Errorf("price %g: got %g, %v; want %v", price, vol, err, want)
		}
	}
	call.Years = 0
	if _, err := call.ImpliedVol(45); !errors.Is(err, market.ErrBadOption) {
		t.Errorf("an expired option gave %v", err)
	}
}

func TestEuropeanPutUnderStrikeLessSpotHasAVol(t *testing.T) {
	put := market.European{Type: schemas.Put, Forward: 100 * math.Exp(0.1), Strike: 150, Years: 2, Discount: math.Exp(-0.1)}
	if vol, err := put.ImpliedVol(38.062412); err != nil || math.Abs(vol-0.2) > 1e-7 {
		t.Errorf("got %g, %v; want 0.2", vol, err)
	}
}

func TestTinyPriceGivesItsOwnVol(t *testing.T) {
	call := market.European{Type: schemas.Call, Forward: 100, Strike: 140, Years: 0.1, Discount: 1}
	if vol, err := call.ImpliedVol(2.0829332645896925e-05); err != nil || math.Abs(vol-0.25) > 1e-13 {
		t.Errorf("got %.17g, %v; want 0.25", vol, err)
	}
}

func TestEuropeanObeysParityItsVegaAndItsInverse(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		vol, years := rapid.Float64Range(0.01, 2).Draw(t, "vol"), rapid.Float64Range(0.001, 5).Draw(t, "years")
		strike := 100 * math.Exp(rapid.Float64Range(-3, 3).Draw(t, "deviations")*vol*math.Sqrt(years))
		call := market.European{Type: schemas.Call, Forward: 100, Strike: strike, Years: years, Discount: 0.9}
		put := call
		put.Type = schemas.Put
		if gap := call.Price(vol) - put.Price(vol) - 0.9*(100-strike); math.Abs(gap) > 1e-13*(100+strike) {
			t.Errorf("parity is off by %g", gap)
		}
		if bumped := (call.Price(vol+1e-6) - call.Price(vol-1e-6)) / 2e-6; math.Abs(bumped-call.Vega(vol)) > 1e-5 {
			t.Errorf("vega is %g, but bumping gives %g", call.Vega(vol), bumped)
		}
		if got, err := call.ImpliedVol(call.Price(vol)); err != nil || math.Abs(got-vol) > 1e-9 {
			t.Errorf("got %g, %v", got, err)
		}
	})
}

func BenchmarkEuropeanImpliedVol(b *testing.B) {
	var options [64]market.European
	var prices [64]float64
	for i := range options {
		options[i] = market.European{Type: schemas.Put, Forward: 100, Strike: 60 + float64(i), Years: 0.5, Discount: 0.99}
		prices[i] = options[i].Price(0.25)
	}
	b.ReportAllocs()
	for i := 0; b.Loop(); i++ {
		if _, err := options[i%64].ImpliedVol(prices[i%64]); err != nil {
			b.Fatal(err)
		}
	}
}
