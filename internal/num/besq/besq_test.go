package besq

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
)

var rated = Firm{Common: Process{1.45, 1.02}, Own: Process{0.38, 0.8}}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.12g, want %.12g", what, got, want)
	}
}

func TestTheSquareOfABrownianMotionFollowsTheArcsineLaw(t *testing.T) {
	near(t, "the chance of a zero between 1 and 4", Process{1, 1e-14}.ZeroBetween(1, 4), 2/math.Pi*math.Acos(0.5), 1e-12)
	near(t, "the chance of a zero by 4", Process{1, 9}.ZeroBy(4), math.Erfc(1.5/math.Sqrt2), 1e-14)
}

func TestThePoolsQuantileInvertsItsDistribution(t *testing.T) {
	for _, level := range []float64{0.85, 0.95, 0.99} {
		near(t, "the level", rated.PoolLossCDF(rated.PoolLossQuantile(level, 1), 1), level, 1e-9)
	}
	near(t, "a quantile within the atom", rated.PoolLossQuantile(0.8, 1), 0, 0)
	near(t, "the least loss", rated.PoolLossQuantile(0, 1), 0, 0)
	near(t, "the greatest loss", rated.PoolLossQuantile(1, 1), rated.Own.ZeroBy(1), 0)
	near(t, "the chance of no more", rated.PoolLossCDF(0.6, 1), 1, 0)
}

func TestThePoolsMeanLossIsTheDefaultProbability(t *testing.T) {
	loss := func(level float64) float64 { return rated.PoolLossQuantile(level, 3) }
	near(t, "the mean loss", quad.Fixed(loss, rated.PoolLossCDF(0, 3), 1, 400, quad.Legendre{}, 0), rated.DefaultBy(3), 1e-6)
}
