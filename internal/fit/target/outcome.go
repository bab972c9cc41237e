package target

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

// Outcome is a fit before it is judged.
type Outcome struct {
	// Method is the method that ran, if auto stood for one in particular.
	Method schemas.Method
	// Underlying, if it is set, overrides the target's.
	Underlying schemas.Underlying
	// Searched says that the search can start from a prior, and Warm that it did.
	Searched, Warm bool
	Observations   int
	Evaluations    int
	// SearchTime is the time of the search alone; see [Outcome.Timed].
	SearchTime time.Duration
	// LogLikelihood, AIC and BIC are set by likelihood fits. The RMSE is worked out from Residuals.
	LogLikelihood, AIC, BIC *float64
	// A joint fit sets the error of each of its markets.
	OptionsRMSE, CDSRMSE, EquityVolError *float64
	// Condition is the condition number of the search; see [search.Uncertainty.Condition].
	Condition *float64
	// RelativeError is the typical miss as a share of the quotes; see [Outcome.Misses].
	RelativeError float64
	// VolError is what the gate of that name limits.
	VolError float64
	// DataAsOf is the time of the newest quote used, from which the fit's age runs.
	DataAsOf time.Time

	Parameters           []schemas.Parameter
	DefaultProbabilities []schemas.DefaultProbability
	Curves               []schemas.Knot
	Residuals            []schemas.Residual
	Migrations           []schemas.Migration
	Rejects              []schemas.Reject

	Flags []schemas.Flag
	// Doubts are the reasons for which the fit is suspect.
	Doubts []string
}

// Flag notes something that a user should know but that is no reason for doubt.
func (o *Outcome) Flag(flag schemas.Flag) {
	if !slices.Contains(o.Flags, flag) {
		o.Flags = append(o.Flags, flag)
	}
}

// Doubt makes the fit suspect. The words name the cause and, if there is one, the setting that resolves it.
func (o *Outcome) Doubt(flag schemas.Flag, format string, args ...any) {
	o.Flag(flag)
	o.Doubts = append(o.Doubts, fmt.Sprintf(format, args...))
}

// Fail flags the outcome and returns the error with which Fit should end.
func (o *Outcome) Fail(flag schemas.Flag, format string, args ...any) error {
	o.Flag(flag)
	return fmt.Errorf(format, args...)
}

// Timed starts the stopwatch of the search and returns the function that stops it.
func (o *Outcome) Timed() (stop func()) {
	start := time.Now()
	return func() { o.SearchTime += time.Since(start) }
}

// Add publishes a figure that no search estimated.
func (o *Outcome) Add(name string, value float64, state schemas.State) {
	o.Parameters = append(o.Parameters, schemas.Parameter{Name: name, Value: value, State: state})
}

// AddCurve publishes the pillars of a curve that starts on the date of the fit.
func (o *Outcome) AddCurve(kind schemas.CurveKind, curve *market.Curve) {
	pillars := curve.Pillars()
	o.Curves = slices.Grow(o.Curves, len(pillars))
	for _, p := range pillars {
		o.Curves = append(o.Curves, schemas.Knot{Kind: kind, Date: p.Date, Years: curve.Base().YearsTo(p.Date), Value: p.Value})
	}
}

// Misses records by what share of their size the model typically misses some quotes, and doubts the fit if that is past
// gates.suspect.relative_error. The size is named as in "its vol", and any advice follows the reason.
func (o *Outcome) Misses(settings *Settings, share float64, size, advice string) {
	o.RelativeError = math.Max(o.RelativeError, share)
	if limit := *cmp.Or(settings.Gates.Suspect.RelativeError, new(defaultRelativeError)); !(share <= limit) {
		reason := fmt.Sprintf("the model typically misses a quote by %.1f%% of %s, and gates.suspect.relative_error is %g", 100*share, size, limit)
		o.Doubt(FlagPoorFit, "%s", strings.TrimSuffix(reason+"; "+advice, "; "))
	}
}

// Merge adds a member's outcome to its group's.
func (o *Outcome) Merge(own *Outcome, member string) {
	for _, row := range own.Parameters {
		row.Member = &member
		o.Parameters = append(o.Parameters, row)
	}
	for _, row := range own.DefaultProbabilities {
		row.Member = &member
		o.DefaultProbabilities = append(o.DefaultProbabilities, row)
	}
	for _, row := range own.Curves {
		row.Member = &member
		o.Curves = append(o.Curves, row)
	}
	for _, row := range own.Residuals {
		row.Member = &member
		o.Residuals = append(o.Residuals, row)
	}
	for _, flag := range own.Flags {
		o.Flag(flag)
	}
	for _, doubt := range own.Doubts {
		o.Doubts = append(o.Doubts, member+": "+doubt)
	}
	o.Rejects, o.RelativeError = append(o.Rejects, own.Rejects...), max(o.RelativeError, own.RelativeError)
	o.Observations, o.Evaluations = o.Observations+own.Observations, o.Evaluations+own.Evaluations
	if o.SearchTime += own.SearchTime; o.DataAsOf.IsZero() || own.DataAsOf.Before(o.DataAsOf) {
		o.DataAsOf = own.DataAsOf
	}
}

// RMSE is over the quotes in the first one's unit, which is all of them unless the fit is to several markets. With no
// quotes it is NaN.
func RMSE(residuals []schemas.Residual) float64 {
	var sum, n float64
	for i := range residuals {
		if r := &residuals[i]; r.Unit == residuals[0].Unit {
			sum, n = sum+(r.ModelValue-r.MarketValue)*(r.ModelValue-r.MarketValue), n+1
		}
	}
	return math.Sqrt(sum / n)
}
