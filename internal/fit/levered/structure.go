package levered

import (
	"fmt"
	"time"

	"github.com/recal/recal/internal/fit/equity"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/schemas"
)

const (
	flagDoubtfulLeverage schemas.Flag = "doubtful_leverage"
)

// Structure is the value of a firm's equity and its default point, in one unit.
type Structure struct{ Equity, DefaultPoint float64 }

// ReadStructure returns the structure that a fit to equity would use, so shares, splits and balance sheets are read by
// the same rules. It passes on that reading's doubts, and doubts a price that is stale.
func ReadStructure(view *target.View, settings *target.Settings, outcome *target.Outcome) (Structure, error) {
	reading, err := read(view, settings, 0, outcome)
	return Structure{reading.Now.Equity, reading.Now.Debt}, err
}

func read(view *target.View, settings *target.Settings, spot float64, outcome *target.Outcome) (equity.Reading, error) {
	var own target.Outcome
	var reading equity.Reading
	var err error
	if debt := settings.DebtPerShare; debt != nil {
		reading, err = equity.ReadShareStructure(view, &settings.EquitySettings, *debt, &own)
	} else {
		reading, err = equity.ReadStructure(view, &settings.EquitySettings, spot, &own)
	}
	if err != nil {
		return equity.Reading{}, err
	}
	priced := view.Session.DateOf(own.DataAsOf)
	switch age := view.AsOf.Sub(own.DataAsOf); {
	case age > time.Duration(settings.FailedAfter):
		return equity.Reading{}, fmt.Errorf("the last share price is of %s", priced)
	case age > time.Duration(settings.SuspectAfter):
		outcome.Doubt(flagDoubtfulLeverage, "the leverage rests on a share price of %s", priced)
	}
	for _, doubt := range own.Doubts {
		outcome.Doubt(flagDoubtfulLeverage, "%s", doubt)
	}
	if settings.BalanceSheet == target.SheetInterpolate {
		outcome.Flag(target.FlagLookAhead)
	}
	return reading, nil
}

// DebtPerShare returns the setting, or else the default point over the share count. The spot is that of the chain.
func DebtPerShare(request *target.Request, spot float64, outcome *target.Outcome) (float64, error) {
	if given := request.Settings.DebtPerShare; given != nil {
		return *given, nil
	}
	reading, err := read(request.View, request.Settings, spot, outcome)
	if err != nil {
		return 0, outcome.Fail(target.FlagNoData, "options on a levered firm need its debt per share: %w; or set debt_per_share", err)
	}
	return reading.DebtPerShare(spot), nil
}
