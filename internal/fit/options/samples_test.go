package options

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

// sampleRequest reads vendor samples into one view, with the default settings. The date is for files that have none.
func sampleRequest(tb testing.TB, date *schemas.Date, names ...string) *target.Request {
	tb.Helper()
	request := hestonRequest(schemas.Records{})
	view := request.View
	for _, name := range names {
		source, err := feeds.Read(tb.Context(), testenv.Sample(tb, name), feeds.Options{Date: date}, func(chunk *feeds.Chunk) error {
			view.Options, view.VolSurface = append(view.Options, chunk.Options...), append(view.VolSurface, chunk.VolSurface...)
			return nil
		})
		if err != nil || source.Error != "" {
			tb.Fatal(err, source.Error)
		}
	}
	if len(view.Options) > 0 {
		var err error
		view.Date = view.Options[0].Date
		if view.Session, err = market.NewSession(view.Options[0].Zone, ""); err != nil {
			tb.Fatal(err)
		}
	}
	return request
}

const spxSample = "data/options/cboe_quotedata_SPX_2018-10-15.csv"

func TestEveryCBOESampleGivesAFitWithoutDoubt(t *testing.T) {
	paths, err := filepath.Glob(filepath.Join(testenv.Sample(t, "data/options"), "cboe_quotedata_*"))
	if err != nil || len(paths) == 0 {
		t.Fatal("no samples", err)
	}
	for _, path := range paths {
		name := "data/options/" + filepath.Base(path)
		request := sampleRequest(t, nil, name)
		outcome := mustFit(t, request)
		if len(outcome.Doubts) > 0 || outcome.Observations+len(outcome.Rejects) != len(request.View.Options) {
			t.Errorf("%s: got %d quotes, %d rejects and the doubts %q", name, outcome.Observations, len(outcome.Rejects), outcome.Doubts)
		}
		if got := target.RMSE(outcome.Residuals); name == spxSample && (outcome.Observations <= 2000 || got >= 0.013) {
			t.Errorf("%s: the error is %g on %d quotes", name, got, outcome.Observations)
		}
	}
}

// The surface was made from the same file by a separate script, with a flat rate of 2.6%.
func TestSPXChainAgreesWithAnIndependentSurface(t *testing.T) {
	request := sampleRequest(t, nil, spxSample)
	request.View.Rates = []*market.Curve{market.FlatCurve(request.View.Date, 0.026)}
	chain := market.CleanChain(request.View.Options, chainSettings(request.View, request.Settings))
	points, matched := sampleRequest(t, &today, "peers/spx-2018-10-15.csv").View.VolSurface, 0
	for _, p := range points {
		i := slices.IndexFunc(chain.Smiles, func(s market.Smile) bool { return math.Abs(s.Years-p.ExpiryYears) < 1e-9 })
		if i < 0 { // The script takes morning fixings for afternoon ones.
			continue
		}
		one := chain.Smiles[i]
		if j := slices.IndexFunc(one.Quotes, func(q market.VolQuote) bool { return q.Strike == p.Strike }); j >= 0 {
			matched++
			if q := one.Quotes[j]; math.Abs(one.Forward/p.Forward-1) > 1e-4 || p.ImpliedVol < q.Bid || p.ImpliedVol > q.Ask {
				t.Fatalf("got %+v at the forward %g, want %+v", q, one.Forward, p)
			}
		}
	}
	if matched < len(points)*3/4 {
		t.Errorf("only %d of %d points are in the chain", matched, len(points))
	}
}

func TestAmericanCallsAndPutsAgreeAtTheMoney(t *testing.T) {
	for _, name := range []string{
		"cboe_quotedata_AAPL_2019-08-25.dat", "cboe_quotedata_AMD_2023-08-20.csv",
		"cboe_quotedata_TSLA_2023-11-10_french_locale.csv", "ivolatility_AAPL_2014-08-07.csv",
	} {
		t.Run(name, func(t *testing.T) { checkAgreement(t, sampleRequest(t, nil, "data/options/"+name)) })
	}
	t.Run("yahoo_web_JPM", func(t *testing.T) {
		const stem = "data/options/yahoo_web_JPM_2020-02-26"
		saved, err := schemas.ParseDate("2020-02-26")
		if err != nil {
			t.Fatal(err)
		}
		checkAgreement(t, sampleRequest(t, &saved, stem+"_calls.csv", stem+"_puts.csv"))
	})
}

// checkAgreement takes each expiry's nearest strike to the forward that has a usable call and put, and implies
// American vols from their raw prices.
func checkAgreement(t *testing.T, request *target.Request) {
	t.Helper()
	quotes := request.View.Options
	chain := market.CleanChain(quotes, chainSettings(request.View, request.Settings))
	compared := 0
	for _, one := range chain.Smiles {
		rate := -math.Log(one.Discount) / one.Years
		vols := func(q *schemas.OptionQuote) (bid, ask float64) {
			option := market.American{
				Type: q.Type, Spot: chain.Spot, Strike: q.Strike, Years: one.Years,
				Rate: rate, Yield: rate - math.Log(one.Forward/chain.Spot)/one.Years,
			}
			bid, _ = option.ImpliedVol(*q.Bid) // A bid with no vol is below every vol.
			ask, _ = option.ImpliedVol(*q.Ask)
			return bid, ask
		}
		kept, twin := nearestPair(quotes, chain, one)
		if kept == nil {
			continue
		}
		compared++
		bid, ask := vols(kept)
		if twinBid, twinAsk := vols(twin); twinBid > ask || twinAsk < bid {
			t.Errorf("%s is %.4f to %.4f, and the %s %.4f to %.4f", contractName(kept), bid, ask, twin.Type, twinBid, twinAsk)
		}
	}
	if compared < max(len(chain.Smiles)*3/4, 1) {
		t.Errorf("only %d of %d expiries could be compared", compared, len(chain.Smiles))
	}
}

func nearestPair(quotes []schemas.OptionQuote, chain *market.Chain, one market.Smile) (kept, twin *schemas.OptionQuote) {
	for _, dropped := range chain.Dropped {
		q := &quotes[dropped.Index]
		if dropped.Reason != market.DropInTheMoney || q.Expiry != one.Expiry ||
			twin != nil && math.Abs(q.Strike-one.Forward) >= math.Abs(twin.Strike-one.Forward) {
			continue
		}
		if i := slices.IndexFunc(one.Quotes, func(v market.VolQuote) bool { return v.Strike == q.Strike }); i >= 0 {
			kept, twin = &quotes[one.Quotes[i].Index], q
		}
	}
	return kept, twin
}

func BenchmarkSPXSample(b *testing.B) {
	request := sampleRequest(b, nil, spxSample)
	b.Run("clean", func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			cleanChain(request.View, request.Settings)
		}
	})
	b.Run("clean_and_fit", func(b *testing.B) {
		for b.Loop() {
			mustFit(b, request)
		}
	})
}
