package market_test

import (
	"math"
	"slices"
	"testing"

	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

func quarterlyDividends() (dividends []market.Dividend) {
	for quarter := range 4 {
		dividends = append(dividends, market.Dividend{Date: chainDate + 20 + schemas.Date(91*quarter), Amount: 0.8})
	}
	return dividends
}

func TestParityRecoversForwardsAndDiscountsDespiteStaleQuotes(t *testing.T) {
	w := europeanWorld()
	quotes := w.quotes()
	for _, days := range w.days {
		for _, step := range []int{-1, -2, -3, -6} {
			shiftMarket(&quotes[w.callAt(days, step)], 1.5)
		}
	}
	chain := market.CleanChain(quotes, market.ChainSettings{})
	w.check(t, chain, 1e-9, 1e-9)
	wantFlags(t, chain, "implied_rate")
}

func TestShortExpiryBorrowsItsRateFromLongerOnes(t *testing.T) {
	w := europeanWorld()
	quotes := w.quotes()
	for step := -w.strikes; step < 0; step++ { // Within bid and ask, this tilt alone means a rate of 15%.
		q := &quotes[w.callAt(10, step)]
		shiftMarket(q, -0.006*(100-q.Strike))
	}
	smile := market.CleanChain(quotes, market.ChainSettings{}).Smiles[0]
	if rate := -math.Log(smile.Discount) / smile.Years; math.Abs(rate-w.rate) > 0.002 {
		t.Errorf("the ten-day rate is %g, want %g", rate, w.rate)
	}
}

func TestRateIsZeroAndFlaggedWhereParityCannotTellIt(t *testing.T) {
	w := europeanWorld()
	w.days, w.style = []int{2}, ""
	chain := market.CleanChain(w.quotes(), market.ChainSettings{})
	w.check(t, chain, 0.001, 0.001)
	wantFlags(t, chain, "style_assumed", "zero_rate")
}

func TestSpotIsImpliedWhereItIsMissingOrRuledOut(t *testing.T) {
	w := europeanWorld()
	for name, c := range map[string]struct {
		quoted  *float64
		want    float64
		implied bool
	}{"missing": {nil, 100, true}, "after hours": {new(103.0), 100, true}, "plausible": {new(100.2), 100.2, false}} {
		quotes := w.quotes()
		for i := range quotes {
			quotes[i].Spot = c.quoted
		}
		chain := market.CleanChain(quotes, market.ChainSettings{})
		if math.Abs(chain.Spot-c.want) > 0.05 || slices.Contains(chain.Flags, "implied_spot") != c.implied {
			t.Errorf("%s: got the spot %g and the flags %v", name, chain.Spot, chain.Flags)
		}
	}
}

func TestVendorForwardStandsUnlessParityContradictsIt(t *testing.T) {
	w := europeanWorld()
	w.days = []int{365}
	truth := w.forward(1)
	for vendor, want := range map[float64]float64{truth + 0.02: truth + 0.02, truth + 3: truth} {
		quotes := w.quotes()
		for i := range quotes {
			quotes[i].Forward = &vendor
		}
		if got := market.CleanChain(quotes, market.ChainSettings{}).Smiles[0].Forward; math.Abs(got-want) > 1e-9 {
			t.Errorf("the vendor's %g gave %g, want %g", vendor, got, want)
		}
	}
}

func TestExpiryWithoutPairsTakesItsNeighboursYield(t *testing.T) {
	w := europeanWorld()
	quotes := slices.DeleteFunc(w.quotes(), func(q schemas.OptionQuote) bool {
		return q.Type == schemas.Put && slices.Contains([]schemas.Date{10, 91, 300}, q.Expiry-chainDate)
	})
	chain := market.CleanChain(quotes, market.ChainSettings{})
	w.check(t, chain, 1e-9, 1e-9)
	wantFlags(t, chain, "forward_interpolated", "implied_rate")
}

func TestCallsAloneNeedARateAndAYield(t *testing.T) {
	w := europeanWorld()
	calls := slices.DeleteFunc(w.quotes(), func(q schemas.OptionQuote) bool { return q.Type == schemas.Put })
	rates := market.FlatCurve(chainDate, w.rate)
	for _, settings := range []market.ChainSettings{{}, {Rates: rates}, {DividendYield: &w.yield}} {
		if got := slices.Compact(fates(t, market.CleanChain(calls, settings), len(calls))); !slices.Equal(got, []schemas.Reason{market.DropNoForward}) {
			t.Errorf("got the reasons %q", got)
		}
	}
	settings := market.ChainSettings{Rates: rates, DividendYield: &w.yield}
	chain := market.CleanChain(calls, settings)
	w.check(t, chain, 1e-9, 1e-9)
	wantFlags(t, chain, "forward_from_spot", "in_the_money_used")

	settings.Moneyness = market.MoneynessOut
	wantFlags(t, market.CleanChain(calls, settings), "forward_from_spot")
}

func TestCallUnderItsFloorIsDroppedAndTheRestKept(t *testing.T) {
	quote := func(strike, price float64) schemas.OptionQuote {
		return schemas.OptionQuote{
			Stamp: schemas.Stamp{Date: chainDate}, Expiry: chainDate + 365, Type: schemas.Call,
			Strike: strike, Bid: &price, Ask: &price, Forward: new(100.0),
		}
	}
	quotes := []schemas.OptionQuote{quote(60, 39.10), quote(90, 13.3), quote(110, 4.2)}
	chain := market.CleanChain(quotes, market.ChainSettings{Rates: market.FlatCurve(chainDate, -math.Log(0.98))})
	if got := fates(t, chain, 3); !slices.Equal(got, []schemas.Reason{market.DropNoImpliedVol, "", ""}) {
		t.Errorf("got the reasons %q", got)
	}
}

func TestEarlyExercisePremiumIsRemoved(t *testing.T) {
	w := chainWorld{style: schemas.American, rate: 0.06, skew: -0.1, days: []int{10, 91, 365, 730}, strikes: 8}
	rates := market.FlatCurve(chainDate, w.rate)
	t.Run("with the rate from the forwards", func(t *testing.T) {
		chain := market.CleanChain(w.quotes(), market.ChainSettings{})
		w.check(t, chain, 0.03, 5e-4)
		wantFlags(t, chain, "early_exercise_removed", "implied_yield", "rate_from_carry")
	})
	for name, yield := range map[string]float64{"with an unknown yield": 0.02, "with a dear borrow": 0.09} {
		t.Run(name, func(t *testing.T) {
			w := w
			w.yield = yield
			w.check(t, market.CleanChain(w.quotes(), market.ChainSettings{Rates: rates}), 0.03, 5e-4)
		})
	}
	t.Run("unless the style is overridden", func(t *testing.T) {
		chain := market.CleanChain(w.quotes(), market.ChainSettings{Rates: rates, Style: schemas.European})
		if got := chain.Smiles[3].Forward; got > w.forward(2)-1 {
			t.Errorf("the premiums should drag the forward from %g, but it is %g", w.forward(2), got)
		}
	})
}

// Black's vol is not the vol of a share that drops by cash, so the forwards are what is checked against the truth.
func TestCashDividendsGiveTheTrueForwardsAndASmoothSmile(t *testing.T) {
	w := chainWorld{style: schemas.American, rate: 0.05, dividends: quarterlyDividends(), days: []int{10, 22, 91, 365}, strikes: 8}
	chain := market.CleanChain(w.quotes(), market.ChainSettings{Rates: market.FlatCurve(chainDate, w.rate), Dividends: w.dividends})
	w.check(t, chain, 0.03, 0.006)
	wantFlags(t, chain, "early_exercise_removed")
	for _, smile := range chain.Smiles {
		for i, q := range smile.Quotes[1:] {
			if step := q.Mid - smile.Quotes[i].Mid; math.Abs(step) > 1e-3 {
				t.Errorf("%s: the vol steps by %g at strike %g", smile.Expiry, step, q.Strike)
			}
		}
	}
}
