// Package simulate makes market data from known parameters, for examples, tests and benchmarks.
package simulate

import (
	"math"
	"math/rand/v2"

	"github.com/recal/recal/internal/fit/surface"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models/process"
	"github.com/recal/recal/schemas"
)

// Firm is a made-up firm as it stands on Date. Each of its markets follows its own model.
type Firm struct {
	Name string
	Date schemas.Date
	Seed uint64
	// Rate is flat and continuous.
	Rate float64

	// Assets and Debt are per share, and the shares are the call on the assets of the Merton model.
	Assets, Debt, AssetVol, Shares float64
	// Heston holds v0, kappa, theta, sigma and rho of the share price.
	Heston []float64
	Style  schemas.Style
	// SpreadBP is the five-year CDS spread.
	SpreadBP float64
}

// NewFirm draws a plausible firm.
func NewFirm(name string, date schemas.Date, seed uint64) Firm {
	random := rand.New(rand.NewPCG(seed, 0))
	between := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	variance := between(0.04, 0.2)
	return Firm{
		Name: name, Date: date, Seed: seed, Rate: 0.04,
		Assets: 200, Debt: between(90, 160), AssetVol: between(0.12, 0.3), Shares: 1e8,
		Heston: []float64{variance, between(1, 4), variance * between(0.7, 1.4), between(0.4, 1), between(-0.8, -0.3)},
		Style:  schemas.American, SpreadBP: between(40, 500),
	}
}

func (f Firm) stamp(date schemas.Date) schemas.Stamp {
	return schemas.Stamp{Entity: f.Name, Date: date}
}

func (f Firm) sharePrice(assets float64) float64 {
	return cents(process.MertonFirm{Assets: assets, Vol: f.AssetVol, Debt: f.Debt, Maturity: 1, Rate: f.Rate}.EquityValue())
}

func cents(price float64) float64 { return math.Round(100*price) / 100 }

// Equity returns the closes of the last n trading days, and a balance sheet for each of their quarters.
func (f Firm) Equity(n int) (set schemas.Records) {
	random := rand.New(rand.NewPCG(f.Seed, 1))
	set.Equity = make([]schemas.EquityBar, n)
	date, assets := market.LastTradingDay(f.Date), f.Assets
	for i := n - 1; i >= 0; i-- {
		set.Equity[i] = schemas.EquityBar{Stamp: f.stamp(date), Close: new(f.sharePrice(assets))}
		date = market.LastTradingDay(date - 1)
		assets *= math.Exp(f.AssetVol * random.NormFloat64() / math.Sqrt(252))
	}
	year, month, _ := (date - 45).Civil()
	for next := schemas.NewDate(year, month-(month-1)%3, 1); next-1+45 <= f.Date; next = next.AddMonths(3) {
		set.BalanceSheets = append(set.BalanceSheets, schemas.BalanceSheet{
			Stamp: f.stamp(next - 1), SharesOutstanding: new(f.Shares),
			ShortTermDebt: new(math.Round(f.Debt * f.Shares / 2)), LongTermDebt: new(math.Round(f.Debt * f.Shares)),
		})
	}
	return set
}

// CDS returns a rising curve of eight par spreads.
func (f Firm) CDS() (set schemas.Records) {
	for _, tenor := range []schemas.Tenor{"6M", "1Y", "2Y", "3Y", "4Y", "5Y", "7Y", "10Y"} {
		shape := (1.3 - math.Exp(-tenor.Years()/4)) / (1.3 - math.Exp(-5.0/4))
		set.CDS = append(set.CDS, schemas.CDSQuote{
			Stamp: f.stamp(f.Date), Tenor: tenor, QuoteType: schemas.ParSpread, SpreadBP: new(cents(f.SpreadBP * shape)),
		})
	}
	return set
}

// Chain returns a call and a put at each of five expiries and so many strikes, quoted half a vol point wide.
func (f Firm) Chain(strikes int) (schemas.Records, error) {
	return f.chain(f.sharePrice(f.Assets), f.Heston[0], strikes, func(smile surface.Smile) ([]float64, error) {
		return surface.New(process.Heston{}, []surface.Smile{smile}).ModelVols(f.Heston)
	})
}

// chain spaces the strikes by a variance of the share price, and quotes them at a model's vols.
func (f Firm) chain(spot, variance float64, strikes int, volsOf func(surface.Smile) ([]float64, error)) (set schemas.Records, err error) {
	for _, days := range []schemas.Date{28, 63, 119, 245, 518} {
		years := f.Date.YearsTo(f.Date + days)
		smile := surface.Smile{Years: years, Forward: spot * math.Exp(f.Rate*years)}
		for i := range strikes {
			deviations := 3.2*float64(i)/float64(strikes-1) - 1.9
			smile.Strikes = append(smile.Strikes, cents(smile.Forward*math.Exp(deviations*math.Sqrt(variance*years))))
			smile.Vols = append(smile.Vols, math.Sqrt(variance))
		}
		vols, err := volsOf(smile)
		if err != nil {
			return set, err
		}
		for i, strike := range smile.Strikes {
			for _, side := range []schemas.OptionType{schemas.Call, schemas.Put} {
				price := market.European{Type: side, Forward: smile.Forward, Strike: strike, Years: years, Discount: spot / smile.Forward}.Price
				if f.Style == schemas.American {
					price = market.American{Type: side, Spot: spot, Strike: strike, Years: years, Rate: f.Rate}.Price
				}
				set.Options = append(set.Options, schemas.OptionQuote{
					Stamp: f.stamp(f.Date), Expiry: f.Date + days, Type: side, Strike: strike, Spot: new(spot), Style: f.Style,
					Bid: new(math.Floor(100*price(vols[i]-0.0025)) / 100), Ask: new(math.Ceil(100*price(vols[i]+0.0025)) / 100),
				})
			}
		}
	}
	return set, nil
}
