package options

import (
	"math"
	"testing"
	"time"

	"github.com/recal/recal/internal/fit/surface"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models/process"
	"github.com/recal/recal/schemas"
)

var (
	today = schemas.NewDate(2025, time.May, 14)
	// truth is v0, kappa, theta, sigma and rho.
	truth = []float64{0.05, 2.5, 0.08, 0.7, -0.6}
)

const trueRate, trueYield = 0.04, 0.01

// trueSurface returns Heston's vols at eleven strikes for each expiry, on a spot of 100.
func trueSurface(tb testing.TB, days ...int) (points []schemas.SurfacePoint) {
	tb.Helper()
	for _, day := range days {
		years := float64(day) / 365
		one := surface.Smile{Years: years, Forward: 100 * math.Exp((trueRate-trueYield)*years)}
		for step := -5.0; step <= 5; step++ {
			one.Strikes, one.Vols = append(one.Strikes, 100*math.Exp(0.06*step*math.Sqrt(years))), append(one.Vols, 0.25)
		}
		vols, err := surface.New(process.Heston{}, []surface.Smile{one}).ModelVols(truth)
		if err != nil {
			tb.Fatal(err)
		}
		for i, vol := range vols {
			points = append(points, schemas.SurfacePoint{
				Stamp:       schemas.Stamp{Entity: "ACME", Date: today, Source: "acme.csv"},
				ExpiryYears: years, Strike: one.Strikes[i], Forward: one.Forward, Discount: math.Exp(-trueRate * years), ImpliedVol: vol,
			})
		}
	}
	return points
}

// trueChain quotes a call and then a put, two cents wide, at each point of the true surface.
func trueChain(tb testing.TB, days ...int) (quotes []schemas.OptionQuote) {
	tb.Helper()
	for _, p := range trueSurface(tb, days...) {
		for _, kind := range []schemas.OptionType{schemas.Call, schemas.Put} {
			price := market.European{Type: kind, Forward: p.Forward, Strike: p.Strike, Years: p.ExpiryYears, Discount: p.Discount}.Price(p.ImpliedVol)
			p.Line = int32(len(quotes) + 2)
			quotes = append(quotes, schemas.OptionQuote{
				Stamp: p.Stamp, Expiry: today + schemas.Date(math.Round(365*p.ExpiryYears)), Type: kind, Strike: p.Strike,
				Bid: new(price - 0.01), Ask: new(price + 0.01), Spot: new(100.0), Style: schemas.European,
			})
		}
	}
	return quotes
}

func hestonRequest(records schemas.Records) *target.Request {
	return &target.Request{
		Model: process.Heston{}, Parameters: process.Heston{}.Spec().Parameters, Settings: new(target.Defaults()),
		View: &target.View{Entity: "ACME", Date: today, Records: records},
	}
}

func mustFit(tb testing.TB, request *target.Request) *target.Outcome {
	tb.Helper()
	var outcome target.Outcome
	if err := (Target{}).Fit(tb.Context(), request, &outcome); err != nil {
		tb.Fatal(err)
	}
	return &outcome
}

func wantTruth(t *testing.T, outcome *target.Outcome, tolerance float64) {
	t.Helper()
	for i, want := range truth {
		if got := outcome.Parameters[i]; math.Abs(got.Value/want-1) > tolerance {
			t.Errorf("%s is %g, want %g", got.Name, got.Value, want)
		}
	}
}
