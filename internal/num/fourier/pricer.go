// Package fourier prices European options, and finds tail probabilities, from a characteristic function.
//
// With X the logarithm of the price over its forward and M(z) = E[exp(z X)], everything here is the integral
//
//	I(k) = 1/π ∫ Re[ M(z) exp(-i u k) / (z (1 - βz)) ] du,  z = α + iu,  u from 0 to ∞.
//
// For β = 1 and α = 1/2, an option's time value over √(FK) is exp(-|k|/2) - I(k), where k = ln(K/F): see Lewis
// (2001), "A simple option formula for general jump-diffusion and other exponential Lévy processes". For β = 0 it
// gives the distribution function. docs/fourier.md describes the error control.
package fourier

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/recal/recal/internal/num/formula"
	"github.com/recal/recal/internal/num/vec"
)

// MinTolerance is the least absolute error that rounding lets [Pricer.TimeValues] promise.
const MinTolerance = 1e-12

// ErrAccuracy says that an integral could not be had to the stated error.
var ErrAccuracy = errors.New("the Fourier integral does not reach the stated accuracy")

// Cumulant records ln M(z) for a time to expiry and the parameters p. M(1) must be 1. At a real z where M is infinite
// the result must not be a finite real number.
type Cumulant func(z, years formula.Expr, p []formula.Expr) formula.Expr

// A payoff is β, which selects what the integral is the value of.
type payoff float64

const (
	digital payoff = 0
	vanilla payoff = 1
)

// The results of the compiled formula. The derivatives of the integrand follow it.
const (
	resultCumulant = iota
	resultIntegrand
)

// Pricer prices under one process. It holds scratch space, so it serves one goroutine, and once that space has grown
// it allocates nothing.
//
// Results come in columns: column 0 has a value for each strike, and any further ones have its derivatives in the
// parameters, in order.
type Pricer struct {
	program *formula.Program
	// scalars are the parameters, the time to expiry, β, and the logarithm of what the integrand is divided by.
	scalars []float64
	points  []vec.Quad
	results [][]vec.Quad

	rotations []vec.Quad
	sums      []float64
	// coefficients holds one panel's Legendre series for each column.
	coefficients [][order]complex128
	// single is the columns of one strike.
	single [][]float64
}

// New returns a pricer for a process with so many parameters.
func New(cumulant Cumulant, parameters int) *Pricer {
	program := formula.Compile(parameters+3, func(z formula.Expr, scalars []formula.Expr) []formula.Expr {
		p, years, beta, logScale := scalars[:parameters], scalars[parameters], scalars[parameters+1], scalars[parameters+2]
		psi := cumulant(z, years, p)
		integrand := psi.Sub(logScale).Exp().Div(z.Sub(beta.Mul(z).Mul(z)))
		return append([]formula.Expr{psi, integrand}, formula.Gradient(psi, integrand, p)...)
	})
	return &Pricer{
		program:      program,
		scalars:      make([]float64, parameters+3),
		results:      make([][]vec.Quad, resultIntegrand+1+parameters),
		coefficients: make([][order]complex128, 1+parameters),
		single:       Columns(1+parameters, 1),
	}
}

// Columns returns so many columns, with room for so many strikes.
func Columns(columns, strikes int) [][]float64 {
	all, table := make([]float64, columns*strikes), make([][]float64, columns)
	for c := range table {
		table[c] = all[c*strikes:][:strikes:strikes]
	}
	return table
}

// Expiry is a set of strikes that expire together, and so share their characteristic function.
type Expiry struct {
	years      float64
	logStrikes []float64
	// ceilings are exp(-|k|/2).
	ceilings        []float64
	lowest, highest float64
}

// NewExpiry prepares the strikes K at the given ln(K/F). It keeps the slice.
func NewExpiry(years float64, logStrikes []float64) *Expiry {
	e := &Expiry{years: years, logStrikes: logStrikes, ceilings: make([]float64, len(logStrikes))}
	for i, k := range logStrikes {
		e.ceilings[i] = -math.Abs(k) / 2
	}
	vec.Exp(e.ceilings, e.ceilings)
	if len(logStrikes) > 0 {
		e.lowest, e.highest = slices.Min(logStrikes), slices.Max(logStrikes)
	}
	return e
}

// Ceilings returns the most that each time value can be. The caller must not change them.
func (e *Expiry) Ceilings() []float64 { return e.ceilings }

func (e *Expiry) validate() error {
	if !(e.years > 0) || math.IsInf(e.years, 0) {
		return fmt.Errorf("the time to expiry is %v years, and must be positive", e.years)
	}
	if span := e.highest - e.lowest; math.IsNaN(span) || math.IsInf(span, 0) {
		return errors.New("strikes and forwards must be positive and finite")
	}
	return nil
}

// clamp takes off what error has put outside the no-arbitrage range.
func (e *Expiry) clamp(values []float64) {
	for i, ceiling := range e.ceilings {
		if values[i] < 0 {
			values[i] = 0
		} else if values[i] > ceiling {
			values[i] = ceiling
		}
	}
}

// TimeValues writes each strike's undiscounted time value over √(FK), which is the same for a call and a put, to
// within tolerance or [MinTolerance]. It is the fast way to price a smile.
func (pr *Pricer) TimeValues(columns [][]float64, e *Expiry, p []float64, tolerance float64) error {
	if err := pr.begin(e, p, vanilla); err != nil {
		return err
	}
	tolerance = max(tolerance, MinTolerance)
	if g, ok := pr.planGrid(e, tolerance); ok {
		return pr.sumGrid(columns, e, g)
	}
	return pr.timeValuesOnPanels(columns, e, tolerance)
}

// Price returns the undiscounted price of one option, to within 1e-13 √(FK).
func (pr *Pricer) Price(call bool, forward, strike, years float64, p []float64) (float64, error) {
	e := NewExpiry(years, []float64{math.Log(strike) - math.Log(forward)})
	if err := pr.begin(e, p, vanilla); err != nil {
		return 0, err
	}
	if err := pr.timeValuesOnPanels(pr.single[:1], e, finestTolerance); err != nil {
		return 0, err
	}
	timeValue := math.Sqrt(forward) * math.Sqrt(strike) * pr.single[0][0]
	if call {
		return min(max(forward-strike, 0)+timeValue, forward), nil
	}
	return min(max(strike-forward, 0)+timeValue, strike), nil
}

func (pr *Pricer) begin(e *Expiry, p []float64, kind payoff) error {
	n := len(pr.scalars) - 3
	if len(p) != n {
		return fmt.Errorf("the process has %d parameters, not %d", n, len(p))
	}
	copy(pr.scalars, p)
	pr.scalars[n], pr.scalars[n+1] = e.years, float64(kind)
	pr.scale(0)
	return e.validate()
}

// scale divides the integrand by exp(logScale).
func (pr *Pricer) scale(logScale float64) {
	pr.scalars[len(pr.scalars)-1] = logScale
	pr.program.Set(pr.scalars)
}

// reserve returns room for n points, rounded up to whole quads.
func (pr *Pricer) reserve(n int) []vec.Quad {
	quads := vec.Quads(n)
	if quads > cap(pr.points) {
		size := 2 * max(quads, 16)
		pr.points = make([]vec.Quad, size)
		for r := range pr.results {
			pr.results[r] = make([]vec.Quad, size)
		}
	}
	pr.points = pr.points[:quads]
	return pr.points
}

// evaluate returns the cumulant at the reserved points, and so many columns of the integrand.
func (pr *Pricer) evaluate(columns int) (cumulant []vec.Quad, integrand [][]vec.Quad) {
	results := pr.results[:resultIntegrand+columns]
	for r := range results {
		results[r] = results[r][:len(pr.points)]
	}
	pr.program.Run(results, pr.points)
	return results[resultCumulant], results[resultIntegrand:]
}
