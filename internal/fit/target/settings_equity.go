package target

import (
	"errors"

	"github.com/recal/recal/schemas"
)

// SheetRule says how balance sheets are read between reports.
type SheetRule string

// The rules for balance sheets.
const (
	// SheetCarry carries the last known report forward.
	SheetCarry SheetRule = "carry"
	// SheetInterpolate is linear between period ends, which looks ahead.
	SheetInterpolate SheetRule = "interpolate"
)

// EquitySettings bear on fits to equity.
type EquitySettings struct {
	// Window is the number of daily returns fitted, and MinReturns the fewest that will do.
	Window       int       `json:"window" yaml:"window"`
	MinReturns   int       `json:"min_returns" yaml:"min_returns"`
	BalanceSheet SheetRule `json:"balance_sheet" yaml:"balance_sheet"`
	// FilingLagDays is how long after its period end a report with no filing date becomes known.
	FilingLagDays int `json:"filing_lag_days" yaml:"filing_lag_days"`
}

func defaultEquitySettings() EquitySettings {
	return EquitySettings{Window: 252, MinReturns: 60, BalanceSheet: SheetCarry, FilingLagDays: 45}
}

// KnownFrom returns the first date on which a report may be used.
func (s *EquitySettings) KnownFrom(sheet *schemas.BalanceSheet) schemas.Date {
	if sheet.Filed != nil {
		return *sheet.Filed
	}
	return sheet.Date + schemas.Date(s.FilingLagDays)
}

func (s *EquitySettings) validate() error {
	return errors.Join(
		within("window", s.Window, 2, 100_000),
		within("min_returns", s.MinReturns, 2, 100_000),
		oneOf("balance_sheet", s.BalanceSheet, SheetCarry, SheetInterpolate),
		within("filing_lag_days", s.FilingLagDays, 0, 730),
	)
}
