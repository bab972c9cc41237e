package layouts

import (
	"cmp"
	"slices"
	"strings"

	"github.com/recal/recal/schemas"
)

// xbrlLine lists the ways in which firms tag one line, the best first. Tags that are joined by + are added up.
type xbrlLine []string

// The lines, in US GAAP and then in IFRS.
var (
	xbrlShares      = xbrlLine{"EntityCommonStockSharesOutstanding", "CommonStockSharesOutstanding"}
	xbrlLiabilities = xbrlLine{"Liabilities"}
	xbrlAssets      = xbrlLine{"LiabilitiesAndStockholdersEquity", "Assets"}
	xbrlEquity      = xbrlLine{"StockholdersEquityIncludingPortionAttributableToNoncontrollingInterest", "StockholdersEquity", "Equity"}
	xbrlCurrentDebt = xbrlLine{"DebtCurrent", "CurrentBorrowingsAndCurrentPortionOfNoncurrentBorrowings"}
	xbrlBorrowings  = xbrlLine{"ShortTermBorrowings", "CommercialPaper+OtherShortTermBorrowings", "ShorttermBorrowings"}
	xbrlMaturing    = xbrlLine{
		"LongTermDebtCurrent", "LongTermDebtAndCapitalLeaseObligationsCurrent",
		"ConvertibleDebtCurrent+SecuredDebtCurrent+UnsecuredDebtCurrent+LinesOfCreditCurrent",
		"NotesPayableCurrent", "ConvertibleNotesPayableCurrent+SeniorNotesCurrent", "CurrentPortionOfLongtermBorrowings",
	}
	xbrlNoncurrent = xbrlLine{"LongTermDebtNoncurrent", "LongTermDebtAndCapitalLeaseObligations", "LongtermBorrowings"}
	// xbrlAllLongTerm takes in the part that matures within a year.
	xbrlAllLongTerm = xbrlLine{"LongTermDebt", "LongTermDebtAndCapitalLeaseObligationsIncludingCurrentMaturities"}
	xbrlInstruments = xbrlLine{
		"ConvertibleDebtNoncurrent+SecuredLongTermDebt+UnsecuredLongTermDebt+LongTermLineOfCredit",
		"LongTermNotesPayable", "ConvertibleLongTermNotesPayable+SeniorLongTermNotes",
	}
)

func reportTags() map[string]bool {
	tags := map[string]bool{}
	for _, way := range slices.Concat(xbrlShares, xbrlLiabilities, xbrlAssets, xbrlEquity, xbrlCurrentDebt, xbrlBorrowings, xbrlMaturing,
		xbrlNoncurrent, xbrlAllLongTerm, xbrlInstruments) {
		for tag := range strings.SplitSeq(way, "+") {
			tags[tag] = true
		}
	}
	return tags
}

// taggedFigures are one period's figures by tag.
type taggedFigures map[string]float64

func (t taggedFigures) line(ways xbrlLine) (sum *float64) {
	for _, way := range ways {
		for tag := range strings.SplitSeq(way, "+") {
			if value, found := t[tag]; found {
				sum = sumOf(sum, &value)
			}
		}
		if sum != nil {
			break
		}
	}
	return sum
}

func (t taggedFigures) report() schemas.BalanceSheet {
	maturing := t.line(xbrlMaturing)
	b := schemas.BalanceSheet{
		ShortTermDebt:    cmp.Or(t.line(xbrlCurrentDebt), sumOf(maturing, t.line(xbrlBorrowings))),
		LongTermDebt:     cmp.Or(t.line(xbrlNoncurrent), netOf(t.line(xbrlAllLongTerm), maturing), t.line(xbrlInstruments)),
		TotalLiabilities: t.line(xbrlLiabilities),
	}
	if shares := t.line(xbrlShares); shares != nil && *shares > 0 {
		b.SharesOutstanding = shares
	}
	if equity := t.line(xbrlEquity); b.TotalLiabilities == nil && equity != nil {
		b.TotalLiabilities = netOf(t.line(xbrlAssets), equity)
	}
	return b
}

// sumOf adds two figures, either of which may be absent.
func sumOf(a, b *float64) *float64 {
	if a == nil || b == nil {
		return cmp.Or(a, b)
	}
	return new(*a + *b)
}
