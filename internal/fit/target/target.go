// Package target is the contract between package fit and the packages that fit one kind of market data: what they
// are given, and what they hand back to be judged and published.
package target

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// Target fits models to one kind of market data.
type Target interface {
	// Kind is the value of --fit.
	Kind() schemas.Kind
	// Methods lists how the model can be fitted to this kind, auto first. It is empty if the model cannot be.
	Methods(model models.Model) []schemas.Method
	// Underlying says what the model describes once fitted to this kind.
	Underlying(model models.Model) schemas.Underlying
	// Fit is a pure function of the request. It fills the outcome as it goes, so that the flags and rejects
	// recorded before an error are still published. It must not change the view, which other fits share.
	Fit(ctx context.Context, request *Request, outcome *Outcome) error
}

// Request is one fit to make.
type Request struct {
	Model models.Model
	// Parameters are the model's, with the fix and bounds settings applied.
	Parameters []models.Parameter
	Settings   *Settings
	View       *View
}

// Outcome is a fit before it is judged.
type Outcome struct {
	// Method is the method that ran, if auto stood for one in particular.
	Method       schemas.Method
	Observations int
	Evaluations  int
	// SearchTime is the time of the search alone; see [Outcome.Timed].
	SearchTime time.Duration
	// LogLikelihood, AIC and BIC are set by likelihood fits. The RMSE is worked out from Residuals.
	LogLikelihood, AIC, BIC *float64
	// DataAsOf is the time of the newest quote used, from which the fit's age runs.
	DataAsOf time.Time

	Parameters           []schemas.Parameter
	DefaultProbabilities []schemas.DefaultProbability
	Curves               []schemas.Knot
	Residuals            []schemas.Residual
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

// Flags that more than one target raises.
const (
	// FlagNoData: the view holds nothing, or too little, to fit.
	FlagNoData schemas.Flag = "insufficient_data"
	// FlagZeroRate: no rate was given or implied, so zero was used.
	FlagZeroRate schemas.Flag = "zero_rate"
	// FlagNotConverged: the search stopped before it had arrived.
	FlagNotConverged schemas.Flag = "not_converged"
	// FlagAtBound: a parameter lies on a bound.
	FlagAtBound schemas.Flag = "at_bound"
	// FlagUnidentified: the data do not determine some parameter.
	FlagUnidentified schemas.Flag = "unidentified"
	// FlagPoorFit: the model misses its quotes by more than the settings allow.
	FlagPoorFit schemas.Flag = "poor_fit"
)
