package reference

import (
	"testing"

	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

type blackInputs struct {
	Type     schemas.OptionType `json:"option_type"`
	Forward  float64            `json:"forward"`
	Strike   float64            `json:"strike"`
	Years    float64            `json:"expiry_years"`
	Discount float64            `json:"discount"`
	Price    float64            `json:"price"`
}

func init() {
	register("black", "implied_vol", func(_ *testing.T, in blackInputs) (float64, error) {
		option := market.European{Type: in.Type, Forward: in.Forward, Strike: in.Strike, Years: in.Years, Discount: in.Discount}
		return option.ImpliedVol(in.Price)
	})
}
