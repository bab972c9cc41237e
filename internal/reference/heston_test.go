package reference

import (
	"math"
	"testing"

	"github.com/recal/recal/internal/num/fourier"
	"github.com/recal/recal/models/process"
)

func init() {
	register("heston", "price", hestonPrice)
	register("heston", "call_price", hestonCallPrice)
	register("heston", "default_probability", hestonDefaultProbability)
}

type hestonCarry struct {
	Rate          float64 `json:"rate"`
	DividendYield float64 `json:"dividend_yield"`
}

func (c hestonCarry) forward(spot, years float64) float64 {
	return spot * math.Exp((c.Rate-c.DividendYield)*years)
}

func (c hestonCarry) price(call bool, spot, strike, years float64, p []float64) (float64, error) {
	price, err := fourier.New(process.Heston{}.Cumulant, len(p)).Price(call, c.forward(spot, years), strike, years, p)
	return math.Exp(-c.Rate*years) * price, err
}

type hestonOption struct {
	hestonCarry
	OptionType                                 string  `json:"option_type"`
	Years                                      float64 `json:"expiry_years"`
	Spot, Strike, V0, Kappa, Theta, Sigma, Rho float64
}

func hestonPrice(_ *testing.T, in hestonOption) (float64, error) {
	return in.price(in.OptionType == "call", in.Spot, in.Strike, in.Years,
		[]float64{in.V0, in.Kappa, in.Theta, in.Sigma, in.Rho})
}

// hestonClaim is an option or a firm's debt, in the notation of Hekimoglu (2018).
type hestonClaim struct {
	hestonCarry
	Spot, Strike, Debt, Maturity float64
	AssetValue                   float64 `json:"asset_value"`
	V0                           float64 `json:"variance_initial"`
	Kappa                        float64 `json:"variance_mean_reversion"`
	Theta                        float64 `json:"variance_long_run"`
	Sigma                        float64 `json:"variance_volatility"`
	Rho                          float64 `json:"correlation"`
}

func (in hestonClaim) parameters() []float64 {
	return []float64{in.V0, in.Kappa, in.Theta, in.Sigma, in.Rho}
}

func hestonCallPrice(_ *testing.T, in hestonClaim) (float64, error) {
	return in.price(true, in.Spot, in.Strike, in.Maturity, in.parameters())
}

func hestonDefaultProbability(_ *testing.T, in hestonClaim) (float64, error) {
	p, logDebt := in.parameters(), math.Log(in.Debt/in.forward(in.AssetValue, in.Maturity))
	return fourier.New(process.Heston{}.Cumulant, len(p)).Probability(logDebt, in.Maturity, p)
}
