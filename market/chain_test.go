package market_test

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

func ExampleCleanChain() {
	today := schemas.NewDate(2025, time.May, 14)
	quote := func(kind schemas.OptionType, strike, bid, ask float64) schemas.OptionQuote {
		return schemas.OptionQuote{
			Stamp: schemas.Stamp{Date: today}, Expiry: today + 365, Style: schemas.European,
			Type: kind, Strike: strike, Bid: &bid, Ask: &ask,
		}
	}
	chain := market.CleanChain([]schemas.OptionQuote{
		quote(schemas.Call, 100, 8.6, 8.8), quote(schemas.Put, 100, 6.7, 6.9),
		quote(schemas.Call, 120, 2.2, 2.4), quote(schemas.Call, 200, 0, 0.05),
	}, market.ChainSettings{Rates: market.FlatCurve(today, 0.04)})

	smile := chain.Smiles[0]
	fmt.Printf("forward %.2f\n", smile.Forward)
	for _, q := range smile.Quotes {
		fmt.Printf("strike %g: vol %.3f\n", q.Strike, q.Mid)
	}
	fmt.Println(chain.Dropped)
	// Output:
	// forward 101.98
	// strike 100: vol 0.200
	// strike 120: vol 0.194
	// [{0 in_the_money} {3 zero_bid}]
}

func TestEachFaultDropsItsOwnQuoteAndNoOther(t *testing.T) {
	w := europeanWorld()
	settings := market.ChainSettings{MinDays: 7, MinDelta: 0.02, MaxWidth: 0.5, StaleDays: 3}
	traded := func() []schemas.OptionQuote {
		quotes := w.quotes()
		for i := range quotes {
			quotes[i].LastTrade = new(chainDate)
		}
		return quotes
	}
	clean := fates(t, market.CleanChain(traded(), settings), len(traded()))
	type quote = schemas.OptionQuote
	for _, c := range []struct {
		name  string
		step  int
		spoil func(q *quote)
		want  schemas.Reason
	}{
		{"negative strike", 3, func(q *quote) { q.Strike = -1 }, market.DropInvalid},
		{"bad clock", 3, func(q *quote) { q.ExpiryTime = "noon" }, market.DropInvalid},
		{"fixed at this close", 3, func(q *quote) { q.Expiry = chainDate }, market.DropExpired},
		{"six days", 3, func(q *quote) { q.Expiry = chainDate + 6 }, market.DropTooShort},
		{"no ask", 3, func(q *quote) { q.Ask = nil }, market.DropOneSided},
		{"zero bid", 3, func(q *quote) { q.Bid = new(0.0) }, market.DropZeroBid},
		{"crossed", 3, func(q *quote) { q.Bid, q.Ask = q.Ask, q.Bid }, market.DropCrossed},
		{"four weekdays old", 3, func(q *quote) { q.LastTrade = new(chainDate - 6) }, market.DropStale},
		{"three weekdays old", 3, func(q *quote) { q.LastTrade = new(chainDate - 5) }, ""},
		{"far past the last forward", 3, func(q *quote) { q.Expiry = chainDate + 800 }, market.DropNoForward},
		{"over the forward", 3, func(q *quote) { shiftMarket(q, 100) }, market.DropNoImpliedVol},
		{"remote strike", 8, func(q *quote) { q.Strike, q.Bid, q.Ask = 170, new(0.001), new(0.002) }, market.DropSmallDelta},
		{"wide", 3, func(q *quote) { q.Bid, q.Ask = new(0.05), new(5.0) }, market.DropTooWide},
		{"rich butterfly", 3, func(q *quote) { shiftMarket(q, 0.25) }, market.DropStrikeArbitrage},
		{"cheap butterfly", 3, func(q *quote) { shiftMarket(q, -0.4) }, market.DropStrikeArbitrage},
		{"rising call", 8, func(q *quote) { shiftMarket(q, 0.2) }, market.DropStrikeArbitrage},
		{"stale in the money", -3, func(q *quote) { q.Bid, q.Ask = new(0.01), new(0.02) }, market.DropStrikeArbitrage},
		{"crooked at mid alone", 3, func(q *quote) { q.Ask = new(*q.Ask + 0.6) }, ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			quotes, want, index := traded(), slices.Clone(clean), w.callAt(91, c.step)
			c.spoil(&quotes[index])
			want[index] = c.want
			for i, got := range fates(t, market.CleanChain(quotes, settings), len(quotes)) {
				if got != want[i] {
					t.Errorf("quote %d (the spoilt one is %d) got %q, want %q", i, index, got, want[i])
				}
			}
		})
	}
}

func TestCalendarArbitrageDropsTheLoneOffender(t *testing.T) {
	w := europeanWorld()
	for name, c := range map[string]struct {
		days int
		vol  float64
	}{"too cheap after": {200, 0.15}, "too dear before": {170, 0.32}} {
		quotes := w.quotes()
		lone := quotes[w.callAt(182, 3)]
		price := w.price(schemas.Call, lone.Strike, float64(c.days)/365, c.vol)
		lone.Expiry, lone.Bid, lone.Ask = chainDate+schemas.Date(c.days), new(price-0.01), new(price+0.01)
		got := fates(t, market.CleanChain(append(quotes, lone), market.ChainSettings{}), len(quotes)+1)
		if first := slices.Index(got, market.DropCalendarArbitrage); first != len(quotes) {
			t.Errorf("%s: quote %d was dropped first, want %d alone", name, first, len(quotes))
		}
	}
}

func TestRepeatedContractsLeaveAtMostOne(t *testing.T) {
	w := europeanWorld()
	type quote = schemas.OptionQuote
	for name, c := range map[string]struct {
		change func(q *quote)
		want   [2]schemas.Reason
	}{
		"identical":   {func(q *quote) { q.Line = 999 }, [2]schemas.Reason{"", market.DropDuplicate}},
		"tighter":     {func(q *quote) { q.Bid = new(*q.Bid + 0.001) }, [2]schemas.Reason{market.DropDuplicate, ""}},
		"conflicting": {func(q *quote) { shiftMarket(q, 1) }, [2]schemas.Reason{market.DropConflicting, market.DropConflicting}},
		"other root":  {func(q *quote) { shiftMarket(q, 1); q.Root = "ACME1" }, [2]schemas.Reason{"", market.DropDuplicate}},
		"earlier": {
			func(q *quote) { shiftMarket(q, 1); q.Time = new(market.Session{}.At(chainDate, time.Hour)) },
			[2]schemas.Reason{"", market.DropDuplicate},
		},
	} {
		quotes, index := w.quotes(), w.callAt(91, 3)
		repeat := quotes[index]
		c.change(&repeat)
		all := fates(t, market.CleanChain(append(quotes, repeat), market.ChainSettings{}), len(quotes)+1)
		if got := [2]schemas.Reason{all[index], all[len(quotes)]}; got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestTimeToExpiryRunsFromTheQuotesToTheFixing(t *testing.T) {
	session, err := market.NewSession(schemas.NewYork, "")
	if err != nil {
		t.Fatal(err)
	}
	friday := schemas.NewDate(2025, time.March, 7) // The clocks go forward on the 9th.
	for name, c := range map[string]struct {
		stamp *time.Time
		days  float64
	}{
		"date only":   {nil, 14},
		"after hours": {new(session.At(friday, 20*time.Hour)), 14},
		"weekend":     {new(session.At(friday+2, 10*time.Hour)), 14},
		"morning":     {new(session.At(friday, 10*time.Hour)), 14.25},
	} {
		afternoon := schemas.OptionQuote{
			Stamp: schemas.Stamp{Date: friday, Time: c.stamp}, Expiry: friday + 14,
			Type: schemas.Call, Strike: 100, Bid: new(2.0), Ask: new(2.1), Forward: new(100.0),
		}
		morning := afternoon
		morning.ExpiryTime = "09:30"
		smiles := market.CleanChain([]schemas.OptionQuote{afternoon, morning}, market.ChainSettings{Session: session}).Smiles
		if len(smiles) != 2 || math.Abs(365*smiles[0].Years-(c.days-6.5/24)) > 1e-12 || smiles[1].Years != c.days/365 {
			t.Errorf("%s: got %+v, want %g days and 6.5 hours fewer", name, smiles, c.days)
		}
	}
}

func TestAnyChainIsAccountedForInAnyOrder(t *testing.T) {
	odd := []float64{0, -1, 1e-300, 0.01, 3, 100, 1e9, 1e300, math.Inf(1), math.NaN()}
	w := europeanWorld()
	w.strikes = 2
	testenv.Check(t, func(t *rapid.T) {
		quotes := w.quotes()
		for range rapid.IntRange(0, 60).Draw(t, "faults") {
			q := &quotes[rapid.IntRange(0, len(quotes)-1).Draw(t, "index")]
			value := rapid.SampledFrom(odd).Draw(t, "value")
			rapid.SampledFrom([]func(){
				func() { q.Strike = value }, func() { q.Bid = &value }, func() { q.Ask = &value }, func() { shiftMarket(q, value) },
				func() { q.Spot = &value }, func() { q.Forward = &value }, func() { q.Expiry -= 9 }, func() { q.Type = schemas.Put },
			}).Draw(t, "fault")()
		}
		settings := market.ChainSettings{
			Style:     rapid.SampledFrom([]schemas.Style{schemas.European, schemas.American}).Draw(t, "style"),
			Rates:     rapid.SampledFrom([]*market.Curve{nil, market.FlatCurve(chainDate, 0.04)}).Draw(t, "rates"),
			Dividends: []market.Dividend{{Date: chainDate + 20, Amount: rapid.SampledFrom(odd).Draw(t, "dividend")}},
			Moneyness: market.MoneynessEither, MinDays: 7,
		}
		chain := market.CleanChain(quotes, settings)
		want := fates(t, chain, len(quotes))
		for _, smile := range chain.Smiles {
			for _, q := range smile.Quotes {
				if sum := smile.Forward + smile.Discount + q.Ask + chain.Spot; !(q.Bid > 0) || math.IsNaN(sum-sum) {
					t.Fatalf("kept %+v at the forward %g and the spot %g", q, smile.Forward, chain.Spot)
				}
			}
		}
		slices.Reverse(quotes)
		got := fates(t, market.CleanChain(quotes, settings), len(quotes))
		if slices.Reverse(got); !slices.Equal(got, want) {
			t.Errorf("reversed, the reasons are %q, not %q", got, want)
		}
	})
}

func BenchmarkCleanChain(b *testing.B) {
	index := europeanWorld()
	index.days, index.strikes = nil, 100
	for week := range 35 {
		index.days = append(index.days, 7+7*week)
	}
	name := chainWorld{style: schemas.American, rate: 0.04, yield: 0.015, skew: -0.1, days: []int{30, 60, 91, 182, 365}, strikes: 7}
	payer := name
	payer.yield, payer.dividends = 0, quarterlyDividends()
	for label, w := range map[string]chainWorld{"index": index, "american": name, "american_cash": payer} {
		quotes := w.quotes()
		settings := market.ChainSettings{Dividends: w.dividends, MinDays: 7, MinDelta: 0.02}
		if w.style == schemas.American {
			settings.Rates = market.FlatCurve(chainDate, w.rate)
		}
		b.Run(label, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				market.CleanChain(quotes, settings)
			}
			b.ReportMetric(float64(len(quotes)), "quotes")
		})
	}
}
