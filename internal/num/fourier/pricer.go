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

	"github.com/recal/recal/internal/num/formula"
	"github.com/recal/recal/internal/num/vec"
)

// MinTolerance is the least absolute error that rounding lets [Pricer.TimeValues] promise.
const MinTolerance = 1e-12

// ErrAccuracy says that an integral could not be had to the stated error.
var ErrAccuracy = errors.New("the Fourier integral does not reach the stated accuracy")

// ErrTiny is the [ErrAccuracy] of a time value that is known to be under [TinyValue], but not to enough digits.
var ErrTiny = fmt.Errorf("%w: the value is too small to resolve", ErrAccuracy)

// TinyValue is the most that a value refused with [ErrTiny] can be.
const TinyValue = finestTolerance/relativeLimit + finestTolerance

// ErrNoForward says that the parameters are outside the process's domain.
var ErrNoForward = errors.New("at these parameters the process has no finite expected price")

// Cumulant records ln M(z) for a time to expiry and the parameters p. M(1) must be 1. At a real z where M is infinite
// the result must not be a finite real number.
type Cumulant func(z, years formula.Expr, p []formula.Expr) formula.Expr

// A payoff is β, which selects what the integral is the value of.
type payoff float64

const (
	digital payoff = 0
	vanilla payoff = 1
)

// The scalars of the compiled formula. The parameters follow them.
const (
	scalarYears = iota
	scalarBeta
	// scalarLogScale is the logarithm of what the integrand is divided by.
	scalarLogScale
	scalarParameters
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
	scalars []float64
	// points and results are slices of store, or of a borrowed one.
	store, points []vec.Quad
	results       [][]vec.Quad

	// variance is that of the lognormal price which has the same M(1/2).
	variance float64

	rotations []vec.Quad
	sums      []float64
	// coefficients holds one panel's Legendre series for each column.
	coefficients [][order]complex128
	// single is the columns of one strike.
	single [][]float64
}

// New returns a pricer for a process with so many parameters.
func New(cumulant Cumulant, parameters int) *Pricer {
	record := func(z formula.Expr, scalars []formula.Expr) []formula.Expr {
		p := scalars[scalarParameters:]
		psi := cumulant(z, scalars[scalarYears], p)
		integrand := psi.Sub(scalars[scalarLogScale]).Exp().Div(z.Sub(scalars[scalarBeta].Mul(z).Mul(z)))
		return append([]formula.Expr{psi, integrand}, formula.Gradient(psi, integrand, p)...)
	}
	pr := &Pricer{
		program:      formula.Compile(scalarParameters+parameters, record),
		scalars:      make([]float64, scalarParameters+parameters),
		results:      make([][]vec.Quad, resultIntegrand+1+parameters),
		coefficients: make([][order]complex128, 1+parameters),
		single:       Columns(1+parameters, 1),
	}
	pr.store = make([]vec.Quad, pr.room(gridProbes))
	return pr
}

// Columns returns so many columns, with room for so many strikes.
func Columns(columns, strikes int) [][]float64 {
	all, table := make([]float64, columns*strikes), make([][]float64, columns)
	for c := range table {
		table[c] = all[c*strikes:][:strikes:strikes]
	}
	return table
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
	if n := len(pr.scalars) - scalarParameters; len(p) != n {
		return fmt.Errorf("the process has %d parameters, not %d", n, len(p))
	}
	copy(pr.scalars[scalarParameters:], p)
	pr.scalars[scalarYears], pr.scalars[scalarBeta] = e.years, float64(kind)
	pr.scale(0)
	if err := e.validate(); err != nil {
		return err
	}
	pr.reserve(1)[0] = vec.Splat(0.5)
	psi, _ := pr.evaluate(0)
	half := vec.At(psi, 0)
	if !hasForward(half) {
		return ErrNoForward
	}
	pr.variance = -8 * real(half)
	return nil
}

// hasForward judges by the cumulant at 1/2. Where the expected price is infinite, the drift that should offset it comes
// out complex or NaN.
func hasForward(half complex128) bool {
	return real(half) <= 0 && math.Abs(imag(half)) <= 1e-9*(1-real(half))
}

// scale divides the integrand by exp(logScale).
func (pr *Pricer) scale(logScale float64) {
	pr.scalars[scalarLogScale] = logScale
	pr.program.Set(pr.scalars)
}

// room is how many quads hold n points and their results.
func (pr *Pricer) room(n int) int { return (1 + len(pr.results)) * vec.Quads(n) }

// reserve returns room for n points, rounded up to whole quads. They are at most as many as the probes of a grid.
func (pr *Pricer) reserve(n int) []vec.Quad { return pr.reserveIn(pr.store, n) }

func (pr *Pricer) reserveIn(store []vec.Quad, n int) []vec.Quad {
	quads := vec.Quads(n)
	for r := range pr.results {
		pr.results[r], store = store[:quads], store[quads:]
	}
	pr.points = store[:quads]
	return pr.points
}

// evaluate returns the cumulant at the reserved points, and so many columns of the integrand.
func (pr *Pricer) evaluate(columns int) (cumulant []vec.Quad, integrand [][]vec.Quad) {
	results := pr.results[:resultIntegrand+columns]
	pr.program.Run(results, pr.points)
	return results[resultCumulant], results[resultIntegrand:]
}
