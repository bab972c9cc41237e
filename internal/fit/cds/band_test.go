package cds

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models/process"
	"github.com/recal/recal/schemas"
)

var bandTenors = []schemas.Tenor{"1Y", "2Y", "3Y", "5Y", "7Y", "10Y"}

// twoWay quotes spreads with a bid and an ask. With a coupon they are quoted spreads, and otherwise par.
func twoWay(spreads []float64, half, coupon float64) *target.Request {
	var quotes []schemas.CDSQuote
	for i, spread := range spreads {
		q := par(bandTenors[i], spread)
		if coupon > 0 {
			q = quoted(bandTenors[i], spread, coupon)
		}
		q.BidBP, q.AskBP = new(spread-half), new(spread+half)
		quotes = append(quotes, q)
	}
	return requestOn(trade, quotes...)
}

func TestHazardErrorsAreThoseOfBootstrappingAgain(t *testing.T) {
	const half, step = 5, 1e-3
	for name, c := range map[string]struct {
		spreads []float64
		coupon  float64
	}{
		"rising":     {[]float64{40, 55, 75, 110, 135, 150}, 0},
		"inverted":   {[]float64{3000, 2600, 2350, 2050, 1900, 1800}, 0},
		"at coupons": {[]float64{300, 380, 450, 560, 610, 640}, 100},
	} {
		n, base := len(c.spreads), mustFit(t, twoWay(c.spreads, half, c.coupon))
		moves, rates, pds := mat.NewDense(n, n, nil), make([]float64, n), make([]float64, len(base.DefaultProbabilities))
		for j := range n {
			spreads := slices.Clone(c.spreads)
			spreads[j] += step
			bumped := mustFit(t, twoWay(spreads, half, c.coupon))
			for i := range rates {
				move := (bumped.Parameters[i].Value - base.Parameters[i].Value) / step
				rates[i] = math.Hypot(rates[i], move*search.WidthError(half))
				moves.Set(i, j, move/base.Parameters[i].Value)
			}
			for i := range pds {
				pds[i] = math.Hypot(pds[i], (bumped.DefaultProbabilities[i].PD-base.DefaultProbabilities[i].PD)/step*search.WidthError(half))
			}
		}
		near := func(what string, got, want, tolerance float64) {
			if !(math.Abs(got/want-1) < tolerance) {
				t.Errorf("%s: %s is %g, want %g", name, what, got, want)
			}
		}
		for i, want := range rates {
			near(base.Parameters[i].Name+"'s error", *base.Parameters[i].StdError, want, 0.03)
		}
		for i, row := range base.DefaultProbabilities {
			near("a band's width", *row.PDHigh-*row.PDLow, 2*search.Z90*pds[i], 0.03)
		}
		near("the condition number", *base.Condition, mat.Cond(moves, 2), 0.05)
	}
}

func TestACurveWithoutWidthsHasNoBandUnlessOneIsAssumed(t *testing.T) {
	request := mixedCurve()
	if outcome := mustFit(t, request); outcome.DefaultProbabilities[0].PDLow != nil || outcome.Parameters[0].StdError != nil || outcome.Condition == nil {
		t.Errorf("got %+v, want a condition number and no errors", outcome)
	}
	request.Settings.AssumedWidth = 0.05
	outcome := mustFit(t, request)
	if row := outcome.DefaultProbabilities[4]; !slices.Contains(outcome.Flags, flagAssumedWidth) || !(*row.PDLow < row.PD && row.PD < *row.PDHigh) {
		t.Errorf("got the flags %v and the band %g to %g", outcome.Flags, *row.PDLow, *row.PDHigh)
	}
}

func TestHazardBandsCoverQuotesAnywhereWithinTheirWidths(t *testing.T) {
	const half = 4
	exact := []float64{80, 100, 120, 150, 170, 185}
	truth, coverage, random := mustFit(t, twoWay(exact, half, 0)), testenv.Coverage{}, rand.New(rand.NewPCG(3, 3))
	for range 1000 {
		spreads := slices.Clone(exact)
		for i := range spreads {
			spreads[i] += half * (2*random.Float64() - 1)
		}
		outcome := mustFit(t, twoWay(spreads, half, 0))
		p, want := outcome.Parameters[3], truth.Parameters[3].Value
		coverage.Add(p.Name, p.Value-search.Z90**p.StdError, want, p.Value+search.Z90**p.StdError)
	}
	coverage.Check(t)
}

func TestAModelsBandsWidenWithTheQuotes(t *testing.T) {
	width := func(half float64) float64 {
		request := twoWay([]float64{200}, half, 0)
		request.Model, request.Parameters, request.Settings.Leverage = process.Merton{}, process.Merton{}.Spec().Parameters, new(0.5)
		row := mustFit(t, request).DefaultProbabilities[1]
		return *row.PDHigh - *row.PDLow
	}
	if narrow, wide := width(1), width(10); math.Abs(wide/narrow-10) > 0.1 {
		t.Errorf("the bands are %g and %g wide, for quotes ten times as wide", narrow, wide)
	}
}

// BenchmarkUncertainty compares a hazard fit with its own part that finds the errors, bands and condition number.
func BenchmarkUncertainty(b *testing.B) {
	request := twoWay([]float64{80, 100, 120, 150, 170, 185}, 4, 0)
	f := curveFit{settings: request.Settings, view: request.View, outcome: mustFit(b, request), roll: market.RollOn(trade), discount: request.View.Discount()}
	if err := f.selectQuotes(); err != nil {
		b.Fatal(err)
	}
	f.chooseRecovery()
	survival, _ := f.bootstrap()
	legs, _ := market.PriceCDS(f.discount, survival, f.maturities()...)
	b.Run("fit", func(b *testing.B) {
		for b.Loop() {
			mustFit(b, request)
		}
	})
	b.Run("part", func(b *testing.B) {
		for b.Loop() {
			f.bandHazards(survival.Forwards(), legs)
		}
	})
}
