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
	flagStale           schemas.Flag = "stale"
	flagStaleRates      schemas.Flag = "stale_rates"
	flagNoSuchRates     schemas.Flag = "discount_curve_missing"
	flagRatesChosen     schemas.Flag = "discount_curve_chosen"
	flagInvalid         schemas.Flag = "invalid_result"
	flagPanic           schemas.Flag = "panic"
	flagBadJob          schemas.Flag = "bad_job"
	flagNoUpstream      schemas.Flag = "dependency_missing"
	flagSuspectUpstream schemas.Flag = "dependency_suspect"
	flagWarm            schemas.Flag = "warm_start"
	flagRestarted       schemas.Flag = "restarted_cold"
)

// maxRatesAge is in days. It allows for rates that are published monthly.
const maxRatesAge = 45

// admit returns the reason, if there is one, not to fit a firm at all.
func admit(settings *target.Settings, v *view.View, outcome *target.Outcome) error {
	switch {
	case defaulted(v):
		return outcome.Fail(schemas.FlagDefaulted, "defaulted")
	case v.Missing != 0:
		return outcome.Fail(target.FlagNoData, "%s has no %s data on or before %s", v.Entity, v.Missing, v.Date)
	case settings.DiscountCurve != "" && len(v.Rates) == 0:
		return outcome.Fail(flagNoSuchRates, "discount_curve: the data has no curve %q in this currency on or before %s",
			settings.DiscountCurve, v.Date)
	}
	return tooOld(settings, v, v.Quoted, outcome)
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
func review(v *view.View, outcome *target.Outcome) error {
	if err := checkNumbers(outcome); err != nil {
		return outcome.Fail(flagInvalid, "the fit gave %w", err)
	}
	outcome.Rejects = append(outcome.Rejects, v.Rejects...)
	for _, finding := range v.Findings {
		if outcome.Flag(finding.Flag); finding.Doubt != "" {
			outcome.Doubt(finding.Flag, "%s", finding.Doubt)
		}
	}
	if len(v.RateChoices) > 1 {
		outcome.Flag(flagRatesChosen)
	}
	if len(v.RateChoices) > 0 && len(v.Rates) > 0 && len(v.VolSurface) == 0 {
		if from := v.Rates[len(v.Rates)-1].Base(); v.Date-from > maxRatesAge {
			outcome.Doubt(flagStaleRates, "the newest rates are from %s; give newer ones, or --rate", from)
		}
	}
	return nil
}

// stalePrefix starts the reason of a stale fit. It is the last of a fit's doubts.
const stalePrefix = "stale: "

// tooOld returns the failure of quotes that are past failed_after.
func tooOld(settings *target.Settings, v *view.View, quoted time.Time, outcome *target.Outcome) error {
	if age := ageOf(settings, v, quoted); age > time.Duration(settings.FailedAfter) {
		return outcome.Fail(flagStale, stalePrefix+"the quotes are from %s, %s old, and failed_after is %s",
			v.Session.DateOf(quoted), roughly(age), settings.FailedAfter)
	}
	return nil
}

func judgeAge(settings *target.Settings, v *view.View, outcome *target.Outcome) error {
	if err := tooOld(settings, v, outcome.DataAsOf, outcome); err != nil {
		return err
	}
	if age := ageOf(settings, v, outcome.DataAsOf); age > time.Duration(settings.SuspectAfter) {
		outcome.Doubt(flagStale, stalePrefix+"the quotes are from %s, %s old, and suspect_after is %s",
			v.Session.DateOf(outcome.DataAsOf), roughly(age), settings.SuspectAfter)
	}
	return nil
}

// ageOf is zero for tables of history, which are not quotes.
func ageOf(settings *target.Settings, v *view.View, quoted time.Time) time.Duration {
	if (target.DefaultRates | target.Transitions).Has(settings.Fit) {
		return 0
	}
	return v.AsOf.Sub(quoted)
}

func roughly(age time.Duration) string {
	if days := age / time.Duration(target.Day); days >= 2 {
		return fmt.Sprintf("%d days", days)
	}
	return age.Round(time.Second).String()
}
