package fit

import (
	"fmt"
	"time"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/fit/view"
	"github.com/recal/recal/schemas"
)

// Flags that any fit may carry.
const (
	flagDefaulted   schemas.Flag = "defaulted"
	flagStale       schemas.Flag = "stale"
	flagStaleRates  schemas.Flag = "stale_rates"
	flagNoSuchRates schemas.Flag = "discount_curve_missing"
	flagRatesChosen schemas.Flag = "discount_curve_chosen"
	flagInvalid     schemas.Flag = "invalid_result"
	flagPanic       schemas.Flag = "panic"
	// FlagBadJob: the job's settings or facts cannot be used by this program.
	FlagBadJob schemas.Flag = "bad_job"
)

// maxRatesAge is in days. It allows for rates that are published monthly.
const maxRatesAge = 45

// admit returns the reason, if there is one, not to fit at all.
func (f *fitter) admit(v *view.View, outcome *target.Outcome) error {
	switch age := v.AsOf.Sub(v.Newest); {
	case defaulted(v):
		return outcome.Fail(flagDefaulted, "defaulted")
	case v.Newest.IsZero():
		return outcome.Fail(target.FlagNoData, "%s has no %s data on or before %s", v.Entity, f.settings.Fit, v.Date)
	case age > time.Duration(f.settings.FailedAfter):
		return outcome.Fail(flagStale, "stale: the newest %s data is from %s, %s old, and failed_after is %s",
			f.settings.Fit, v.Session.DateOf(v.Newest), roughly(age), f.settings.FailedAfter)
	case f.settings.DiscountCurve != "" && len(v.Rates) == 0:
		return outcome.Fail(flagNoSuchRates, "discount_curve: the data has no curve %q in this currency on or before %s",
			f.settings.DiscountCurve, v.Date)
	}
	return nil
}

func defaulted(v *view.View) bool {
	today, inDefault := v.Session.DateOf(v.AsOf), false
	for _, event := range v.Events {
		if event.Date <= today && (event.Type == schemas.Default || event.Type == schemas.Emergence) {
			inDefault = event.Type == schemas.Default
		}
	}
	return inDefault
}

// review applies the checks that hold for every model, once it has been fitted.
func (f *fitter) review(v *view.View, outcome *target.Outcome) error {
	if err := checkNumbers(outcome); err != nil {
		return outcome.Fail(flagInvalid, "the fit gave %w", err)
	}
	quoted := v.Newest
	if !outcome.DataAsOf.IsZero() && outcome.DataAsOf.Before(quoted) { // Cleaning dropped the newest quotes.
		quoted = outcome.DataAsOf
	}
	switch age := v.AsOf.Sub(quoted); {
	case age > time.Duration(f.settings.FailedAfter):
		return outcome.Fail(flagStale, "stale: the newest usable quote is from %s, %s old, and failed_after is %s",
			v.Session.DateOf(quoted), roughly(age), f.settings.FailedAfter)
	case age > time.Duration(f.settings.SuspectAfter):
		outcome.Doubt(flagStale, "stale: the newest usable quote is from %s, %s old, and suspect_after is %s",
			v.Session.DateOf(quoted), roughly(age), f.settings.SuspectAfter)
	}
	if len(v.RateChoices) > 1 {
		outcome.Flag(flagRatesChosen)
	}
	if rates := v.RatesOn(v.Date); rates != nil && v.Date-rates.Base() > maxRatesAge && len(v.VolSurface) == 0 {
		outcome.Doubt(flagStaleRates, "the newest rates are from %s; give newer ones, or --rate", rates.Base())
	}
	return nil
}

func roughly(age time.Duration) string {
	if days := age / time.Duration(target.Day); days >= 2 {
		return fmt.Sprintf("%d days", days)
	}
	return age.Round(time.Second).String()
}
