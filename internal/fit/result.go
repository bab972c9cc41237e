package fit

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/num/valid"
	"github.com/recal/recal/schemas"
)

// newResult completes a row with an outcome. A failed fit publishes its flags and rejects, and no numbers.
func newResult(row schemas.Fit, outcome *target.Outcome, failure error) schemas.Result {
	if _, ok := errors.AsType[panicError](failure); ok {
		outcome.Flag(flagPanic)
	}
	row.Method, row.Underlying = cmp.Or(outcome.Method, row.Method), cmp.Or(outcome.Underlying, row.Underlying)
	row.Flags = append(append([]schemas.Flag{}, row.Flags...), outcome.Flags...)
	slices.Sort(row.Flags)
	row.Flags = slices.Compact(row.Flags)
	row.Observations, row.Evaluations = int64(outcome.Observations), int64(outcome.Evaluations)
	row.FitSeconds = outcome.SearchTime.Seconds()
	if !outcome.DataAsOf.IsZero() {
		row.DataAsOf = new(outcome.DataAsOf.UTC().Truncate(time.Microsecond))
	}
	if failure != nil {
		row.Status, row.Reason = schemas.Failed, new(failure.Error())
		return schemas.Result{Fit: row, Rejects: outcome.Rejects}
	}
	row.Status = schemas.OK
	if len(outcome.Doubts) > 0 {
		row.Status, row.Reason = schemas.Suspect, new(strings.Join(outcome.Doubts, "; "))
	}
	row.LogLikelihood, row.AIC, row.BIC = outcome.LogLikelihood, outcome.AIC, outcome.BIC
	row.ConditionNumber = outcome.Condition
	if len(outcome.Residuals) > 0 {
		row.RMSE, row.RMSEUnit = new(target.RMSE(outcome.Residuals)), new(outcome.Residuals[0].Unit)
	}
	return schemas.Result{
		Fit: row, Parameters: outcome.Parameters, DefaultProbabilities: outcome.DefaultProbabilities,
		Curves: outcome.Curves, Residuals: outcome.Residuals, Migrations: outcome.Migrations, Rejects: outcome.Rejects,
	}
}

// checkNumbers is the last guard against publishing what cannot be true. An optional figure that is not a number
// becomes unknown; a required one fails the fit.
func checkNumbers(o *target.Outcome) error {
	forget(&o.LogLikelihood, &o.AIC, &o.BIC, &o.Condition)
	for i := range o.Parameters {
		p := &o.Parameters[i]
		if forget(&p.StdError); !valid.Finite(p.Value) {
			return fmt.Errorf("%s = %g", p.Name, p.Value)
		}
	}
	for _, knot := range o.Curves {
		if !valid.Finite(knot.Value + knot.Years) {
			return fmt.Errorf("a %s curve of %g on %s", knot.Kind, knot.Value, knot.Date)
		}
	}
	for i := range o.Residuals {
		r := &o.Residuals[i]
		forget(&r.Strike, &r.Forward, &r.Discount, &r.Bid, &r.Ask, &r.CouponBP, &r.CleanUpfront, &r.Accrued, &r.CashSettlement)
		if miss := r.ModelValue - r.MarketValue; !valid.Finite(miss*miss + r.Weight + r.ExpiryYears) {
			return fmt.Errorf("the value %g for %s, quoted at %g", r.ModelValue, r.QuoteID, r.MarketValue)
		}
	}
	for _, m := range o.Migrations {
		if !(m.Probability >= 0 && m.Probability <= 1) {
			return fmt.Errorf("a probability of %g from %s to %s", m.Probability, m.From, m.To)
		}
	}
	return checkProbabilities(o.DefaultProbabilities)
}

// checkProbabilities takes the rows a curve at a time, each by horizon. It levels a fall that is only rounding.
func checkProbabilities(rows []schemas.DefaultProbability) error {
	const rounding, roundingOfOne = 1e-12, 1e-15
	for i := range rows {
		row := &rows[i]
		forget(&row.PDLow, &row.PDHigh, &row.ParSpreadBP)
		if !(row.PD >= 0 && row.PD <= 1) {
			return fmt.Errorf("a default probability of %g at %g years", row.PD, row.HorizonYears)
		}
		if i > 0 && includes(row, &rows[i-1]) && row.PD < rows[i-1].PD {
			if rows[i-1].PD-row.PD > rounding*row.PD+roundingOfOne {
				return fmt.Errorf("a default probability that falls at %g years", row.HorizonYears)
			}
			if row.PD = rows[i-1].PD; row.PDHigh != nil {
				row.PDHigh = new(max(*row.PDHigh, row.PD))
			}
		}
	}
	nestBands(rows)
	return nil
}

// includes reports whether default by the horizon of an earlier row is also default by that of a later one.
func includes(later, earlier *schemas.DefaultProbability) bool {
	return later.DefaultRule != schemas.AtMaturity && later.Measure == earlier.Measure && later.HorizonYears > earlier.HorizonYears &&
		*cmp.Or(later.Member, new("")) == *cmp.Or(earlier.Member, new(""))
}

// nestBands lets no band end above a later one, nor start below an earlier one. Slopes alone can reach to 1 at a
// horizon shorter than any quote.
func nestBands(rows []schemas.DefaultProbability) {
	nested := func(i int) bool {
		return includes(&rows[i], &rows[i-1]) && !slices.Contains([]*float64{rows[i-1].PDLow, rows[i-1].PDHigh, rows[i].PDLow, rows[i].PDHigh}, nil)
	}
	for i := 1; i < len(rows); i++ {
		if nested(i) {
			rows[i].PDLow = new(max(*rows[i].PDLow, *rows[i-1].PDLow))
		}
		if back := len(rows) - i; nested(back) {
			rows[back-1].PDHigh = new(min(*rows[back-1].PDHigh, *rows[back].PDHigh))
		}
	}
}

func forget(optional ...**float64) {
	for _, value := range optional {
		if *value != nil && !valid.Finite(**value) {
			*value = nil
		}
	}
}
