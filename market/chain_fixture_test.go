package market_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

// chainDate is a Wednesday.
var chainDate = schemas.NewDate(2025, time.May, 14)

// chainWorld is a market with a spot of 100 whose true forwards and vols are known.
type chainWorld struct {
	style       schemas.Style
	rate, yield float64
	dividends   []market.Dividend
	skew        float64
	days        []int
	// strikes is the number on each side of 100, out to two deviations.
	strikes int
}

func europeanWorld() chainWorld {
	return chainWorld{style: schemas.European, rate: 0.04, yield: 0.015, skew: -0.1, days: []int{10, 30, 91, 182, 365}, strikes: 8}
}

func (w chainWorld) vol(strike float64) float64 { return 0.25 + w.skew*math.Log(strike/100) }

// cash puts each drop at the midnight before its ex-date, for quotes at the end of the day.
func (w chainWorld) cash(years float64) (dividends []market.CashDividend) {
	for _, d := range w.dividends {
		if at := chainDate.YearsTo(d.Date - 1); at < years {
			dividends = append(dividends, market.CashDividend{Years: at, Amount: d.Amount})
		}
	}
	return dividends
}

func (w chainWorld) forward(years float64) float64 {
	forward := 100 * math.Exp((w.rate-w.yield)*years)
	for _, d := range w.cash(years) {
		forward -= d.Amount * math.Exp((w.rate-w.yield)*(years-d.Years))
	}
	return forward
}

func (w chainWorld) price(kind schemas.OptionType, strike, years, vol float64) float64 {
	if w.style == schemas.American {
		return market.American{Type: kind, Spot: 100, Strike: strike, Years: years, Rate: w.rate, Yield: w.yield, Dividends: w.cash(years)}.Price(vol)
	}
	return market.European{Type: kind, Forward: w.forward(years), Strike: strike, Years: years, Discount: math.Exp(-w.rate * years)}.Price(vol)
}

func (w chainWorld) quotes() (quotes []schemas.OptionQuote) {
	for _, days := range w.days {
		years := float64(days) / 365
		for step := -w.strikes; step <= w.strikes; step++ {
			strike := 100 * math.Exp(0.5*math.Sqrt(years)*float64(step)/float64(w.strikes))
			for _, kind := range []schemas.OptionType{schemas.Call, schemas.Put} {
				price := w.price(kind, strike, years, w.vol(strike))
				half := 0.005 + 0.005*price
				quotes = append(quotes, schemas.OptionQuote{
					Stamp:  schemas.Stamp{Entity: "ACME", Date: chainDate, Line: int32(len(quotes) + 2)},
					Expiry: chainDate + schemas.Date(days), Type: kind, Strike: strike,
					Bid: new(price - half), Ask: new(price + half), Spot: new(100.0), Style: w.style,
				})
			}
		}
	}
	return quotes
}

// callAt returns the index in quotes of the call whose strike is so many steps from 100.
func (w chainWorld) callAt(days, step int) int {
	return 2 * (slices.Index(w.days, days)*(2*w.strikes+1) + step + w.strikes)
}

// check fails unless the chain has every expiry, with the world's forwards and vols.
func (w chainWorld) check(t *testing.T, chain *market.Chain, forwardTolerance, volTolerance float64) {
	t.Helper()
	if len(chain.Smiles) != len(w.days) {
		t.Fatalf("got %d smiles, want %d", len(chain.Smiles), len(w.days))
	}
	for _, smile := range chain.Smiles {
		if want := w.forward(smile.Years); !(math.Abs(smile.Forward-want) <= forwardTolerance) {
			t.Errorf("%s: the forward is %.5f, want %.5f", smile.Expiry, smile.Forward, want)
		}
		for _, q := range smile.Quotes {
			if !(math.Abs(q.Mid-w.vol(q.Strike)) <= volTolerance && q.Bid < q.Mid && q.Mid < q.Ask) {
				t.Errorf("%s: got %+v, want a vol of %.5f", smile.Expiry, q, w.vol(q.Strike))
			}
		}
	}
}

func shiftMarket(q *schemas.OptionQuote, by float64) { q.Bid, q.Ask = new(*q.Bid+by), new(*q.Ask+by) }

// fates returns each quote's reason, which is empty if it was kept. It fails unless each has exactly one fate.
func fates(t interface{ Fatalf(string, ...any) }, chain *market.Chain, quotes int) []schemas.Reason {
	reasons, seen := make([]schemas.Reason, quotes), make([]int, quotes)
	for _, smile := range chain.Smiles {
		for _, q := range smile.Quotes {
			seen[q.Index]++
		}
	}
	for _, dropped := range chain.Dropped {
		seen[dropped.Index]++
		reasons[dropped.Index] = dropped.Reason
	}
	for index, count := range seen {
		if count != 1 {
			t.Fatalf("quote %d is accounted for %d times", index, count)
		}
	}
	return reasons
}

func wantFlags(t *testing.T, chain *market.Chain, want ...schemas.Flag) {
	t.Helper()
	if !slices.Equal(chain.Flags, want) {
		t.Errorf("got the flags %v, want %v", chain.Flags, want)
	}
}
