package fit

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/schemas"
)

// The flags of the gates that have no other.
const (
	flagOutsideBidAsk  schemas.Flag = "outside_bid_ask"
	flagIllConditioned schemas.Flag = "ill_conditioned"
	flagWideBand       schemas.Flag = "wide_band"
)

// A check finds what in an outcome does not pass a gate. It flags each finding, and returns the reasons.
type check func(outcome *target.Outcome, gate *target.Gate, level schemas.Status) []string

// passGates fails or doubts an outcome, as a check finds against either gate.
func passGates(gates *target.Gates, outcome *target.Outcome, breaches check) error {
	if reasons := breaches(outcome, &gates.Failed, schemas.Failed); len(reasons) > 0 {
		return errors.New(strings.Join(reasons, "; "))
	}
	for _, reason := range breaches(outcome, &gates.Suspect, schemas.Suspect) {
		// A fit that is carried forward brings its doubts with it.
		if !slices.ContainsFunc(outcome.Doubts, func(doubt string) bool { return strings.Contains(doubt, reason) }) {
			outcome.Doubts = append(outcome.Doubts, reason)
		}
	}
	return nil
}

// limitsBreached is the [check] of a fit's numbers.
func limitsBreached(o *target.Outcome, gate *target.Gate, level schemas.Status) (reasons []string) {
	over := func(key string, limit *float64, flag schemas.Flag, what string, measure func(*target.Outcome) float64) {
		if limit == nil {
			return
		}
		if value := measure(o); value > *limit {
			o.Flag(flag)
			reasons = append(reasons, fmt.Sprintf("%s is %.4g, and gates.%s.%s is %g", what, value, level, key, *limit))
		}
	}
	over("rmse", gate.RMSE, target.FlagPoorFit, "the RMSE", func(o *target.Outcome) float64 { return target.RMSE(o.Residuals) })
	if level == schemas.Failed { // The target has raised the doubt, with its own advice.
		over("relative_error", gate.RelativeError, target.FlagPoorFit, "the typical miss, as a share of the quotes,",
			func(o *target.Outcome) float64 { return o.RelativeError })
		over("vol_error", gate.VolError, target.FlagPoorFit, "the gap from the realised volatility, as a share of the lesser,",
			func(o *target.Outcome) float64 { return o.VolError })
	}
	over("outside_bid_ask", gate.OutsideBidAsk, flagOutsideBidAsk, "the share of quotes priced outside their bid and ask", outsideBidAsk)
	if o.Condition != nil {
		over("condition_number", gate.ConditionNumber, flagIllConditioned, "the condition number",
			func(o *target.Outcome) float64 { return *o.Condition })
	}
	over("band_width", gate.BandWidth, flagWideBand, "the width of the widest PD band", widestBand)
	if fewest := gate.MinQuotes; fewest != nil && o.Observations < *fewest {
		o.Flag(target.FlagNoData)
		reasons = append(reasons, fmt.Sprintf("the number of observations is %d, and gates.%s.min_quotes is %d", o.Observations, level, *fewest))
	}
	return reasons
}

// flagsBarred is the [check] of a fit's flags.
func flagsBarred(o *target.Outcome, gate *target.Gate, level schemas.Status) (reasons []string) {
	for _, flag := range gate.Flags {
		if slices.Contains(o.Flags, flag) {
			reasons = append(reasons, fmt.Sprintf("the fit has the flag %s, which gates.%s.flags lists", flag, level))
		}
	}
	if level == schemas.Failed && len(reasons) > 0 {
		reasons = append(reasons, o.Doubts...)
	}
	return reasons
}

// outsideBidAsk is NaN, which passes, if no quote has a bid and an ask.
func outsideBidAsk(o *target.Outcome) float64 {
	const rounding = 1e-9
	var outside, quoted float64
	for i := range o.Residuals {
		if r := &o.Residuals[i]; r.Bid != nil && r.Ask != nil {
			if quoted++; max(*r.Bid-r.ModelValue, r.ModelValue-*r.Ask) > rounding*r.MarketValue {
				outside++
			}
		}
	}
	return outside / quoted
}

func widestBand(o *target.Outcome) (widest float64) {
	for _, row := range o.DefaultProbabilities {
		if row.PDLow != nil && row.PDHigh != nil {
			widest = max(widest, *row.PDHigh-*row.PDLow)
		}
	}
	return widest
}
