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

// Leverage returns the parameter of a [DefaultCurve] that describes a firm's assets. CDS cannot tell it from the assets'
// volatility, so a fit to them fixes it, from the firm's equity and balance sheet if it can.
func Leverage() Parameter {
	return Parameter{
		Name: "leverage", Meaning: "the debt, or the default barrier, over the assets",
		Lower: 1e-6, Upper: 1 - 1e-6, Min: 1e-6, Max: 1 - 1e-6, Typical: 0.5,
	}
}
