package market_test

import (
	"math"
	"testing"

	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

// The quotes are the USD curve of 21 May 2009 in QuantLib's test of its ISDA engine, and the discounts are QuantLib's.
func TestISDADiscountsMatchQuantLib(t *testing.T) {
	var quotes []market.RateQuote
	for months, rate := range map[int]float64{1: 0.003081, 2: 0.005525, 3: 0.007163, 6: 0.012413, 9: 0.014, 12: 0.015488} {
		quotes = append(quotes, market.RateQuote{Tenor: schemas.Months(months), Rate: rate, Instrument: market.Deposit})
	}
	for i, rate := range []float64{0.011907, 0.01699, 0.021198, 0.02444, 0.026937, 0.028967, 0.030504, 0.031719, 0.03279} {
		quotes = append(quotes, market.RateQuote{Tenor: schemas.Months(12 * (i + 2)), Rate: rate, Instrument: market.SwapSemiannual})
	}
	curve, err := market.BootstrapISDADiscount(schemas.NewDate(2009, 5, 21), quotes)
	if err != nil {
		t.Fatal(err)
	}
	for date, want := range map[schemas.Date]float64{
		schemas.NewDate(2009, 6, 25): 0.99970054290799,
		schemas.NewDate(2009, 7, 27): 0.99899986379959,
		schemas.NewDate(2010, 5, 25): 0.98450596523128,
		schemas.NewDate(2013, 5, 27): 0.91823445486509,
		schemas.NewDate(2019, 5, 27): 0.71489607785115,
	} {
		if got := curve.On(date); math.Abs(got-want) > 1e-10 {
			t.Errorf("the discount to %s is %.14f, want %.14f", date, got, want)
		}
	}
}

func TestOvernightSwapsAccrueOnActual360(t *testing.T) {
	base := schemas.NewDate(2024, 1, 2)
	curve, err := market.BootstrapDiscount(base, []market.RateQuote{{Tenor: "2Y", Rate: 0.04, Instrument: market.OvernightSwap}})
	if err != nil {
		t.Fatal(err)
	}
	first, second := curve.On(base+366), curve.On(base+731)
	if value := 0.04*(366*first+365*second)/360 + second; math.Abs(value-1) > 1e-12 {
		t.Errorf("the swap's fixed leg and notional are worth %.14f, want 1", value)
	}
}
