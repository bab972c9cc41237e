package search_test

import (
	"math"
	"slices"
	"testing"

	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/schemas"
)

func mustFitLine(t *testing.T, l line, request search.Request) search.Estimate {
	t.Helper()
	if request.Parameters == nil {
		request.Parameters = lineParameters()
	}
	estimate, err := search.LeastSquares(t.Context(), l, request)
	if err != nil {
		t.Fatal(err)
	}
	return estimate
}

// slopes writes the sum of the two slopes, and then the first alone.
func slopes(dst, p []float64) { dst[0], dst[1] = p[1]+p[2], p[1] }

func TestABandWidensOnlyAlongWhatTheDataLeaveOpen(t *testing.T) {
	for name, fitter := range fitters {
		parameters := lineParameters()
		parameters[1].Log, parameters[1].Upper, parameters[2].Lower, parameters[2].Upper = false, 3, -1, 3
		estimate, err := fitter(t.Context(), noisyLine(50, 0.1, 1), search.Request{Parameters: parameters})
		if err != nil {
			t.Fatal(err)
		}
		low, high := estimate.Uncertainty.Band(2, slopes)
		if sum := high[0] - low[0]; !(sum > 0.15 && sum < 0.18) {
			t.Errorf("%s: the band of the sum is %g wide, want about 3.3 errors of 0.05", name, sum)
		}
		if math.Abs(low[1]-0.01) > 1e-9 || math.Abs(high[1]-3) > 1e-9 || *estimate.Uncertainty.Condition() < 1e4 {
			t.Errorf("%s: one slope has the band %g to %g, want its bounds; the condition number is %g",
				name, low[1], high[1], *estimate.Uncertainty.Condition())
		}
	}
}

func TestDefaultBandsHoldTheirProbabilities(t *testing.T) {
	estimate := mustFitLine(t, noisyLine(20, 0.5, 1), search.Request{})
	pds := func(dst, p []float64) {
		copy(dst, []float64{0, math.Exp(-30 * p[1]), math.Exp(-p[1]), -math.Expm1(-8 * p[1]), 1})
	}
	values, rows := make([]float64, 5), make([]schemas.DefaultProbability, 5)
	pds(values, estimate.Values)
	for i := range rows {
		rows[i].PD = values[i]
	}
	estimate.Uncertainty.BandDefaults(rows, pds)
	for i, row := range rows {
		certain := i == 0 || i == len(rows)-1
		if low, high := *row.PDLow, *row.PDHigh; low < 0 || high > 1 || certain != (low == high) || low > row.PD || high < row.PD {
			t.Errorf("%g has the band %g to %g", row.PD, low, high)
		}
	}
}

func TestAnExactFitHasErrorsOnlyFromWidths(t *testing.T) {
	l := line{x: []float64{0, 1}, y: []float64{1, 3}}
	if bare := mustFitLine(t, l, search.Request{}); bare.Uncertainty.Known() || bare.Uncertainty.Condition() == nil {
		t.Errorf("two points with no widths gave %+v", bare.Uncertainty)
	}
	got := *mustFitLine(t, l, search.Request{HalfWidths: []float64{0.03, 0.04}}).Parameters[1].StdError
	if want := search.WidthError(0.05); math.Abs(got/want-1) > 1e-3 {
		t.Errorf("the slope's error is %g, want %g", got, want)
	}
}

func TestMoreQuotesAlongTheSameMisfitDoNotShrinkTheErrors(t *testing.T) {
	slopeError := func(points int) float64 {
		l := noisyLine(points, 0, 1)
		for i, x := range l.x {
			l.y[i] += 0.1 * math.Sin(12*x)
		}
		return *mustFitLine(t, l, search.Request{}).Parameters[1].StdError
	}
	if few, many := slopeError(100), slopeError(10_000); many < 0.9*few {
		t.Errorf("the error fell from %g to %g", few, many)
	}
}

func TestAPopulationsBandTakesInWhatFitsWithinBidAndAsk(t *testing.T) {
	const half = 0.2
	l := noisyLine(30, 0, 1)
	width := func(method schemas.Method) float64 {
		request := search.Request{Method: method, Seed: 1, HalfWidths: slices.Repeat([]float64{half}, l.Len())}
		low, high := mustFitLine(t, l, request).Uncertainty.Band(2, slopes)
		return high[0] - low[0]
	}
	// The slopes that pass through every quote span 4 half widths over the range of x.
	whole := 4 * half / (l.x[l.Len()-1] - l.x[0])
	if local, population := width(schemas.MethodLeastSquares), width(schemas.MethodEvolutionary); population < 1.2*local || population > whole {
		t.Errorf("the band is %g wide; want over %g, and at most %g", population, local, whole)
	}
}

func TestAPullNeverCostsMoreThanItsShare(t *testing.T) {
	const share = 0.02
	l := noisyLine(50, 0.1, 1)
	for name, c := range map[string]struct {
		fitter  string
		huberAt float64
	}{"squares": {"LeastSquares", 0}, "Huber": {"LeastSquares", 0.02}, "likelihood": {"Likelihood", 0}} {
		fitTo := func(pull *search.Pull) search.Estimate {
			estimate, err := fitters[c.fitter](t.Context(), l, search.Request{Parameters: lineParameters(), HuberAt: c.huberAt, Pull: pull})
			if err != nil || !estimate.Converged {
				t.Fatalf("%s: got %+v, %v", name, estimate, err)
			}
			return estimate
		}
		free := fitTo(nil)
		budget := share * (2 + share) * map[string]float64{"LeastSquares": free.Objective, "Likelihood": 1}[c.fitter]
		for _, gap := range []float64{0.001, 0.01, 0.03, 0.1, 0.3, 1, 5} {
			pulled := fitTo(&search.Pull{Toward: []float64{free.Values[0], free.Values[1] + gap, 0}, Share: share})
			cost, undone := math.Abs(pulled.Objective-free.Objective), (pulled.Values[1]-free.Values[1])/gap
			if cost > budget || undone <= 0 || gap < 0.002 && undone < 0.9 || gap >= 1 && undone > 0.3 {
				t.Errorf("%s: of a move of %g, the share %g is undone, for %g of the budget", name, gap, undone, cost/budget)
			}
		}
	}
}
