package models

import (
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

// DefaultCurve is a model that gives the probability of surviving to any time. That is all that
// [market.CDSPricer] needs to value CDS under it.
type DefaultCurve interface {
	Model
	// DefaultRule says what counts as default.
	DefaultRule() schemas.DefaultRule
	// Survival writes to dst the risk-neutral probability of no default up to each of the ascending times in years,
	// at the parameter values p. The discount curve starts at time zero. Where the model cannot be evaluated it
	// writes NaN.
	Survival(dst, years, p []float64, discount *market.Curve)
}
