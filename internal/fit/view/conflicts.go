package view

import (
	"fmt"
	"slices"
	"strings"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

func (d *Data) findConflicts() {
	d.rateConflicts = contradicted(records.Rates, d.records.Rates, func(a, b *schemas.ZeroRate) bool { return a.Rate != b.Rate })
	d.sheetConflicts = contradicted(records.BalanceSheets, d.records.BalanceSheets, func(a, b *schemas.BalanceSheet) bool {
		return differ(a.SharesOutstanding, b.SharesOutstanding, 0) || differ(a.TotalLiabilities, b.TotalLiabilities, 0) ||
			differ(a.ShortTermDebt, b.ShortTermDebt, 0) || differ(a.LongTermDebt, b.LongTermDebt, 0)
	})
}

// contradicted returns the rows that disagree with the last row about the same thing, if that is of their own source.
func contradicted[T any, P records.Record[T]](table records.Table[T, P], rows []T, disagree func(a, b *T) bool) (found []T) {
	last := len(rows) - 1
	for i := last - 1; i >= 0; i-- {
		if table.Compare(&rows[i], &rows[last]) != 0 {
			last = i
		} else if repeated(P(&rows[i]).Stamped(), P(&rows[last]).Stamped()) && disagree(&rows[i], &rows[last]) {
			found = append(found, rows[i])
		}
	}
	return found
}

// addRateConflicts accounts for the conflicts on the days of the curve in use.
func (d *Data) addRateConflicts(v *View, days []rateDay) {
	for i := range d.rateConflicts {
		rate := &d.rateConflicts[i]
		if at := firstOn(days, rate.Date); at < len(days) && days[at].Date == rate.Date && days[at].rates[0].CurveName() == rate.CurveName() {
			v.conflict(&rate.Stamp, "rates", "if they are of two curves set columns.curve or columns.currency")
		}
	}
}

func (d *Data) addSheetConflicts(v *View) {
	for i := range d.sheetConflicts {
		sheet := &d.sheetConflicts[i]
		if slices.ContainsFunc(v.BalanceSheets, func(s schemas.BalanceSheet) bool { return records.BalanceSheets.Compare(&s, sheet) == 0 }) {
			v.conflict(&sheet.Stamp, "balance sheets", "if one restates the other give the dates on which they were filed")
		}
	}
}

// conflict rejects a record that its own source contradicts, and doubts the fit for the first of its kind.
func (v *View) conflict(stamp *schemas.Stamp, kind, cure string) {
	v.Rejects = append(v.Rejects, stamp.Reject(market.DropConflicting, "a later row of the same time differs"))
	opening := "one source has different " + kind
	if !slices.ContainsFunc(v.Findings, func(f Finding) bool { return strings.HasPrefix(f.Doubt, opening) }) {
		v.Findings = append(v.Findings, Finding{target.FlagConflict, fmt.Sprintf("%s for %s; remove one, or %s", opening, stamp.Date, cure)})
	}
}
