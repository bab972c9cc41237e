package market_test

import (
	"fmt"
	"log"

	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

func ExampleBootstrapSurvival() {
	trade := schemas.NewDate(2025, 5, 14)
	var quotes []market.CDSQuote
	for tenor, spread := range map[schemas.Tenor]float64{"1Y": 0.15, "3Y": 0.11, "5Y": 0.04} {
		maturity, err := market.RollOn(trade).Maturity(trade, tenor)
		if err != nil {
			log.Fatal(err)
		}
		quotes = append(quotes, market.CDSQuote{Tenor: tenor, Maturity: maturity, Type: schemas.ParSpread, Spread: spread})
	}
	survival, err := market.BootstrapSurvival(market.FlatCurve(trade, 0.04), 0.4, quotes)
	fmt.Println(err)
	fmt.Printf("hazard rates before it: %.6f\n", survival.Forwards())
	// Output:
	// the 5Y quote (maturity 2030-06-20) cannot be repriced: it needs a negative hazard rate
	// hazard rates before it: [0.252207 0.133334]
}

func ExampleCDSQuote_FlatLegs() {
	const notional, recovery = 10_000_000, 0.4
	discount := market.FlatCurve(schemas.NewDate(2025, 5, 14), 0.04)
	quote := market.CDSQuote{Maturity: schemas.NewDate(2030, 6, 20), Type: schemas.QuotedSpread, Spread: 0.03, Coupon: 0.01}
	legs, err := quote.FlatLegs(discount, recovery)
	if err != nil {
		log.Fatal(err)
	}
	money := legs.Upfront(quote.Coupon, recovery)
	fmt.Printf("clean %.0f, accrued %.0f, cash %.0f\n", notional*money.Clean, notional*money.Accrued, notional*money.Cash)
	// Output: clean 825239, accrued 15556, cash 809683
}
