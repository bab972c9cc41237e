package knockout_test

import (
	"math"
	"slices"
	"testing"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

// seesaw is a share that ends at a price after a year of equal rises and falls, at a volatility.
func seesaw(price, vol, debt float64) *trial {
	c := &trial{Settings: target.Defaults(), entities: []string{"A"}, date: today}
	c.Model, c.Fit, c.Rate, c.Recovery, c.DebtPerShare = "creditgrades", target.Equity, new(0.05), new(0.5), &debt
	date := today
	for i := range 253 {
		bar := schemas.EquityBar{Stamp: schemas.Stamp{Entity: "A", Date: date}, Close: new(price * math.Exp(float64(i%2)*vol*math.Sqrt(251)/252))}
		c.records.Equity, date = append(c.records.Equity, bar), market.LastTradingDay(date-1)
	}
	return c
}

// The table has five years of continuous premium. The standard contract is quarterly.
func TestEquityGivesTheSpreadsOfTheTechnicalDocument(t *testing.T) {
	for _, want := range []struct{ price, vol, spread float64 }{{0.5, 0.2, 55}, {1, 0.4, 130}, {2, 0.6, 283}} {
		result := seesaw(want.price, want.vol, 1).run(t)
		row := result.DefaultProbabilities[slices.IndexFunc(result.DefaultProbabilities, func(r schemas.DefaultProbability) bool { return r.HorizonYears == 5 })]
		if math.Abs(parameter(t, result, "equity_vol").Value-want.vol) > 1e-12 || math.Abs(*row.ParSpreadBP/want.spread-1) > 0.04 {
			t.Errorf("%+v: the spread is %.1f bp", want, *row.ParSpreadBP)
		}
		if result.Status != schemas.OK || !(*row.PDLow < row.PD && row.PD < *row.PDHigh) {
			t.Errorf("%+v: the fit is %s, with %g between %g and %g", want, result.Status, row.PD, *row.PDLow, *row.PDHigh)
		}
	}
}

func TestABanksLeverageMakesTheUncertainBarrierSuspect(t *testing.T) {
	c := seesaw(1, 0.3, 12)
	if result := c.run(t); result.Status != schemas.Suspect || !slices.Contains(result.Flags, "immediate_default") {
		t.Errorf("the fit is %s, with the flags %v", result.Status, result.Flags)
	}
	c.Fix = map[string]float64{"barrier_std": 0.03}
	if result := c.run(t); result.Status != schemas.OK {
		t.Errorf("with a barrier that is all but known the fit is %s", *result.Reason)
	}
}

func BenchmarkEquity(b *testing.B) {
	c := seesaw(1, 0.4, 1)
	for b.Loop() {
		c.run(b)
	}
}
