package fourier

import (
	"math"

	"github.com/recal/recal/internal/num/vec"
)

const (
	// relativeGoal is the relative error past which a small value is sought again on a line of its own.
	relativeGoal = 1e-8
	// relativeLimit is the relative error past which a value is refused.
	relativeLimit = 1e-5
)

// PreciseTimeValues is [Pricer.TimeValues] for publishing. Its error is under 1e-13 and also under 1e-5 of each value,
// however small that is; the usual relative error is under 1e-8. A value too small for a float64 is 0. With
// [ErrTiny], the values that it refuses are NaN and the others are good.
func (pr *Pricer) PreciseTimeValues(columns [][]float64, e *Expiry, p []float64) (err error) {
	if err := pr.begin(e, p, vanilla); err != nil {
		return err
	}
	if err := pr.timeValuesOnPanels(columns, e, finestTolerance); err != nil {
		return err
	}
	single := pr.single[:len(columns)]
	for i, k := range e.logStrikes {
		if finestTolerance <= relativeGoal*columns[0][i] {
			continue
		}
		uncertainty := pr.tail(single, k, side(k > 0), k/2)
		if uncertainty < finestTolerance {
			for c, column := range columns {
				column[i] = single[c][0]
			}
		} else {
			uncertainty = finestTolerance
		}
		if uncertainty > relativeLimit*columns[0][i] {
			columns[0][i], err = math.NaN(), ErrTiny
		}
	}
	return err
}

// Probability returns P(X < x) after so many years, with a relative error under 1e-5 however small it is, and usually
// under 1e-8.
func (pr *Pricer) Probability(x, years float64, p []float64) (float64, error) {
	e := NewExpiry(years, []float64{x})
	if err := pr.begin(e, p, digital); err != nil {
		return 0, err
	}
	single, growth := pr.single[:1], math.Exp(-x/2)
	uncertainty := growth * max(pr.integrate(single, e.logStrikes, 0.5, finestTolerance), finestTolerance)
	probability := 1 - growth*single[0][0]
	if !(uncertainty <= relativeGoal*probability) {
		if shifted := pr.tail(single, x, left, 0); !(shifted >= uncertainty) {
			probability, uncertainty = single[0][0], shifted
		}
	}
	if !(uncertainty <= relativeLimit*probability) {
		return 0, ErrAccuracy
	}
	return min(probability, 1), nil
}

// ProbabilityWithin is [Pricer.Probability] to an absolute tolerance, which is faster.
func (pr *Pricer) ProbabilityWithin(x, years float64, p []float64, tolerance float64) (float64, error) {
	e := NewExpiry(years, []float64{x})
	if err := pr.begin(e, p, digital); err != nil {
		return 0, err
	}
	single, growth := pr.single[:1], math.Exp(-x/2)
	if uncertainty := growth * pr.integrate(single, e.logStrikes, 0.5, tolerance/growth); !(uncertainty <= tolerance) {
		return 0, ErrAccuracy
	}
	return min(max(1-growth*single[0][0], 0), 1), nil
}

// tail writes exp(logFactor) times the value of the payoff beyond k on one side, and returns its estimated error.
// Outside the strip that value is -exp(-αk) I(k), with no constant to cancel against, and on the line through the
// saddle point the integrand hardly turns: see Lord and Kahl (2007), "Optimal Fourier inversion in semi-analytical
// option pricing".
func (pr *Pricer) tail(single [][]float64, k float64, s side, logFactor float64) (uncertainty float64) {
	alpha, psi, ok := pr.saddle(k, s)
	if !ok {
		return math.Inf(1)
	}
	beta := pr.scalars[scalarBeta]
	factor := math.Exp(psi - alpha*k + logFactor)
	if factor == 0 {
		for _, column := range single {
			column[0] = 0
		}
		return 0
	}
	pr.scale(psi)
	// The integrand starts at 1/(α (1 - βα)), and its width is of the order of α or less.
	uncertainty = pr.integrate(single, []float64{k}, alpha, finestTolerance/math.Abs(1-beta*alpha))
	for _, column := range single {
		column[0] *= -factor
	}
	if math.IsInf(uncertainty, 0) {
		return uncertainty
	}
	return factor * uncertainty
}

// saddle returns the α on one side at which the integrand is least at u = 0, and the cumulant there. It probes ever
// finer ladders, and reports false if that side has no finite moment.
func (pr *Pricer) saddle(k float64, s side) (alpha, psi float64, ok bool) {
	beta := pr.scalars[scalarBeta]
	low, high := 1e-4, 1e8
	for range 4 {
		l, points := newLadder(low, high), pr.reserve(rungs)
		for i, a := range &l.values {
			vec.Set(points, i, complex(s.order(a), 0))
		}
		cumulants, _ := pr.evaluate(0)
		best, least := -1, math.Inf(1)
		for i := range finiteMoments(cumulants, &l) {
			z, value := s.order(l.values[i]), real(vec.At(cumulants, i))
			if size := value - z*k - math.Log(math.Abs(z*(1-beta*z))); size < least {
				best, least, alpha, psi, ok = i, size, z, value, true
			}
		}
		if best < 0 {
			break
		}
		low, high = l.values[max(best-1, 0)], l.values[min(best+1, rungs-1)]
	}
	return alpha, psi, ok
}
