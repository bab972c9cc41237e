package laws

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/recal/recal/models"
)

const (
	paths, steps = 10_000, 25
	// A mean may miss by so many standard errors, and by a share of itself for the length of the steps.
	standardErrors, stepBias = 4.5, 1e-3
)

// sample is the ends of many paths.
type sample []models.Path

func simulate(t *testing.T, d *dice, model models.Model, years float64, p []float64) sample {
	t.Helper()
	simulator, ok := model.(models.Simulator)
	if !ok {
		t.Fatal("the model must implement models.Simulator, so that its formulas can be checked")
	}
	ends := make(sample, paths)
	for i := range ends {
		ends[i] = simulator.Start(p)
		for range steps {
			simulator.Step(&ends[i], years/steps, p, d.Rand)
		}
	}
	return ends
}

func (s sample) expects(t *testing.T, what string, want float64, p []float64, payoff func(models.Path) float64) {
	t.Helper()
	values := make([]float64, len(s))
	for i, end := range s {
		values[i] = payoff(end)
	}
	mean, stdDev := stat.MeanStdDev(values, nil)
	near(t, "the simulated "+what, mean, want, standardErrors*stdDev/math.Sqrt(paths)+stepBias*math.Abs(want), p)
}

// checkSimulatedPrices uses bounded payoffs, whose standard errors hold however heavy the tails. A put far in the money
// checks the forward.
func checkSimulatedPrices(t *testing.T, d *dice, model models.Characteristic) {
	const years = 0.75
	pricer := pricerOf(model)
	overDraws(t, d, trials(1), func() []float64 { return d.ordinary(model) }, func(_ float64, p []float64) error {
		if _, err := pricer.Price(false, 1, 1, years, p); err != nil {
			return err
		}
		forward, discount, ends := 1.0, 1.0, simulate(t, d, model, years, p)
		if drained, ok := model.(models.Drained); ok {
			forward = math.Exp(drained.LogRetained(years, p))
		}
		if discounter, ok := model.(models.Discounter); ok {
			discount = math.Exp(discounter.LogDiscount(years, p))
		}
		forward /= discount
		ends.expects(t, "bond", discount, p, func(end models.Path) float64 { return math.Exp(-end.Interest) })
		for _, k := range []float64{-0.2, 0, 0.15, 1} {
			strike := forward * math.Exp(k)
			put, errPut := pricer.Price(false, forward, strike, years, p)
			below, errBelow := pricer.Probability(k, years, p)
			if err := errors.Join(errPut, errBelow); err != nil {
				return err
			}
			value := func(end models.Path) float64 { return max(strike*math.Exp(-end.Interest)-math.Exp(end.LogPrice), 0) }
			ends.expects(t, fmt.Sprint("put at ", k), discount*put, p, value)
			ends.expects(t, fmt.Sprint("digital at ", k), discount*below, p, func(end models.Path) float64 {
				if value(end) == 0 {
					return 0
				}
				return math.Exp(-end.Interest)
			})
		}
		return nil
	})
}

func checkSimulatedBonds(t *testing.T, d *dice, model models.ShortRate) {
	for range trials(2) {
		p, years, logBond := d.ordinary(model), d.between(0.5, 3), []float64{0}
		model.LogBonds(logBond, []float64{years}, p)
		simulate(t, d, model, years, p).expects(t, "bond", math.Exp(logBond[0]), p, func(end models.Path) float64 { return math.Exp(-end.Interest) })
	}
}

// checkTransition integrates the density of a day's move up to the simulated quartiles.
func checkTransition(t *testing.T, d *dice, model models.ShortRate) {
	const day, nodes = 1.0 / 252, 2000
	for range trials(1) {
		p := d.ordinary(model)
		rates := make([]float64, paths)
		for i, end := range simulate(t, d, model, day, p) {
			rates[i] = end.Factors[0]
		}
		slices.Sort(rates)
		for _, share := range []float64{0.25, 0.5, 0.75} {
			var mass float64
			width := (rates[int(share*paths)] - rates[0]) / nodes
			for i := range nodes {
				mass += width * math.Exp(model.LogTransition(p[0], rates[0]+(float64(i)+0.5)*width, day, p))
			}
			near(t, "the chance of a lower rate", mass, share, standardErrors*math.Sqrt(share*(1-share)/paths), p)
		}
	}
}
