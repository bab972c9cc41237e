package search

// Assessor returns the function that does what [LeastSquares] does to find the uncertainty of an estimate, with the
// Jacobian that a local search leaves.
func Assessor(target Residuals, request Request, estimate Estimate) func() {
	u := estimate.Uncertainty
	mapped := &mappedResiduals{target: target, space: u.space}
	mapped.linearize(u.x)
	return func() { mapped.assess(u.x, &request) }
}
