package equity

import (
	"testing"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/schemas"
)

func TestDefaultPointComesFromTheNewestFigures(t *testing.T) {
	restate := func(s *scene, period schemas.Date) {
		s.BalanceSheets = append(s.BalanceSheets,
			schemas.BalanceSheet{Stamp: schemas.Stamp{Date: period}, Filed: new(s.Date - 1), LongTermDebt: new(2 * debt)})
	}
	eachSheet := func(change func(sheet *schemas.BalanceSheet)) func(*scene) {
		return func(s *scene) {
			for i := range s.BalanceSheets {
				change(&s.BalanceSheets[i])
			}
		}
	}
	noDebts := func(sheet *schemas.BalanceSheet) { sheet.ShortTermDebt, sheet.LongTermDebt = nil, nil }
	incomplete := flags{flagIncompleteSheet}
	for name, c := range map[string]struct {
		change func(s *scene)
		want   float64
		flags  flags
	}{
		"other weights":             {func(s *scene) { s.ShortDebtWeight, s.LongDebtWeight = 0.5, 1 }, 1.4, nil},
		"only liabilities":          {eachSheet(noDebts), 1.6, nil},
		"liabilities by choice":     {func(s *scene) { s.DebtBasis = target.BasisLiabilities }, 1.6, nil},
		"only liabilities, of late": {func(s *scene) { noDebts(s.lastSheet()) }, 1.6, incomplete},
		"no debt":                   {func(s *scene) { *s.lastSheet().ShortTermDebt, *s.lastSheet().LongTermDebt = 0, 0 }, 1.6, incomplete},
		"a line is missing once":    {func(s *scene) { s.lastSheet().LongTermDebt = nil }, 1, incomplete},
		"a line is always missing":  {eachSheet(func(sheet *schemas.BalanceSheet) { sheet.ShortTermDebt = nil }), 0.6, incomplete},
		"a line is negative":        {func(s *scene) { *s.lastSheet().LongTermDebt = -1 }, 1, incomplete},
		"a report of shares alone":  {func(s *scene) { noDebts(s.lastSheet()); s.lastSheet().TotalLiabilities = nil }, 1, nil},
		"the last period restated":  {func(s *scene) { restate(s, s.lastSheet().Date) }, 1.4, nil},
		"an old period restated":    {func(s *scene) { restate(s, s.BalanceSheets[1].Date) }, 1, nil},
		"not yet known":             {func(s *scene) { *s.lastSheet().LongTermDebt, s.lastSheet().Filed = 0, new(s.Date+1) }, 1, nil},
		"a single report":           {func(s *scene) { s.BalanceSheets = []schemas.BalanceSheet{*s.lastSheet()} }, 1, flags{flagSheetCarryBack}},
	} {
		t.Run(name, func(t *testing.T) {
			r := fitAfter(t, c.change)
			r.expect("default_point", c.want*debt, 1e-15)
			r.expectVerdict("", c.flags...)
		})
	}
}

func TestANewReportIsAJumpOnlyInTheTextbookLikelihood(t *testing.T) {
	borrow := func(s *scene) { *s.lastSheet().ShortTermDebt += 0.3 * debt; *s.lastSheet().SharesOutstanding *= 1.01 }
	want := fitAfter(t, unchanged).value("asset_vol")
	fitAfter(t, borrow).expect("asset_vol", want, 0.05)
	if got := fitAfter(t, func(s *scene) { borrow(s); s.Likelihood = target.LikelihoodTextbook }).value("asset_vol"); got < 1.5*want {
		t.Errorf("the textbook volatility is %g, against %g", got, want)
	}
}

func TestInterpolationRunsTowardsALaterReportAndSaysSo(t *testing.T) {
	r := fitAfter(t, func(s *scene) {
		s.BalanceSheet = target.SheetInterpolate
		next := *s.lastSheet()
		next.Date, next.ShortTermDebt = s.Date+(s.Date-next.Date), new(0.6*debt)
		s.BalanceSheets = append(s.BalanceSheets, next)
	})
	r.expect("default_point", 1.1*debt, 1e-15)
	r.expectVerdict("", target.FlagLookAhead)
}

func TestAnOldReportMakesTheFitSuspect(t *testing.T) {
	fitAfter(t, func(s *scene) {
		s.BalanceSheets = s.BalanceSheets[:1]
		s.BalanceSheets[0].Date = s.Date - 551
	}).expectVerdict("max_sheet_age", flagStaleSheet)
}

func TestDebtThatChangesAThousandfoldIsDoubtedUnlessTheLiabilitiesHold(t *testing.T) {
	shrink := func(s *scene) {
		*s.lastSheet().ShortTermDebt /= 1000
		*s.lastSheet().LongTermDebt /= 1000
	}
	fitAfter(t, shrink).expectVerdict("")
	fitAfter(t, func(s *scene) { shrink(s); s.lastSheet().TotalLiabilities = nil }).expectVerdict("whole units", flagDebtJump)
}
