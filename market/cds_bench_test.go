package market_test

import (
	"math"
	"testing"

	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

// BenchmarkBootstrap builds an 8-tenor curve from its tenors and spreads, on a 15-node discount curve, and reads the
// five-year survival from it. Spreads run from half to five times an investment-grade curve's.
func BenchmarkBootstrap(b *testing.B) {
	trade := schemas.NewDate(2025, 5, 14)
	var pillars []market.Pillar
	for _, months := range []int{1, 2, 3, 6, 12, 24, 36, 48, 60, 72, 84, 96, 120, 180} {
		date := trade.AddMonths(months)
		years := trade.YearsTo(date)
		pillars = append(pillars, market.Pillar{Date: date, Value: math.Exp(-years * (0.038 + 0.006*math.Exp(-years)))})
	}
	discount, err := market.NewCurve(trade, pillars)
	if err != nil {
		b.Fatal(err)
	}
	tenors := []schemas.Tenor{"6M", "1Y", "2Y", "3Y", "4Y", "5Y", "7Y", "10Y"}
	spreads := []float64{0.0040, 0.0050, 0.0065, 0.0080, 0.0092, 0.0105, 0.0120, 0.0130}
	quotes, horizon := make([]market.CDSQuote, len(tenors)), trade.AddMonths(60)

	b.ReportAllocs()
	for n := 0; b.Loop(); n++ {
		_, phase := math.Modf(0.618034 * float64(n%200))
		for i, tenor := range tenors {
			maturity, err := market.RollOn(trade).Maturity(trade, tenor)
			if err != nil {
				b.Fatal(err)
			}
			spread := spreads[i] * (0.5 + 4.5*phase)
			quotes[i] = market.CDSQuote{Tenor: tenor, Maturity: maturity, Type: schemas.ParSpread, Spread: spread}
		}
		curve, err := market.BootstrapSurvival(discount, 0.4, quotes)
		if err != nil || curve.On(horizon) >= 1 {
			b.Fatal(err)
		}
	}
}
