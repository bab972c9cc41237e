package optimize_test

import (
	"errors"
	"math"
	"testing"

	"github.com/recal/recal/optimize"
)

var rootCases = []struct {
	name         string
	f, slope     func(float64) float64
	lo, hi, want float64
	maxCalls     int
}{
	{"cubic", func(x float64) float64 { return x*x*x - 2 }, func(x float64) float64 { return 3 * x * x }, 0, 5, math.Cbrt(2), 16},
	{"falling", math.Cos, func(x float64) float64 { return -math.Sin(x) }, 0, 3, math.Pi / 2, 12},
	{"infinite end", math.Log, func(x float64) float64 { return 1 / x }, 0, 50, 1, 20},
	{"root on an end", math.Sin, math.Cos, 0, 1, 0, 2},
	{"tiny root", func(x float64) float64 { return x - 1e-200 }, func(float64) float64 { return 1 }, 0, 1, 1e-200, 8},
	{"jump", func(x float64) float64 { return math.Copysign(1, x-0.3) }, func(float64) float64 { return 0 }, 0, 1, 0.3, 60},
}

func TestRootFindersReachMachinePrecisionInFewCalls(t *testing.T) {
	for _, c := range rootCases {
		calls := 0
		f := func(x float64) float64 {
			if calls++; x < c.lo || x > c.hi {
				t.Errorf("%s: evaluated at %g", c.name, x)
			}
			return c.f(x)
		}
		check := func(got float64, err error) {
			t.Helper()
			if err != nil || math.Abs(got-c.want) > 1e-15*c.want || calls > c.maxCalls {
				t.Errorf("%s: got %v, %v in %d calls; want %v in %d", c.name, got, err, calls, c.want, c.maxCalls)
			}
			calls = 0
		}
		check(optimize.Brent(f, c.lo, c.hi, 0))
		check(optimize.Newton(func(x float64) (float64, float64) { return f(x), c.slope(x) }, 0.9, c.lo, c.hi, 0))
	}
}

func TestRootFindersSayWhyThereIsNoRoot(t *testing.T) {
	hole := func(x float64) float64 { return x * math.Sqrt(x*x-0.25) }
	for _, c := range []struct {
		f      func(float64) float64
		lo, hi float64
		want   error
	}{
		{math.Exp, 0, 1, optimize.ErrNoBracket},
		{math.Log, -1, 2, optimize.ErrNotFinite},
		{hole, -1, 1, optimize.ErrNotFinite},
		{math.Sin, 1, -1, optimize.ErrInvalid},
		{math.Sin, -1, math.Inf(1), optimize.ErrInvalid},
	} {
		_, brent := optimize.Brent(c.f, c.lo, c.hi, 0)
		_, newton := optimize.Newton(func(x float64) (float64, float64) { return c.f(x), 1 }, 0, c.lo, c.hi, 0)
		if !errors.Is(brent, c.want) || !errors.Is(newton, c.want) {
			t.Errorf("[%g, %g]: got %v and %v, want %v", c.lo, c.hi, brent, newton, c.want)
		}
	}
}

func TestBracketGrowsEitherWayAndStopsAtItsLimit(t *testing.T) {
	for _, root := range []float64{1e6, -1e6} {
		f := func(x float64) float64 { return x - root }
		if lo, hi, err := optimize.Bracket(f, 0, 1, root*math.Inf(1)); err != nil || lo > root || hi < root {
			t.Errorf("got [%g, %g], %v; want a bracket of %g", lo, hi, err, root)
		}
		for _, limit := range []float64{root / 2, -root * math.Inf(1)} {
			if _, _, err := optimize.Bracket(f, 0, 1, limit); !errors.Is(err, optimize.ErrNoBracket) {
				t.Errorf("limit %g: got %v, want no bracket", limit, err)
			}
		}
	}
}

func TestMinimizeScalar(t *testing.T) {
	for _, c := range []struct {
		name                string
		f                   func(float64) float64
		guess, lo, hi, want float64
	}{
		{"smooth", math.Cos, 1, 0, 6, math.Pi},
		{"kink", func(x float64) float64 { return math.Abs(x - 2) }, 0, -5, 5, 2},
		{"on a bound", math.Sqrt, 0.5, 0, 1, 0},
		{"NaN at the guess", func(x float64) float64 { return (x-1)*(x-1) + 0*math.Sqrt(x) }, -3, -5, 5, 1},
	} {
		x, value, err := optimize.MinimizeScalar(func(x float64) float64 {
			if x < c.lo || x > c.hi {
				t.Errorf("%s: evaluated at %g", c.name, x)
			}
			return c.f(x)
		}, c.guess, c.lo, c.hi, 1e-9)
		if err != nil || math.Abs(x-c.want) > 1e-7*c.want || value != c.f(x) {
			t.Errorf("%s: got %v, %v, %v; want %v", c.name, x, value, err, c.want)
		}
	}
	if _, _, err := optimize.MinimizeScalar(math.Log, -1, -2, -1, 0); !errors.Is(err, optimize.ErrNotFinite) {
		t.Errorf("NaN everywhere: got %v", err)
	}
}

func TestScalarMethodsDoNotAllocate(t *testing.T) {
	allocations := testing.AllocsPerRun(10, func() {
		shift := 0.5
		f := func(x float64) float64 { return math.Cos(x) + shift }
		lo, hi, _ := optimize.Bracket(f, 0, 0.1, 4)
		_, _ = optimize.Brent(f, lo, hi, 0)
		_, _ = optimize.Newton(func(x float64) (float64, float64) { return f(x), -math.Sin(x) }, lo, lo, hi, 0)
		_, _, _ = optimize.MinimizeScalar(f, 1, 0, 6, 0)
	})
	if allocations != 0 {
		t.Errorf("got %v allocations", allocations)
	}
}
