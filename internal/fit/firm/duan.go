package firm

import (
	"math"

	"github.com/recal/recal/internal/num/vec"
	"github.com/recal/recal/models/process"
)

// MLE maximises the likelihood of the Merton model. The best drift for a volatility is known in closed form, so the
// search is Newton's method in y = ln(vol) alone, with exact derivatives. Standard errors come from the observed
// information.
func (h *History) MLE(bounds Bounds) Estimate {
	// A last step of this size leaves an error of about its square.
	const maxIterations, tolerance = 100, 2e-5
	s := score{History: h, drifts: bounds.Drift}
	defer blocks.Put(carve(len(h.logAssets), &s.mills, &s.dx, &s.ddx))
	h.forget()
	_, vol := h.moments()
	p := []float64{bounds.Vol.Clamp(vol), 0}

	var e Estimate
	around := Interval{math.Inf(-1), math.Inf(1)}
	for !e.Converged && e.Evaluations < maxIterations && !math.IsNaN(p[0]) {
		h.imply(process.Merton{}, p)
		s.differentiate(p[0])
		e.Evaluations++
		y := math.Log(p[0])
		p[0] = bounds.Vol.Clamp(p[0] * math.Exp(s.bracketedAscent(y, &around)))
		step := math.Log(p[0]) - y
		s.extrapolate(step)
		e.Converged = math.Abs(step) < tolerance
	}

	h.takeReturns()
	growth, _ := h.moments()
	p[1] = bounds.Drift.Clamp(growth + p[0]*p[0]/2)
	e.Vol, e.Drift, e.LogLikelihood = p[0], p[1], h.logLikelihood(process.Merton{}, p)
	s.describeErrors(&e, bounds.Vol)
	return e
}

// score differentiates the profile log-likelihood in y = ln(vol).
type score struct {
	*History
	drifts Interval
	// By point: n(d1)/N(d1), and the first two derivatives of the log assets x.
	mills, dx, ddx []float64

	slope, curvature float64
	// driftSlope is the derivative of the best drift, which driftFree says is inside its bounds.
	driftSlope float64
	driftFree  bool
}

// differentiate takes the derivatives at the assets last implied, which must be those of vol.
//
// With residuals u = return - mean, Q = sum u², v = vol² step and J = x + ln N(d1) at the end of each return, the
// log-likelihood is -n y - Q/(2v) - sum J, up to a constant.
func (s *score) differentiate(vol float64) {
	dJ, ddJ := s.differentiateAssets(vol * math.Sqrt(s.maturity))
	n, v := float64(len(s.ends)), vol*vol*s.step

	var mean, dMean, ddMean float64
	for i, end := range s.ends {
		mean += s.returns[i]
		dMean += s.dx[end] - s.dx[end-1]
	}
	mean, dMean = mean/n, dMean/n
	drift := (mean + v/2) / s.step
	s.driftSlope, s.driftFree = (dMean+v)/s.step, drift > s.drifts.Lower && drift < s.drifts.Upper
	if !s.driftFree {
		mean, dMean, ddMean = s.drifts.Clamp(drift)*s.step-v/2, -v, -2*v
	}

	var q, dq, ddq float64
	for i, end := range s.ends {
		u, du, ddu := s.returns[i]-mean, s.dx[end]-s.dx[end-1]-dMean, s.ddx[end]-s.ddx[end-1]-ddMean
		q += u * u
		dq += 2 * u * du
		ddq += 2 * (du*du + u*ddu)
	}
	s.slope = -n - (dq-2*q)/(2*v) - dJ
	s.curvature = -(ddq-4*dq+4*q)/(2*v) - ddJ
}

// differentiateAssets fills dx and ddx, and returns the derivatives of sum J. Holding the equity fixed gives
// dx/dy = -stdDev n(d1)/N(d1), where stdDev = vol sqrt(maturity), and the rest follows by the chain rule.
func (s *score) differentiateAssets(stdDev float64) (dJ, ddJ float64) {
	perStdDev := 1 / stdDev
	for i, x := range s.logAssets {
		d1 := x*perStdDev + stdDev/2
		s.mills[i] = -d1*d1/2 - s.logDelta[i]
	}
	vec.Exp(s.mills, s.mills)
	next := 0 // The next return to end.
	for i, x := range s.logAssets {
		d1, m := x*perStdDev+stdDev/2, s.mills[i]*(1/(math.Sqrt2*math.SqrtPi))
		dd1 := stdDev - d1 - m
		dm := -m * (m + d1) * dd1
		s.dx[i], s.ddx[i] = -stdDev*m, -stdDev*(m+dm)
		if int(s.ends[next]) == i {
			dJ += s.dx[i] + m*dd1
			ddJ += s.ddx[i] + dm*dd1 + m*(stdDev-dd1-dm)
			next++
		}
	}
	return dJ, ddJ
}

// ascent returns Newton's step in y, or a long step uphill where the profile is nearly flat or not concave.
func (s *score) ascent() float64 {
	const longest = 0.7
	if math.Abs(s.slope) >= -s.curvature*longest {
		return math.Copysign(longest, s.slope)
	}
	return -s.slope / s.curvature
}

// bracketedAscent narrows an interval that holds the maximum, by the slope at y, and returns a step that stays in it.
func (s *score) bracketedAscent(y float64, around *Interval) float64 {
	if s.slope > 0 {
		around.Lower = y
	} else {
		around.Upper = y
	}
	step := s.ascent()
	if y+step < around.Lower || y+step > around.Upper {
		return (around.Lower+around.Upper)/2 - y
	}
	return step
}

// extrapolate moves the assets along with a step in y, so that the next inversion starts almost at its answer.
func (s *score) extrapolate(step float64) {
	for i := range s.logAssets {
		s.logAssets[i] += step * (s.dx[i] + step*s.ddx[i]/2)
	}
}

func (s *score) describeErrors(e *Estimate, vols Interval) {
	if e.VolError, e.DriftError = s.standardErrors(e.Vol, vols); e.DriftError > 0 {
		e.Correlation = s.driftSlope * e.VolError / e.Vol / e.DriftError
	}
}

func (s *score) standardErrors(vol float64, vols Interval) (volError, driftError float64) {
	var logVolVariance float64
	if vol > vols.Lower && vol < vols.Upper && s.curvature < 0 {
		logVolVariance = -1 / s.curvature
	}
	if s.driftFree {
		years := float64(len(s.ends)) * s.step
		driftError = math.Sqrt(vol*vol/years + s.driftSlope*s.driftSlope*logVolVariance)
	}
	return vol * math.Sqrt(logVolVariance), driftError
}
