package layouts

import (
	"slices"
	"strings"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

// boeCurves is the Bank of England's workbooks of fitted curves. Maturities lie across a row headed "years:", and rates
// are continuous and in percent. Forward, real and inflation curves have the same shape, and only a title tells them apart.
var boeCurves = scan.Layout{Name: "boe_curves", Kind: schemas.KindRates, DateOrder: cell.DayFirst, Bind: bindBoECurves}

var (
	ukWord  = anyWordOf(`uk|glc`)
	oisWord = anyWordOf(`ois`)
)

func bindBoECurves(s *scan.Sheet) func() {
	first := s.Columns()[0]
	if !strings.EqualFold(first.Heading, "years:") {
		s.Lack(`maturities across a row headed "years:"`)
		return nil
	}
	caption := captionOf(s)
	if !s.Forced() && (!ukWord.MatchString(caption) || quotingIn(caption) != asZeroRate || indexedWords.MatchString(caption)) {
		s.Advise("of the Bank of England's curves only the nominal and OIS spot curves discount: set layout to boe_curves if this is one")
		return nil
	}
	s.DateFrom(s.Claim(first, dateField))
	shortEnd := strings.Contains(s.SheetName(), "short end")
	zeros := claimTenors(s, zeroRateField, func(c *scan.Column) (schemas.Tenor, bool) {
		years, _ := roughValue(c.Heading)
		tenor, ok := cell.TenorOfYears(years)
		months, _ := tenor.Span()
		return tenor, ok && years > 0 && (!shortEnd || months%6 != 0) // The next sheet has the half years.
	})
	return func() {
		assumeAll(columnsOf(zeros), cell.Percent, "the Bank of England publishes it so")
		curve := schemas.ZeroRate{Currency: "GBP", Curve: "boe_gilts"}
		if oisWord.MatchString(caption) {
			curve.Curve = "boe_ois"
		}
		for r := range s.Rows() {
			if !slices.ContainsFunc(zeros, func(t tenorColumn) bool { return !r.Blank(t.Column) }) {
				continue // A holiday, or the row of errors that the Bank leaves below the header.
			}
			curve.Stamp = r.Stamp()
			eachTenor(r, zeros, func(t tenorColumn) { readQuotedRate(r, t.Column, t.tenor, asZeroRate).addAlone(r, curve) })
		}
	}
}
