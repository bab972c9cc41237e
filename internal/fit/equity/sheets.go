package equity

import (
	"cmp"
	"math"
	"slices"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/schemas"
)

// carryDays is how much older than a report a debt line may be, and still stand in for one that the report lacks.
const carryDays = 370

// line is the newest value of one line of the balance sheets.
type line struct {
	value  float64
	period schemas.Date
	known  bool
}

// update takes a figure unless it restates a period older than the one held, and reports whether it did.
func (l *line) update(value *float64, period schemas.Date) bool {
	if value == nil || l.known && period < l.period {
		return false
	}
	*l = line{*value, period, true}
	return true
}

// since returns the value if it is no older than a date, and otherwise zero.
func (l *line) since(date schemas.Date) float64 {
	if l.known && l.period >= date {
		return l.value
	}
	return 0
}

func (l *line) of(period schemas.Date) bool { return l.known && l.period == period }

// ledger is what the reports filed so far say. Lines are kept apart, since a filing may hold only some of them.
type ledger struct{ short, long, liabilities, shares line }

// defaultPoint returns the default point of the newest period that has one.
func (l *ledger) defaultPoint(s *target.EquitySettings) figure {
	fromLiabilities := figure{period: l.liabilities.period, value: s.LiabilitiesWeight * l.liabilities.value}
	if s.DebtBasis == target.BasisLiabilities || !l.short.known && !l.long.known {
		return fromLiabilities
	}
	period := l.short.period
	if !l.short.known || l.long.known && l.long.period > period {
		period = l.long.period
	}
	debt := s.ShortDebtWeight*l.short.since(period-carryDays) + s.LongDebtWeight*l.long.since(period-carryDays)
	if l.liabilities.known && (l.liabilities.period > period || debt == 0) {
		fromLiabilities.incomplete = true
		return fromLiabilities
	}
	return figure{period: period, value: debt, incomplete: !l.short.of(period) || !l.long.of(period)}
}

// readSheets replays the reports in the order in which they became known, into timelines of debt and shares.
func (c *cleaner) readSheets() error {
	interpolate := c.settings.BalanceSheet == target.SheetInterpolate
	usedFrom := c.settings.KnownFrom
	if interpolate {
		usedFrom = func(sheet *schemas.BalanceSheet) schemas.Date { return sheet.Date }
		c.out.Flag(target.FlagLookAhead)
	}
	sheets := make([]*schemas.BalanceSheet, len(c.view.BalanceSheets))
	for i := range sheets {
		sheets[i] = &c.view.BalanceSheets[i]
	}
	slices.SortStableFunc(sheets, func(a, b *schemas.BalanceSheet) int { return cmp.Compare(usedFrom(a), usedFrom(b)) })

	c.debts = timeline{make([]figure, 0, len(sheets)), interpolate}
	c.shares = timeline{interpolate: interpolate}
	var l ledger
	for _, sheet := range sheets {
		c.post(&l, sheet, usedFrom(sheet))
	}
	if len(c.debts.figures) == 0 {
		return c.failForWantOfDebt()
	}
	c.checkReports(&c.debts, "debt", c.view.Date)
	c.checkDebtUnits()
	return nil
}

// checkDebtUnits doubts a default point that changes as it would from whole units to thousands, unless the total
// liabilities show that the unit is the same.
func (c *cleaner) checkDebtUnits() {
	const slip = 200
	slips := func(a, b float64) bool { return max(a/b, b/a) > slip }
	for i := 1; i < len(c.debts.figures); i++ {
		before, after := &c.debts.figures[i-1], &c.debts.figures[i]
		sameUnit := before.liabilities > 0 && after.liabilities > 0 && !slips(before.liabilities, after.liabilities)
		if before.value > 0 && after.value > 0 && slips(before.value, after.value) && !sameUnit {
			c.out.Doubt(flagDebtJump, "the default point goes from %.3g on %s to %.3g on %s; check that both reports are in whole units, "+
				"and if they are, give their total_liabilities", before.value, before.period, after.value, after.period)
			return
		}
	}
}

// post enters one filing in the ledger and the timelines.
func (c *cleaner) post(l *ledger, sheet *schemas.BalanceSheet, from schemas.Date) {
	update := func(l *line, name string, value *float64, least float64) bool {
		if value != nil && !(*value >= least && *value <= math.MaxFloat64) {
			c.reject(&sheet.Stamp, reasonBadFigure, "%s %g", name, *value)
			return false
		}
		return l.update(value, sheet.Date)
	}
	const aboveZero = math.SmallestNonzeroFloat64
	if update(&l.shares, "shares_outstanding", sheet.SharesOutstanding, aboveZero) {
		c.shares.add(figure{from: from, period: sheet.Date, value: l.shares.value})
	}
	changed := update(&l.liabilities, "total_liabilities", sheet.TotalLiabilities, aboveZero)
	if c.settings.DebtBasis == target.BasisDebt {
		changed = update(&l.short, "short_term_debt", sheet.ShortTermDebt, 0) || changed
		changed = update(&l.long, "long_term_debt", sheet.LongTermDebt, 0) || changed
	}
	if changed {
		point := l.defaultPoint(c.settings)
		point.from, point.liabilities = from, l.liabilities.since(point.period)
		c.debts.add(point)
	}
}

func (c *cleaner) failForWantOfDebt() error {
	lines := "short_term_debt and long_term_debt, or total_liabilities"
	if c.settings.DebtBasis == target.BasisLiabilities {
		lines = "total_liabilities, as debt_basis asks"
	}
	return c.out.Fail(target.FlagNoData, "no balance sheet known by %s gives a default point; give one with %s "+
		"(a report with no filing date is known %d days after its period end: filing_lag_days)",
		c.view.Date, lines, c.settings.FilingLagDays)
}

// checkReports notes what is amiss with the figures that are used up to a date.
func (c *cleaner) checkReports(t *timeline, what string, until schemas.Date) {
	used := t.between(c.start, until)
	if used[0].from > c.start+1 {
		c.out.Flag(flagSheetCarryBack)
	}
	if slices.ContainsFunc(used, func(f figure) bool { return f.incomplete }) {
		c.out.Flag(flagIncompleteSheet)
	}
	period := used[len(used)-1].period
	if age := c.view.Date - period; float64(age) > float64(c.settings.MaxSheetAge)/float64(target.Day) {
		c.out.Doubt(flagStaleSheet, "the newest %s is of %s, %d days ago; give a later balance sheet, or raise max_sheet_age",
			what, period, age)
	}
}
