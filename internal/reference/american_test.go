package reference

import (
	"testing"

	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

type americanInputs struct {
	Type            schemas.OptionType `json:"option_type"`
	Spot            float64            `json:"spot"`
	Strike          float64            `json:"strike"`
	Years           float64            `json:"expiry_years"`
	Rate            float64            `json:"rate"`
	Yield           float64            `json:"dividend_yield"`
	DividendYears   []float64          `json:"cash_dividend_years"`
	DividendAmounts []float64          `json:"cash_dividend_amounts"`
	Vol             float64            `json:"vol"`
	Price           float64            `json:"price"`
}

func (in americanInputs) option() market.American {
	option := market.American{Type: in.Type, Spot: in.Spot, Strike: in.Strike, Years: in.Years, Rate: in.Rate, Yield: in.Yield}
	for i, years := range in.DividendYears {
		option.Dividends = append(option.Dividends, market.CashDividend{Years: years, Amount: in.DividendAmounts[i]})
	}
	return option
}

func init() {
	register("american_black_scholes", "price", func(_ *testing.T, in americanInputs) (float64, error) {
		return in.option().Price(in.Vol), nil
	})
	register("american_black_scholes", "implied_vol", func(_ *testing.T, in americanInputs) (float64, error) {
		return in.option().ImpliedVol(in.Price)
	})
}
