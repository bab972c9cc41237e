package cds

import (
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/models"
)

// LimitFreedom holds at their typical values the parameters beyond those that so many points on a default curve can
// determine, by the rule of a fit to as many quotes.
func LimitFreedom(model models.DefaultCurve, parameters []models.Parameter, points int, settings *target.Settings, outcome *target.Outcome) {
	f := curveFit{settings: settings, outcome: outcome, quotes: make([]quote, points)}
	f.limitFreedom(model, parameters)
}
