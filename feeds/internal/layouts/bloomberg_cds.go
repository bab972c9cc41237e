package layouts

import (
	"cmp"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

// bloombergCDS has a column of spreads for each contract. Its dates are in the first column, or in one before each
// contract, as the BDH function lays them out.
var bloombergCDS = scan.Layout{Name: "bloomberg_cds", Kind: schemas.KindCDS, Bind: bindBloombergCDS}

// cdsSeries is the history of one contract.
type cdsSeries struct {
	cdsTicker
	dates, spreads *scan.Column
}

// isUnnamed reports whether the heading could be that of a quantity, such as "yield", rather than of a firm.
func (c cdsSeries) isUnnamed() bool {
	return !c.certain && !symbolShape.MatchString(c.entity) || rateWords.MatchString(c.entity)
}

var (
	// midKeys and sideKeys head a column with its field, and leave the contract to a row above.
	midKeys  = []string{"", "pxlast", "pxmid", "last", "lastprice", "mid", "midprice"}
	sideKeys = regexp.MustCompile(`^px|^(bid|ask|open|high|low|change|volume)`)
	// otherCurves names what else has tenors and large values.
	otherCurves = anyWordOf(`forwards?|futures?|prices?`)
	// quotedToThousandths is how Bloomberg gives spreads. Share prices are in cents, or else adjusted to many places.
	quotedToThousandths = regexp.MustCompile(`^\d+[.,]\d{3}$`)
)

func bindBloombergCDS(s *scan.Sheet) func() {
	if len(s.Below()) == 0 || !slices.ContainsFunc(s.Below()[0].Cells, func(text string) bool { return cell.IsDate(text, true) }) ||
		slices.ContainsFunc([]scan.Field{entityField, spreadField, upfrontField, closeField.Headed("close", "price")}, s.Has) {
		s.Lack("dates down the side and a contract over each column")
		return nil
	}
	tenor, stated, terms := s.Want(tenorField), s.Want(quoteTypeField), wantCurveTerms(s)
	rate := wantRateBesideSpreads(s)
	series := findCDSSeries(s)
	curves := tenor != nil && tenor.Index >= 0
	if curves && (len(series) == 0 || slices.ContainsFunc(series, cdsSeries.isUnnamed)) {
		s.Lack("a name over each column")
		return nil
	}
	evidence := ""
	if slices.ContainsFunc(series, func(c cdsSeries) bool { return c.certain }) {
		series = slices.DeleteFunc(series, func(c cdsSeries) bool { return !c.certain })
	} else if evidence = evidenceOfSpreads(s, series, curves); len(series) == 0 || evidence == "" && !s.Narrowed() {
		if s.Lack("a sign that it holds CDS spreads: set kind to cds"); curves {
			s.Advise("the numbers by date and tenor could be CDS spreads or interest rates: set kind to cds, or columns.rate to one curve")
		}
		return nil
	}
	for _, c := range series {
		s.DateFrom(s.Claim(c.dates, dateField))
		s.Claim(c.spreads, spreadField)
	}
	return func() {
		if evidence != "" && !s.Narrowed() {
			s.Assume("the columns hold CDS spreads, because %s; set kind if not", evidence)
		}
		reportLeftOut(s, "they are not the mid spread of a CDS")
		series = settleSeries(s, series)
		terms.settle(s)
		rate.settle(s)
		for r := range s.Rows() {
			rate.add(s, r)
			for _, c := range series {
				if !r.Blank(c.spreads) {
					r.Part(func() { c.add(s, r, tenor, stated, terms) })
				}
			}
		}
	}
}

// wantRateBesideSpreads goes by the values too, since RF is also a bank's ticker.
func wantRateBesideSpreads(s *scan.Sheet) *riskFreeColumn {
	free := s.Free()
	small := slices.DeleteFunc(slices.Clone(free), func(c *scan.Column) bool { return !c.Mostly(isBelowOne) })
	if 2*len(small) >= len(free) || slices.ContainsFunc(s.Columns()[1:], (*scan.Column).HoldsDates) {
		return nil
	}
	return newRiskFreeColumn(s.WantAmong(small, riskFreeField))
}

func isBelowOne(text string) bool {
	value, _ := roughValue(text)
	return value != 0 && value < 1
}

// findCDSSeries pairs each column of numbers with the nearest column of dates on its left, or else with the last column.
func findCDSSeries(s *scan.Sheet) (series []cdsSeries) {
	var dates *scan.Column
	free := s.Free()
	if i := slices.IndexFunc(s.Columns(), (*scan.Column).HoldsDates); i == len(s.Columns())-1 {
		dates = s.Columns()[i]
	}
	for _, c := range s.Columns() {
		switch {
		case c.Key == "date" || c.Key == "dates" || c.HoldsDates():
			dates = c
		case dates == nil || c.Heading != "" && !slices.Contains(free, c) || !mayHoldNumbers(c):
		default:
			t, ok := tickerOver(s, dates, c)
			if ok && !t.foreign && !slices.ContainsFunc(series, func(other cdsSeries) bool { return other.cdsTicker == t }) {
				series = append(series, cdsSeries{t, dates, c})
			}
		}
	}
	return series
}

// mayHoldNumbers takes in a headed column that is blank at first, as that of a contract quoted only later is.
func mayHoldNumbers(c *scan.Column) bool {
	return c.Mostly(cell.IsNumber) || c.Heading != "" && len(c.Sample()) == 0
}

// tickerOver finds a column's contract in its heading, in that of its dates, or in a row above either.
func tickerOver(s *scan.Sheet, dates, c *scan.Column) (cdsTicker, bool) {
	for _, row := range s.Above() {
		if name := row.Cell(c.Index); datastreamCDS.MatchString(strings.ToUpper(name)) { // Rows of codes follow its names.
			return parseCDSTicker(name), true
		}
	}
	if !slices.Contains(midKeys, c.Key) {
		_, rest, hasTenor := splitTenor(c.Heading)
		t := parseCDSTicker(c.Heading)
		return t, t.certain || !sideKeys.MatchString(c.Key) && (!hasTenor || rest != "")
	}
	names := []string{dates.Heading}
	for _, row := range slices.Backward(s.Above()) {
		for i := c.Index; i >= dates.Index; i-- {
			names = append(names, row.Cell(i))
		}
	}
	for _, name := range names {
		if t := parseCDSTicker(name); t.certain || t.foreign || cell.IsTicker(name) && cell.Key(name) != "date" {
			return t, true
		}
	}
	return cdsTicker{}, c.Heading != ""
}

// evidenceOfSpreads says why columns under bare names are spreads and not prices, if anything does.
func evidenceOfSpreads(s *scan.Sheet, series []cdsSeries, byTenor bool) string {
	caption := captionOf(s)
	if stockWords.MatchString(caption) {
		return ""
	}
	if cdsWords.MatchString(caption) {
		return "the name of the file or sheet says so"
	}
	fine, large := 0, 0
	for _, c := range series {
		if c.spreads.Mostly(func(text string) bool { value, _ := roughValue(text); return value > mostRatePercent }) {
			large++
		}
		if c.spreads.Mostly(quotedToThousandths.MatchString) {
			fine++
		}
	}
	if byTenor && 2*large >= len(series) && !rateWords.MatchString(caption) && !otherCurves.MatchString(caption) {
		return "they have tenors, and are too large for interest rates"
	}
	if 2*fine > len(series) && (tenorWord.MatchString(caption) || strings.EqualFold(filepath.Base(filepath.Dir(s.Name())), "cds")) {
		return "they are quoted to thousandths, and the file's name has a tenor or its folder is called cds"
	}
	return ""
}

// settleSeries finds the unit of the spreads, and drops a column that cannot share it, such as an interest rate.
func settleSeries(s *scan.Sheet, series []cdsSeries) []cdsSeries {
	const leastTypicalBP = 15
	columns := make([]*scan.Column, len(series))
	for i, c := range series {
		columns[i] = c.spreads
	}
	if s.Sizes(columns...).Quantile(0.5) >= leastTypicalBP {
		series = slices.DeleteFunc(series, func(c cdsSeries) bool {
			tiny := !c.certain && c.spreads.Mostly(isBelowOne)
			if tiny && !c.spreads.UnitKnown() {
				s.Assume("%s is left out, because its values are too small for spreads in basis points", c.spreads)
				return true
			}
			return false
		})
	}
	settleSpreads(s, columns...)
	return series
}

// add reads the series' cell of a row. What the heading states comes before what the mapping does.
func (c cdsSeries) add(s *scan.Sheet, r *scan.Row, tenor, stated *scan.Column, terms curveTerms) {
	s.DateFrom(c.dates)
	q := terms.quote(r)
	q.Entity, q.Tier, q.Currency = r.Keep(c.entity), cmp.Or(c.tier, q.Tier), cmp.Or(c.currency, q.Currency)
	q.Clause = cmp.Or(c.clause, q.Clause)
	q.QuoteType = cmp.Or(scan.Choice(r, stated, quoteTypes), schemas.ParSpread)
	if q.Tenor = c.tenor; q.Tenor == "" {
		q.Tenor = tenorOrBenchmark(s, r, tenor)
	}
	if q.SpreadBP = r.NonZero(c.spreads); q.SpreadBP != nil {
		r.AddCDS(q)
	}
}

// tenorOrBenchmark reads a tenor from a column, or without one takes that of the most traded contract.
func tenorOrBenchmark(s *scan.Sheet, r *scan.Row, tenor *scan.Column) schemas.Tenor {
	if tenor != nil {
		return r.Tenor(tenor)
	}
	s.Assume("a CDS with no stated tenor is taken as 5Y; set tenor if not")
	return schemas.Months(60)
}
