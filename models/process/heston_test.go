package process

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/recal/recal/internal/num/black"
	"github.com/recal/recal/internal/num/formula"
	"github.com/recal/recal/internal/num/fourier"
	"github.com/recal/recal/internal/num/vec"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/models"
)

func hestonPricer() *fourier.Pricer { return fourier.New(Heston{}.Cumulant, 5) }

func hestonCumulant(z complex128, years float64, p []float64) complex128 {
	program := formula.Compile(6, func(z models.Expr, scalars []models.Expr) []models.Expr {
		return []models.Expr{Heston{}.Cumulant(z, scalars[0], scalars[1:])}
	})
	program.Set(append([]float64{years}, p...))
	value := []vec.Quad{vec.Splat(z)}
	program.Run([][]vec.Quad{value}, value)
	return vec.At(value, 0)
}

// drawHeston returns parameters from anywhere in the bounds, and an expiry from a day to 30 years.
func drawHeston(t *rapid.T) (p []float64, years float64) {
	for _, parameter := range (Heston{}).Spec().Parameters[:4] {
		p = append(p, drawLog(t, parameter.Name, parameter.Lower, parameter.Upper))
	}
	rho := Heston{}.Spec().Parameters[4]
	return append(p, rho.Lower+(rho.Upper-rho.Lower)*drawShare(t, rho.Name)), drawLog(t, "years", 1.0/365, 30)
}

// drawShare scrambles its draw, because rapid favours small numbers. Both ends come up often.
func drawShare(t *rapid.T, name string) float64 {
	return min(float64(rapid.Uint64().Draw(t, name)*0x9e3779b97f4a7c15%1100)/1000, 1)
}

func drawLog(t *rapid.T, name string, low, high float64) float64 {
	return low * math.Pow(high/low, drawShare(t, name))
}

func TestHestonPricesTheHardCases(t *testing.T) {
	for name, c := range map[string]struct {
		call                          bool
		strike, days, want, tolerance float64
		p                             []float64
	}{
		"beyond a fixed cut-off":        {true, 100, 5, 0.4646272, 5e-8, []float64{0.01, 2, 0.01, 0.3, -0.6}},
		"call beyond a series' range":   {true, 180, 1, 0, 1e-10, []float64{0.04, 2, 0.04, 0.5, -0.6}},
		"put beyond a series' range":    {false, 180, 1, 80, 1e-10, []float64{0.04, 2, 0.04, 0.5, -0.6}},
		"twenty years, Feller violated": {true, 100, 7300, 19.9458754, 5e-8, []float64{0.04, 0.5, 0.04, 1, -0.9}},
	} {
		pricer, years := hestonPricer(), c.days/365
		got, err := pricer.Price(c.call, 100, c.strike, years, c.p)
		if err != nil || got < 0 || math.Abs(got-c.want) > c.tolerance {
			t.Errorf("%s: got %v (%v), want %v", name, got, err, c.want)
		}
		fast := fourier.Columns(1, 1)
		err = pricer.TimeValues(fast, fourier.NewExpiry(years, []float64{math.Log(c.strike / 100)}), c.p, 0)
		want := c.want
		if !c.call {
			want -= c.strike - 100
		}
		if got := fast[0][0] * math.Sqrt(100*c.strike); err != nil || got < 0 || math.Abs(got-want) > c.tolerance {
			t.Errorf("%s: the time value is %v (%v), want %v", name, got, err, want)
		}
	}
}

func TestHestonIsAMartingale(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		p, years := drawHeston(t)
		for _, z := range []complex128{0, 1} {
			if got := hestonCumulant(z, years, p); got != 0 {
				t.Fatalf("the cumulant at %v is %v, for %v and %v years", z, got, p, years)
			}
		}
	})
}

func TestHestonSolvesItsRiccatiEquation(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		p, years := drawHeston(t)
		z := complex(0.5, drawLog(t, "u", 0.01, 30))
		b, s := complex(p[1], 0)-complex(p[3]*p[4], 0)*z, complex(p[3]*p[3], 0)
		slope := func(y complex128) complex128 { return z*(z-1)/2 - b*y + s*y*y/2 }
		steps := 200 + int(20*years*(p[1]+p[3]*cmplx.Abs(z)))
		h := complex(years/float64(steps), 0)
		var y, integral complex128
		for range steps { // Runge-Kutta
			k1 := slope(y)
			k2 := slope(y + h/2*k1)
			k3 := slope(y + h/2*k2)
			integral += h * (y + h/6*(k1+k2+k3))
			y += h / 6 * (k1 + 2*k2 + 2*k3 + slope(y+h*k3))
		}
		got, want := hestonCumulant(z, years, p), complex(p[0], 0)*y+complex(p[1]*p[2], 0)*integral
		if !(cmplx.Abs(got-want) <= 1e-6*cmplx.Abs(want)) {
			t.Fatalf("at %v got %v, want %v, for %v and %v years", z, got, want, p, years)
		}
	})
}

func TestHestonWithASteadyVarianceIsBlack(t *testing.T) {
	variance := 0.04 + 0.05*-math.Expm1(-2)/2
	got, err := hestonPricer().Price(true, 1, 1.2, 1, []float64{0.09, 2, 0.04, 1e-8, 0})
	if want := math.Sqrt(1.2) * black.TimeValue(math.Log(1.2), math.Sqrt(variance)); err != nil || math.Abs(got-want) > 1e-13 {
		t.Errorf("got %v (%v), want %v", got, err, want)
	}
}

func TestHestonPricesAreFreeOfArbitrage(t *testing.T) {
	pricer := hestonPricer()
	testenv.Check(t, func(t *rapid.T) {
		p, years := drawHeston(t)
		price := func(call bool, strike float64) float64 {
			value, err := pricer.Price(call, 1, strike, years, p)
			if err != nil {
				t.Fatalf("strike %v, for %v and %v years: %v", strike, p, years, err)
			}
			return value
		}
		strike := drawLog(t, "strike", 0.3, 3)
		call, put, gap := price(true, strike), price(false, strike), strike/100
		if call < max(1-strike, 0) || call > 1 || put < 0 || put > strike || math.Abs(call-put-(1-strike)) > 1e-15 {
			t.Fatalf("strike %v has call %v and put %v, for %v and %v years", strike, call, put, p, years)
		}
		// A put is convex in the strike, and its slope is the probability of ending below.
		least, most := (put-price(false, strike-gap))/gap, (price(false, strike+gap)-put)/gap
		below, err := pricer.Probability(math.Log(strike), years, p)
		if err != nil || below < least-1e-10 || below > most+1e-10 {
			t.Fatalf("strike %v: probability %v (%v) outside [%v, %v], for %v and %v years",
				strike, below, err, least, most, p, years)
		}
	})
}

func TestHestonSmilesMeetTheirToleranceWithExactGradients(t *testing.T) {
	pricer, logStrikes := hestonPricer(), []float64{-0.7, -0.1, 0, 0.03, 0.4}
	testenv.Check(t, func(t *rapid.T) {
		p, years := drawHeston(t)
		expiry, tolerance := fourier.NewExpiry(years, logStrikes), drawLog(t, "tolerance", 1e-12, 1e-6)
		price := func(columns int, p []float64, tolerance float64) [][]float64 {
			values := fourier.Columns(columns, len(logStrikes))
			if err := pricer.TimeValues(values, expiry, p, tolerance); err != nil {
				t.Fatalf("for %v and %v years: %v", p, years, err)
			}
			return values
		}
		fast, gradient, converged := price(1, p, tolerance)[0], price(6, p, 0)[1:], fourier.Columns(1, len(logStrikes))
		if err := pricer.PreciseTimeValues(converged, expiry, p); err != nil {
			t.Fatalf("for %v and %v years: %v", p, years, err)
		}
		for i, want := range converged[0] {
			if !(math.Abs(fast[i]-want) <= tolerance) {
				t.Fatalf("strike %d: got %v, want %v within %g, for %v and %v years", i, fast[i], want, tolerance, p, years)
			}
		}
		for j := range p {
			up, down, step := slices.Clone(p), slices.Clone(p), 1e-5*p[j]
			if j == 4 { // The scale of rho is its distance from ±1.
				step = 1e-5 * (1 - p[j]*p[j])
			}
			up[j], down[j] = p[j]+step, p[j]-step
			above, below := price(1, up, 0)[0], price(1, down, 0)[0]
			for i, got := range gradient[j] {
				if change := above[i] - below[i]; !(math.Abs(2*step*got-change) <= 2*fourier.MinTolerance+1e-5*math.Abs(change)) {
					t.Fatalf("strike %d, parameter %d: got %v, want %v, for %v and %v years", i, j, got, change/(2*step), p, years)
				}
			}
		}
	})
}
