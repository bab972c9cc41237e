package options

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

// fewestQuotes is the default of gates.failed.min_quotes.
const fewestQuotes = 8

// checkEnough refuses quotes that are too few to tell a fit from an interpolation.
func checkEnough(quotes int, request *target.Request, outcome *target.Outcome) error {
	free := 0
	for _, p := range request.Parameters {
		if p.Lower < p.Upper {
			free++
		}
	}
	fewest := *cmp.Or(request.Settings.Gates.Failed.MinQuotes, new(fewestQuotes))
	need := fmt.Sprintf("gates.failed.min_quotes is %d", fewest)
	if free >= fewest {
		need = fmt.Sprintf("there must be more than the %d free parameters (fix)", free)
	}
	if quotes >= fewest && quotes > free {
		return nil
	}
	return outcome.Fail(target.FlagNoData, "too few quotes to calibrate: %d of %d are usable, and %s%s",
		quotes, quotes+len(outcome.Rejects), need, mainLosses(outcome.Rejects, request.Settings))
}

// mainLosses names the filters that took most, each with the setting that relaxes it. A missing forward is always
// named, since nothing else would help while it lasts.
func mainLosses(rejects []schemas.Reject, settings *target.Settings) string {
	const named = 3
	counts := map[schemas.Reason]int{}
	for i := range rejects {
		counts[rejects[i].Reason]++
	}
	reasons := slices.SortedFunc(maps.Keys(counts), func(a, b schemas.Reason) int {
		return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b))
	})
	var words strings.Builder
	for rank, reason := range reasons {
		if rank < named || reason == market.DropNoForward {
			fmt.Fprintf(&words, "; %d dropped as %s%s", counts[reason], reason, remedy(reason, settings))
		}
	}
	return words.String()
}

func remedy(reason schemas.Reason, settings *target.Settings) string {
	switch reason {
	case market.DropExpired:
		return " (check the date of the quotes: --as-of)"
	case market.DropTooShort:
		return fmt.Sprintf(" (lower min_days from %g)", settings.MinDays)
	case market.DropStale:
		return fmt.Sprintf(" (raise stale_days from %d)", settings.StaleDays)
	case market.DropLowStrike:
		return fmt.Sprintf(" (lower min_strike from %g)", settings.MinStrike)
	case market.DropSmallDelta:
		return fmt.Sprintf(" (lower min_delta from %g)", settings.MinDelta)
	case market.DropTooWide:
		return fmt.Sprintf(" (raise max_width from %g)", settings.MaxWidth)
	case market.DropInTheMoney:
		return " (moneyness=either lets them stand in where a strike has no other quote)"
	case market.DropNoForward:
		return " (no strike has both a call and a put to imply one: give --rate, --set dividend_yield=Q or the " +
			"entity's dividends, and --set spot=S if the file has no spot)"
	}
	return ""
}
