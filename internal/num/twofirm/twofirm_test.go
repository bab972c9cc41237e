package twofirm_test

import (
	"math"
	"testing"

	"github.com/recal/recal/internal/num/montecarlo"
	"github.com/recal/recal/internal/num/special"
	"github.com/recal/recal/internal/num/twofirm"
)

func near(t *testing.T, got, want, tolerance float64, where ...any) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%v: got %.12g, want %.12g within %.2g", where, got, want, tolerance)
	}
}

var walks = []twofirm.Walk{
	{Distance: 0.02, Drift: 0.1}, {Distance: 1.5, Drift: -0.2}, {Distance: 4, Drift: 0.5},
	{Distance: 7, Drift: -0.1}, {Distance: 30, Drift: -6}, {Distance: 1, Drift: 8},
}

func TestIndependentFirmsMultiplyHoweverSafeTheyAre(t *testing.T) {
	for i, a := range walks {
		for _, b := range walks[i:] {
			for _, years := range []float64{0.5, 10} {
				want := a.Passage(years) * b.Passage(years)
				near(t, twofirm.JointPassage(a, b, 0, years), want, 1e-6*want+1e-250, a, b, years)
			}
		}
	}
}

// zhou is the closed form for two walks with no drift.
func zhou(a, b, rho, years float64) float64 {
	along, angle := (a-rho*b)/math.Sqrt(1-rho*rho), math.Acos(-rho)
	radius, bearing := math.Hypot(along, b), math.Atan2(b, along)
	x, sum := radius*radius/(4*years), 0.0
	for n := 1.0; n < 2000; n += 2 {
		order := n * math.Pi / angle
		sum += math.Sin(order*bearing) / n * (math.Exp(special.LogBesselI((order+1)/2, x)-x) + math.Exp(special.LogBesselI((order-1)/2, x)-x))
	}
	return twofirm.Walk{Distance: a}.Passage(years) + twofirm.Walk{Distance: b}.Passage(years) - 1 + 2*radius/math.Sqrt(2*math.Pi*years)*sum
}

func TestJointPassageIsZhousSeriesWhereThatDoesNotCancel(t *testing.T) {
	for _, rho := range []float64{-0.999, -0.7, 0.3, 0.9, 0.999} {
		for _, z := range [][2]float64{{0.1, 2}, {3, 3}, {2, 5}} {
			want := zhou(z[0], z[1], rho, 3)
			near(t, twofirm.JointPassage(twofirm.Walk{Distance: z[0]}, twofirm.Walk{Distance: z[1]}, rho, 3), want, 1e-6*want+1e-12, rho, z)
		}
	}
}

func TestJointPassageRisesWithTheCorrelationUpToTheSaferFirmsPD(t *testing.T) {
	for i, a := range walks {
		b, before := walks[(i+1)%len(walks)], 0.0
		for _, rho := range []float64{-0.999, -0.5, 0.4, 0.95, 0.999} {
			got := twofirm.JointPassage(a, b, rho, 2)
			if !(got >= before*(1-1e-6) && got <= min(a.Passage(2), b.Passage(2))*(1+1e-6)) {
				t.Errorf("%v and %v at %g: %g follows %g, with PDs of %g and %g", a, b, rho, got, before, a.Passage(2), b.Passage(2))
			}
			before = got
		}
	}
}

func TestTheGaussianCopulaKeepsItsDigitsInTheTail(t *testing.T) {
	near(t, twofirm.Gaussian([2]float64{1e-12, 3e-9}, 0), 3e-21, 3e-30)
	for _, rho := range []float64{-0.999, -0.4, 0.5, 0.999} {
		for _, x := range [][2]float64{{-2, -1}, {0.3, -0.3}, {3, 2}} {
			got := twofirm.Gaussian([2]float64{special.NormalCDF(x[0]), special.NormalCDF(x[1])}, rho)
			near(t, got, special.BivariateNormalCDF(x[0], x[1], rho), 1e-11, rho, x)
		}
	}
}

func TestFullMonteCarloFindsTheClosedForm(t *testing.T) {
	a, b, horizons := twofirm.Walk{Distance: 1.2, Drift: 0.1}, twofirm.Walk{Distance: 1.5, Drift: -0.2}, []float64{0.5, 3, 10}
	var known [][2]float64
	for _, years := range horizons {
		known = append(known, [2]float64{a.Passage(years), b.Passage(years)})
	}
	for _, rho := range []float64{-0.5, 0.9} {
		assets := twofirm.Constant(a, b, rho)
		samples, err := twofirm.Simulate(t.Context(), montecarlo.Plan{Paths: 30_000, Seed: 1}, assets.Watched(horizons, 36), known)
		if err != nil {
			t.Fatal(err)
		}
		for h, s := range samples {
			e := s.Controlled()
			near(t, e.Joint, twofirm.JointPassage(a, b, rho, horizons[h]), 4*math.Sqrt(e.Errors[2][2]), rho, horizons[h])
			near(t, s.Each[1].Value(), known[h][1], 4*s.Each[1].StdError(), rho, horizons[h])
		}
	}
}

func BenchmarkJointPassage(b *testing.B) {
	for b.Loop() {
		twofirm.JointPassage(walks[1], walks[2], 0.4, 5)
	}
}
