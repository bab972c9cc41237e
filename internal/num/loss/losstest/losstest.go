// Package losstest compares the figures of portfolios in tests.
package losstest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/internal/num/loss"
)

// Must returns a function that fails the test on an error, and otherwise passes the figures on.
func Must(tb testing.TB) func(*loss.Figures, error) *loss.Figures {
	return func(figures *loss.Figures, err error) *loss.Figures {
		tb.Helper()
		if err != nil {
			tb.Fatal(err)
		}
		return figures
	}
}

// Agree checks that every measure and every part is within four standard errors of the one wanted, plus a tolerance
// that is a share of the whole, and that the parts add up.
func Agree(tb testing.TB, got, want *loss.Figures, tolerance float64) {
	tb.Helper()
	compare := func(name string, got, want loss.Measure) {
		tb.Helper()
		near := func(got, wanted loss.Estimate) bool {
			return math.Abs(got.Value-wanted.Value) <= 4*math.Hypot(got.StdError, wanted.StdError)+tolerance*want.Value
		}
		if sum := floats.Sum(got.Values()); !near(got.Estimate, want.Estimate) || math.Abs(sum-got.Value) > 1e-9*got.Value {
			tb.Errorf("%s: got %v from parts that add up to %v, want %v", name, got.Estimate, sum, want.Estimate)
		}
		for i, part := range got.Parts {
			if !near(part, want.Parts[i]) {
				tb.Errorf("%s of name %d: got %v, want %v", name, i, part, want.Parts[i])
			}
		}
	}
	compare("the mean", got.Mean, want.Mean)
	compare("the deviation", got.StdDev, want.StdDev)
	for k, tail := range got.Tails {
		compare(fmt.Sprint("the value at risk at ", tail.Confidence), tail.ValueAtRisk, want.Tails[k].ValueAtRisk)
		compare(fmt.Sprint("the shortfall at ", tail.Confidence), tail.Shortfall, want.Tails[k].Shortfall)
	}
}

// Book returns names whose losses and default probabilities are lognormal, with medians of 1 and 0.5%.
func Book(size int) []loss.Name {
	random, names := rand.New(rand.NewPCG(1, 2)), make([]loss.Name, size)
	for i := range names {
		names[i] = loss.Name{Loss: math.Exp(1.2 * random.NormFloat64()), PD: min(0.005*math.Exp(1.3*random.NormFloat64()), 0.3), Count: 1}
	}
	return names
}
