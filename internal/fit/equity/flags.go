package equity

import "github.com/recal/recal/schemas"

// What a fit to equity may flag. docs/equity.md explains each.
const (
	flagAdjustedLevel   schemas.Flag = "adjusted_level"
	flagBadTick         schemas.Flag = "bad_tick"
	flagDebtJump        schemas.Flag = "debt_jump"
	flagDistribution    schemas.Flag = "distribution"
	flagGap             schemas.Flag = "gap"
	flagHalted          schemas.Flag = "halted"
	flagIncompleteSheet schemas.Flag = "incomplete_balance_sheet"
	flagLevelFromChain  schemas.Flag = "level_from_chain"
	flagLeverage        schemas.Flag = "implausible_leverage"
	flagPossibleSplit   schemas.Flag = "possible_split"
	flagRareRegime      schemas.Flag = "rare_regime"
	flagShareJump       schemas.Flag = "share_count_jump"
	flagSheetCarryBack  schemas.Flag = "balance_sheet_carried_back"
	flagShortWindow     schemas.Flag = "short_window"
	flagSplit           schemas.Flag = "split_adjusted"
	flagStaleSheet      schemas.Flag = "stale_balance_sheet"
	flagStepMismatch    schemas.Flag = "step_mismatch"
	flagVolMismatch     schemas.Flag = "vol_mismatch"
)

// Why a bar, the return that ends on it, or a figure of a report is dropped.
const (
	reasonBadFigure schemas.Reason = "bad_figure"
	reasonBadTick   schemas.Reason = "bad_tick"
	reasonGap       schemas.Reason = "gap"
	reasonHalted    schemas.Reason = "halted"
	reasonNoPrice   schemas.Reason = "no_price"
	reasonShareJump schemas.Reason = "share_count_jump"
)
