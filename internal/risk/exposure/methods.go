package exposure

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/recal/recal/internal/num/estimate"
	"github.com/recal/recal/internal/num/lognormal"
	"github.com/recal/recal/internal/num/montecarlo"
	"github.com/recal/recal/models"
)

// Method is an estimator.
type Method string

// The methods.
const (
	Formula      Method = "formula"
	Quantization Method = "quantization"
	LocalTime    Method = "local_time"
	Stratified   Method = "stratified"
	Multilevel   Method = "multilevel"
	Direct       Method = "direct"
	Split        Method = "split"
	Pathwise     Method = "pathwise"
)

// Methods lists them, from the cheapest as a rule.
var Methods = []Method{Formula, Quantization, LocalTime, Stratified, Direct, Multilevel, Split, Pathwise}

var simulations = map[Method]func(*estimate.Simulation, context.Context, estimate.Size) (estimate.Result, error){
	Stratified: (*estimate.Simulation).Stratified,
	Multilevel: (*estimate.Simulation).Multilevel,
	Direct:     (*estimate.Simulation).Direct,
	Split:      (*estimate.Simulation).Split,
	Pathwise:   (*estimate.Simulation).Pathwise,
}

// Simulates reports whether the method is random.
func (m Method) Simulates() bool { return simulations[m] != nil }

// Estimator is a method with its size and, if it simulates, its seed.
type Estimator struct {
	Method Method
	estimate.Size
	Plan montecarlo.Plan
}

// Applies says why a method does not apply to the set.
func (s *Set) Applies(method Method) (err error) {
	if !method.Simulates() {
		_, err = s.rule(method)
	}
	return err
}

// Estimate returns each [Figure].
func (s *Set) Estimate(ctx context.Context, e Estimator) (estimate.Result, error) {
	result, err := s.integrate(ctx, e)
	if err != nil || e.Method == Formula && !s.IsWrongWay() {
		return result, err
	}
	// The other methods revalue options from a table, whose error today stands for that at any time.
	integrals, weights := s.Integrals(), make([]float64, figures)
	integrals.Weights(weights, slices.Max(integrals.Breaks))
	for _, p := range s.Positions {
		if claims, ok := p.(Claims); ok && claims.Smile != nil {
			miss, _ := claims.TableError()
			for k, weight := range weights {
				result.Figures[k].Bias += min(weight*miss, result.Figures[k].Value)
			}
		}
	}
	return result, nil
}

func (s *Set) integrate(ctx context.Context, e Estimator) (estimate.Result, error) {
	if simulate := simulations[e.Method]; simulate != nil {
		return simulate(&estimate.Simulation{Integrals: s.Integrals(), Plan: e.Plan}, ctx, e.Size)
	}
	rule, err := s.rule(e.Method)
	if err != nil {
		return estimate.Result{}, err
	}
	return s.Integrals().Quadrature(ctx, rule, e.Size)
}

// An expectation returns the mean parts of the value between two times at a level of detail, and the nodes that it took.
type expectation func(from, to float64, level int) (_ parts, nodes int)

func (s *Set) rule(method Method) (estimate.Rule, error) {
	const finest = 8
	if method == Formula && s.IsWrongWay() && len(s.Positions) == 1 {
		return s.factorRule()
	}
	expect, err := s.expectation(method)
	if err == nil && s.IsWrongWay() {
		err = errors.New("it cannot follow a shared factor")
	}
	return estimate.Rule{Finest: finest, Mean: func(dst []float64, from, to float64, level int) int {
		p, nodes := expect(from, to, level)
		clear(dst)
		s.at((from+to)/2).add(dst, p, 0, 0)
		return nodes
	}}, err
}

func (s *Set) expectation(method Method) (expectation, error) {
	if len(s.Positions) > 1 {
		return nil, fmt.Errorf("it is for trades on one underlying, and these are on %d", len(s.Positions))
	}
	switch claims, ok := s.Positions[0].(Claims); {
	case method == Formula:
		formula, err := s.Positions[0].formula()
		return func(from, to float64, _ int) (parts, int) { return formula((from + to) / 2), 1 }, err
	case !ok || claims.Vol() == 0:
		return nil, errors.New("it is for a lognormal price")
	case method == Quantization:
		return claims.quantized(), nil
	case !claims.areForwards():
		return nil, errors.New("it is for forwards, since an option's value depends on the time as well as the price")
	default:
		return claims.byLocalTime, nil
	}
}

func (c Claims) quantized() expectation {
	const fewest = 16
	motion, quantizers := lognormal.Motion{Vol: c.Vol()}, map[int]lognormal.Quantizer{}
	return func(from, to float64, level int) (parts, int) {
		q, known := quantizers[level]
		if !known {
			q = lognormal.NewQuantizer(fewest << level)
			quantizers[level] = q
		}
		var path models.Path
		t := (from + to) / 2
		valuer := c.valuer(t)
		positive, negative := motion.Quantized(q, t, func(logPrice float64) float64 {
			path.LogPrice = logPrice
			value, _ := valuer(&path)
			return value
		})
		return discounted(positive, negative, c.Discount(t)), len(q.Points)
	}
}

// byLocalTime takes the exposure that accumulates over a step. At an instant that is its slope, which is the formula.
func (c Claims) byLocalTime(from, to float64, _ int) (parts, int) {
	if from == to {
		formula, _ := c.formula() // Forwards have one.
		return formula(to), 1
	}
	motion, discount := lognormal.Motion{Vol: c.Vol()}, c.Discount((from+to)/2)
	scale, strike := c.linear(to)
	positive := (motion.Accumulated(scale, strike, to) - motion.Accumulated(scale, strike, from)) / (to - from)
	return discounted(positive/discount, max(positive-(scale-strike), 0)/discount, discount), 2 * lognormal.Nodes
}
