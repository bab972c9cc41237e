package fit

import (
	"math"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/mle"
	"github.com/recal/recal/schemas"
)

// Estimated reports whether a search chose the parameter's value.
func Estimated(p schemas.Parameter) bool {
	return p.State != schemas.StateFixed && p.State != schemas.StateDerived
}

// CountEstimated returns the number of a fit's free parameters.
func CountEstimated(parameters []schemas.Parameter) (n int) {
	for _, p := range parameters {
		if Estimated(p) {
			n++
		}
	}
	return n
}

// addCriteria gives a least-squares fit to one market the AIC and BIC of independent normal errors, whose standard
// deviations are s over the weights. That s counts as a parameter, and at its best value
//
//	log L = Σ ln w − n/2 (1 + ln(2π Σ (w e)² / n)).
//
// A model that can match every quote has no such likelihood.
func addCriteria(kinds target.Kinds, o *target.Outcome) {
	n, free := len(o.Residuals), CountEstimated(o.Parameters)
	if kinds != target.Options && kinds != target.CDS && kinds != target.Rates || o.LogLikelihood != nil ||
		n <= free || o.Method == schemas.MethodBootstrap || target.RMSE(o.Residuals) <= exact*math.Abs(o.Residuals[0].MarketValue) {
		return
	}
	var squares, logWeights float64
	for i := range o.Residuals {
		r := &o.Residuals[i]
		miss := r.Weight * (r.ModelValue - r.MarketValue)
		squares, logWeights = squares+miss*miss, logWeights+math.Log(r.Weight)
	}
	logLikelihood := logWeights - float64(n)/2*(1+math.Log(2*math.Pi*squares/float64(n)))
	o.AIC, o.BIC = new(mle.AIC(logLikelihood, free+1)), new(mle.BIC(logLikelihood, free+1, n))
}
