package levered

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/recal/recal/internal/fit/equity"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/models/process"
	"github.com/recal/recal/schemas"
)

// Structure is the value of a firm's equity and its default point, in one unit.
type Structure struct{ Equity, DefaultPoint float64 }

// ReadStructure returns the structure that a fit to equity would use, so shares, splits and balance sheets are read by
// the same rules. It passes on that reading's doubts, and doubts a price that is stale.
func ReadStructure(ctx context.Context, view *target.View, settings *target.Settings, outcome *target.Outcome) (Structure, error) {
	lenient := *settings
	lenient.Method, lenient.MinReturns = schemas.MethodAuto, 1
	parameters := process.Merton{}.Spec().Parameters
	for i := range parameters {
		parameters[i].Lower, parameters[i].Upper = parameters[i].Typical, parameters[i].Typical
	}
	var read target.Outcome
	err := equity.Target{}.Fit(ctx, &target.Request{Model: process.Merton{}, Parameters: parameters, Settings: &lenient, View: view}, &read)
	if err != nil {
		return Structure{}, err
	}
	priced := view.Session.DateOf(read.DataAsOf)
	switch age := view.AsOf.Sub(read.DataAsOf); {
	case age > time.Duration(settings.FailedAfter):
		return Structure{}, fmt.Errorf("the last share price is of %s", priced)
	case age > time.Duration(settings.SuspectAfter):
		outcome.Doubt(flagDoubtfulLeverage, "the leverage rests on a share price of %s", priced)
	}
	for _, doubt := range read.Doubts {
		outcome.Doubt(flagDoubtfulLeverage, "%s", doubt)
	}
	if settings.BalanceSheet == target.SheetInterpolate {
		outcome.Flag(flagLookAhead)
	}
	value := func(name string) float64 {
		return read.Parameters[slices.IndexFunc(read.Parameters, func(p schemas.Parameter) bool { return p.Name == name })].Value
	}
	return Structure{value("equity_value"), value("default_point")}, nil
}

const (
	flagDoubtfulLeverage schemas.Flag = "doubtful_leverage"
	flagLookAhead        schemas.Flag = "look_ahead"
)

// debtPerShare returns the setting, or else the default point over the share count.
func debtPerShare(ctx context.Context, request *target.Request, spot float64, outcome *target.Outcome) (float64, error) {
	if given := request.Settings.DebtPerShare; given != nil {
		return *given, nil
	}
	view, price := *request.View, spot
	if n := len(view.Equity); n > 1 && view.Equity[n-1].Date == view.Date {
		if traded := view.Equity[n-1].Close; traded != nil && *traded > 0 {
			price = *traded
		}
	} else {
		// The reading needs a price that has moved. Only the last one bears on the structure.
		view.Equity = []schemas.EquityBar{
			{Stamp: schemas.Stamp{Date: view.Date - 1}, Close: new(1.01 * spot)}, {Stamp: schemas.Stamp{Date: view.Date}, Close: &spot},
		}
	}
	structure, err := ReadStructure(ctx, &view, request.Settings, outcome)
	if err != nil {
		return 0, outcome.Fail(target.FlagNoData, "underlying=assets needs the debt per share: %w; or set debt_per_share", err)
	}
	return price * structure.DefaultPoint / structure.Equity, nil
}
