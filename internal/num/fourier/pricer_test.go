package fourier

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/recal/recal/internal/num/formula"
)

var (
	expiries   = []float64{1.0 / 365, 0.05, 1, 8}
	logStrikes = []float64{-1.2, -0.3, -0.02, 0, 0.01, 0.25, 0.7}
)

func forEachMixture(t *testing.T, check func(t *testing.T, pr *Pricer, m mixture, years float64)) {
	for name, m := range mixtures {
		t.Run(name, func(t *testing.T) {
			pr := New(m.cumulant, len(m.p))
			for _, years := range expiries {
				check(t, pr, m, years)
			}
		})
	}
}

func TestTimeValuesMeetTheirTolerance(t *testing.T) {
	forEachMixture(t, func(t *testing.T, pr *Pricer, m mixture, years float64) {
		var want []float64
		for _, k := range logStrikes {
			want = append(want, m.timeValue(k, years))
		}
		for _, tolerance := range []float64{1e-5, 1e-7, 1e-9, MinTolerance} {
			got := Columns(1, len(want))
			if err := pr.TimeValues(got, NewExpiry(years, logStrikes), m.p, tolerance); err != nil {
				t.Fatalf("%v years to %g: %v", years, tolerance, err)
			}
			for i, k := range logStrikes {
				if miss := got[0][i] - want[i]; !(math.Abs(miss) <= tolerance) || got[0][i] < 0 {
					t.Errorf("%v years at %v: %v is off by %g, over %g", years, k, got[0][i], miss, tolerance)
				}
			}
		}
	})
}

// rightOrRemote accepts a refusal only of a value under 1e-100. Between two modes of X no line has a clean saddle.
func rightOrRemote(got, want float64, err error) bool {
	if err != nil {
		return want < 1e-100
	}
	return math.Abs(got-want) <= 1e-7*want+1e-300
}

func TestSmallValuesKeepTheirRelativeAccuracy(t *testing.T) {
	forEachMixture(t, func(t *testing.T, pr *Pricer, m mixture, years float64) {
		got := Columns(1, 1)
		for _, k := range logStrikes {
			err := pr.PreciseTimeValues(got, NewExpiry(years, []float64{k}), m.p)
			if want := m.timeValue(k, years); !rightOrRemote(got[0][0], want, err) {
				t.Errorf("%v years at %v: time value %v (%v), want %v", years, k, got[0][0], err, want)
			}
			probability, err := pr.Probability(k, years, m.p)
			if want := m.probability(k, years); !rightOrRemote(probability, want, err) {
				t.Errorf("%v years at %v: probability %v (%v), want %v", years, k, probability, err, want)
			}
		}
	})
}

func TestGradientsMatchDifferences(t *testing.T) {
	forEachMixture(t, func(t *testing.T, pr *Pricer, m mixture, years float64) {
		e := NewExpiry(years, logStrikes)
		price := func(columns int, p []float64) [][]float64 {
			values := Columns(columns, len(logStrikes))
			if err := pr.TimeValues(values, e, p, MinTolerance); err != nil {
				t.Fatal(err)
			}
			return values
		}
		got := price(1+len(m.p), m.p)
		for j, value := range m.p {
			if value == 0 {
				continue
			}
			up, down := slices.Clone(m.p), slices.Clone(m.p)
			up[j], down[j] = value*(1+1e-5), value*(1-1e-5)
			above, below := price(1, up)[0], price(1, down)[0]
			for i, k := range logStrikes {
				if want := (above[i] - below[i]) / 2e-5; !(math.Abs(value*got[1+j][i]-want) < 2e-7) {
					t.Errorf("%v years at %v, parameter %d: got %v, want %v", years, k, j, got[1+j][i], want/value)
				}
			}
		}
	})
}

func TestWhatCannotBeIntegratedIsRefused(t *testing.T) {
	// With no diffusion and one size of jump, the transform never decays and never stops turning.
	atoms := jumpDiffusion(0, 3, -0.3, 0)
	undefined := func(z, _ formula.Expr, _ []formula.Expr) formula.Expr { return z.Times(math.NaN()) }
	for want, cumulant := range map[error]Cumulant{ErrAccuracy: atoms.cumulant, ErrNoForward: undefined} {
		pr := New(cumulant, len(atoms.p))
		if err := pr.TimeValues(Columns(1, 1), NewExpiry(1, []float64{0}), atoms.p, 1e-10); !errors.Is(err, want) {
			t.Errorf("pricing gave %v, want %v", err, want)
		}
		if _, err := pr.Probability(0, 1, atoms.p); !errors.Is(err, want) {
			t.Errorf("the probability gave %v, want %v", err, want)
		}
	}
}

func TestBadContractsAreRefused(t *testing.T) {
	m := mixtures["jumps"]
	pr := New(m.cumulant, len(m.p))
	for _, c := range []struct{ forward, strike, years float64 }{
		{100, 100, 0}, {100, 100, math.NaN()}, {100, 0, 1}, {-100, -100, 1}, {math.Inf(1), 100, 1},
	} {
		if price, err := pr.Price(true, c.forward, c.strike, c.years, m.p); err == nil {
			t.Errorf("%+v has the price %v", c, price)
		}
	}
	if price, err := pr.Price(true, 100, 100, 1, m.p[1:]); err == nil {
		t.Errorf("too few parameters gave the price %v", price)
	}
}
