package target

import (
	"cmp"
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

// LikelihoodRule says which balance sheet the start of a return uses.
type LikelihoodRule string

// The rules for the start of a return.
const (
	// LikelihoodAuto is LikelihoodTextbook under SheetInterpolate, as in the theses, and else LikelihoodSameSheet.
	LikelihoodAuto LikelihoodRule = "auto"
	// LikelihoodSameSheet gives both ends of a return the balance sheet known at its end.
	LikelihoodSameSheet LikelihoodRule = "same_sheet"
	// LikelihoodTextbook gives each date its own, and so reads a new report as a jump in the assets.
	LikelihoodTextbook LikelihoodRule = "textbook"
)

// DebtBasis says which lines of a balance sheet give the default point.
type DebtBasis string

// The bases of the default point.
const (
	// BasisDebt is short-term and long-term debt, or total liabilities for a report that shows no debt.
	BasisDebt DebtBasis = "debt"
	// BasisLiabilities is total liabilities, which suits banks: their deposits are not counted as debt.
	BasisLiabilities DebtBasis = "liabilities"
)

// ShareBasis says whether the share counts of balance sheets allow for later splits.
type ShareBasis string

// The bases of share counts. The zero value leaves it unknown.
const (
	// SharesAsFiled are the counts of their day, as in the reports themselves.
	SharesAsFiled ShareBasis = "as_filed"
	// SharesRestated are restated for the same later splits as the prices.
	SharesRestated ShareBasis = "restated"
)

// DriftRule says where the drift behind physical default probabilities comes from.
type DriftRule string

// The rules for the drift.
const (
	// DriftSharpe is the rate plus the Sharpe ratio times the asset volatility.
	DriftSharpe DriftRule = "sharpe"
	// DriftEstimated is the drift fitted to the window, which a year of data hardly determines.
	DriftEstimated DriftRule = "estimated"
)

// EquitySettings bear on fits to equity.
type EquitySettings struct {
	// Window is the number of daily returns fitted, and MinReturns the fewest that will do.
	Window     int `json:"window" yaml:"window"`
	MinReturns int `json:"min_returns" yaml:"min_returns"`
	// Step is the length of one return and DebtMaturity the time until the debt is due, in years.
	Step         float64 `json:"step" yaml:"step"`
	DebtMaturity float64 `json:"debt_maturity" yaml:"debt_maturity"`

	// The default point is the weighted sum of the lines that DebtBasis selects.
	DebtBasis         DebtBasis `json:"debt_basis" yaml:"debt_basis"`
	ShortDebtWeight   float64   `json:"short_debt_weight" yaml:"short_debt_weight"`
	LongDebtWeight    float64   `json:"long_debt_weight" yaml:"long_debt_weight"`
	LiabilitiesWeight float64   `json:"liabilities_weight" yaml:"liabilities_weight"`

	BalanceSheet SheetRule      `json:"balance_sheet" yaml:"balance_sheet"`
	Likelihood   LikelihoodRule `json:"likelihood" yaml:"likelihood"`
	// FilingLagDays is how long after its period end a report with no filing date becomes known.
	FilingLagDays int `json:"filing_lag_days" yaml:"filing_lag_days"`
	// MaxSheetAge is the age, from its period end, past which a report makes the fit suspect.
	MaxSheetAge Age `json:"max_sheet_age" yaml:"max_sheet_age"`

	Drift       DriftRule `json:"drift" yaml:"drift"`
	SharpeRatio float64   `json:"sharpe_ratio" yaml:"sharpe_ratio"`

	// VolPenalty is the weight of a prior that draws each regime's volatility towards VolPenaltyMode, or if that is
	// zero towards the Merton model's.
	VolPenalty     float64 `json:"vol_penalty,omitempty" yaml:"vol_penalty"`
	VolPenaltyMode float64 `json:"vol_penalty_mode,omitempty" yaml:"vol_penalty_mode"`

	// LevelTolerance is the relative gap between two sources of the equity's value from which it is flagged.
	LevelTolerance float64 `json:"level_tolerance" yaml:"level_tolerance"`
	// TrustAdjusted takes an adjusted price for a traded one where there is no other.
	TrustAdjusted bool `json:"trust_adjusted" yaml:"trust_adjusted"`
	// ShareCounts is needed only beside prices that are restated for a split after the as-of date.
	ShareCounts ShareBasis `json:"share_counts,omitempty" yaml:"share_counts"`
	// InferJumps finds splits, share issues and bad ticks that nothing in the data declares, from their size.
	InferJumps bool `json:"infer_jumps" yaml:"infer_jumps"`
	// MaxGapDays is the most calendar days by which a return may be longer than Step.
	MaxGapDays int `json:"max_gap_days" yaml:"max_gap_days"`
	// MaxRepeats is the longest run of repeated closes that is read as holidays rather than as a halt.
	MaxRepeats int `json:"max_repeats" yaml:"max_repeats"`
}

func defaultEquitySettings() EquitySettings {
	return EquitySettings{
		Window: 252, MinReturns: 60, Step: 1.0 / 252, DebtMaturity: 1,
		DebtBasis: BasisDebt, ShortDebtWeight: 1, LongDebtWeight: 0.5, LiabilitiesWeight: 0.8,
		BalanceSheet: SheetCarry, Likelihood: LikelihoodAuto, FilingLagDays: 45, MaxSheetAge: 550 * Day,
		Drift: DriftSharpe, SharpeRatio: 0.25,
		LevelTolerance: 0.02, InferJumps: true, MaxGapDays: 7, MaxRepeats: 5,
	}
}

// KnownFrom returns the first date on which a report may be used.
func (s *EquitySettings) KnownFrom(sheet *schemas.BalanceSheet) schemas.Date {
	if sheet.Filed != nil {
		return *sheet.Filed
	}
	return sheet.Date + schemas.Date(s.FilingLagDays)
}

// Textbook reports whether the start of a return uses its own date's balance sheet.
func (s *EquitySettings) Textbook() bool {
	return s.Likelihood == LikelihoodTextbook || s.Likelihood == LikelihoodAuto && s.BalanceSheet == SheetInterpolate
}

func (s *EquitySettings) validate() error {
	return errors.Join(
		within("window", s.Window, 2, 100_000),
		within("min_returns", s.MinReturns, 2, 100_000),
		within("step", s.Step, 1e-4, 1),
		within("debt_maturity", s.DebtMaturity, 1.0/365, 100),
		oneOf("debt_basis", s.DebtBasis, BasisDebt, BasisLiabilities),
		within("short_debt_weight", s.ShortDebtWeight, 0, 2),
		within("long_debt_weight", s.LongDebtWeight, 0, 2),
		within("liabilities_weight", s.LiabilitiesWeight, 0, 2),
		oneOf("balance_sheet", s.BalanceSheet, SheetCarry, SheetInterpolate),
		oneOf("likelihood", s.Likelihood, LikelihoodAuto, LikelihoodSameSheet, LikelihoodTextbook),
		within("filing_lag_days", s.FilingLagDays, 0, 730),
		oneOf("drift", s.Drift, DriftSharpe, DriftEstimated),
		within("sharpe_ratio", s.SharpeRatio, -5, 5),
		within("vol_penalty", s.VolPenalty, 0, 1000),
		within("vol_penalty_mode", s.VolPenaltyMode, 0, 20),
		within("level_tolerance", s.LevelTolerance, 0, 10),
		oneOf("share_counts", cmp.Or(s.ShareCounts, SharesAsFiled), SharesAsFiled, SharesRestated),
		within("max_gap_days", s.MaxGapDays, 0, 100_000),
		within("max_repeats", s.MaxRepeats, 0, 100_000),
	)
}
