package joint

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/recal/recal/internal/fit/curvefit"
	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/schemas"
)

// The flags that name a market which the fit misses. Each comes with [target.FlagPoorFit].
const (
	flagOptionsOff schemas.Flag = "options_off"
	flagCDSOff     schemas.Flag = "cds_off"
	flagEquityOff  schemas.Flag = "equity_off"
)

// flagDatesDiffer: the markets were last quoted on different dates.
const flagDatesDiffer schemas.Flag = "dates_differ"

// defaultVolError allows for a year that was much calmer or wilder than the markets expect the next to be.
const defaultVolError = 0.5

// judgeDates names a market whose quotes are stale beside another's.
func (f *fit) judgeDates() {
	type quoted struct {
		market string
		at     time.Time
	}
	markets := slices.DeleteFunc([]quoted{{"options", f.ofOptions.DataAsOf}, {"CDS", f.ofCDS.DataAsOf}, {"share prices", f.ofEquity.DataAsOf}},
		func(q quoted) bool { return q.at.IsZero() })
	slices.SortStableFunc(markets, func(a, b quoted) int { return a.at.Compare(b.at) })
	oldest, newest, dateOf := markets[0], markets[len(markets)-1], f.View.Session.DateOf
	if newest.at.Sub(oldest.at) > time.Duration(f.Settings.SuspectAfter) {
		f.outcome.Doubt(flagDatesDiffer, "the %s are of %s, but the %s are of %s", oldest.market, dateOf(oldest.at), newest.market, dateOf(newest.at))
	} else if dateOf(oldest.at) != dateOf(newest.at) {
		f.outcome.Flag(flagDatesDiffer)
	}
}

// judgeEstimate marks the parameters that rest on their anchors more than on the markets. CDS pin the default
// probabilities down whatever the parameters are. Without CDS those are extrapolated, so an open parameter is a doubt.
func (f *fit) judgeEstimate(estimate *search.Estimate) {
	f.outcome.Condition = estimate.Uncertainty.Condition()
	if !estimate.Converged {
		f.outcome.Doubt(target.FlagNotConverged, "the search did not converge; try another --method, or set fix.<parameter>")
	}
	if estimate.OnBound {
		f.outcome.Flag(target.FlagAtBound)
	}
	var open []string
	for i := range estimate.Parameters {
		p := &estimate.Parameters[i]
		if p.StdError != nil && search.Z90**p.StdError > curvefit.Size(f.Parameters[i], p.Value) {
			p.State, p.StdError = schemas.StateUnidentified, nil
		}
		if p.State == schemas.StateUnidentified {
			f.outcome.Flag(target.FlagUnidentified)
			open = append(open, p.Name)
		}
	}
	if len(open) > 0 && len(f.credit.Quoted) == 0 {
		f.outcome.Doubt(target.FlagUnidentified, "the options and the equity do not pin down %s; fit CDS too, or set fix.<parameter>",
			strings.Join(open, ", "))
	}
}

// misses applies the gate on a typical miss to one market, and names the market if it does not pass.
func (f *fit) misses(flag schemas.Flag, market string, share float64, size, detail string) {
	var own target.Outcome
	own.Misses(f.Settings, share, size, detail)
	f.outcome.RelativeError = max(f.outcome.RelativeError, share)
	for _, doubt := range own.Doubts {
		f.outcome.Flag(target.FlagPoorFit)
		f.outcome.Doubt(flag, "the %s are off: %s", market, doubt)
	}
}

// judgeOptions says whether it is the CDS or the model that keeps the fit from the options.
func (f *fit) judgeOptions(miss, withoutCDS float64) {
	detail := ""
	if len(f.credit.Quoted) > 0 {
		detail = fmt.Sprintf("without the CDS the miss is %.1f%%", 100*withoutCDS)
	}
	f.misses(flagOptionsOff, "options", miss, "its vol", detail)
}

func (f *fit) judgeSpreads(quotes []schemas.Residual) {
	worst := slices.MaxFunc(quotes, func(a, b schemas.Residual) int {
		return cmp.Compare(math.Abs(a.ModelValue-a.MarketValue), math.Abs(b.ModelValue-b.MarketValue))
	})
	f.misses(flagCDSOff, "CDS", target.RMSE(quotes)/typicalSpread(quotes), "the spreads",
		fmt.Sprintf("at %s it gives %.1f bp against %.1f", worst.QuoteID, worst.ModelValue, worst.MarketValue))
}

func (f *fit) judgeReturns(ratio float64) {
	limit := *cmp.Or(f.Settings.Gates.Suspect.VolError, new(defaultVolError))
	if f.outcome.VolError = max(ratio, 1/ratio) - 1; !(f.outcome.VolError <= limit) {
		f.outcome.Flag(target.FlagPoorFit)
		f.outcome.Doubt(flagEquityOff, "the equity is off: the model gives it a volatility of %.3g against a realised %.3g, "+
			"which are %.0f%% apart, and gates.suspect.vol_error is %g", ratio*f.returns.vol, f.returns.vol, 100*f.outcome.VolError, limit)
	}
}
