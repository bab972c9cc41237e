package layouts

import (
	"regexp"
	"slices"
	"strings"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

// These layouts have a column for each series, under a code that gives its tenor and how it is quoted.
var (
	fred   = scan.Layout{Name: "fred", Kind: schemas.KindRates, DateOrder: cell.MonthFirst, Bind: federalReserve(fredCodes).bindWide}
	fedH15 = scan.Layout{Name: "fed_h15", Kind: schemas.KindRates, DateOrder: cell.MonthFirst, Bind: federalReserve(h15Codes).bindWide}

	treasuryBills = scan.Layout{Name: "treasury_bills", Kind: schemas.KindRates, DateOrder: cell.MonthFirst, Bind: ratePublisher{
		"the Treasury", "USD", []seriesCode{newSeriesCode(`(\d+)weeksbankdiscount`, "${1}w", "treasury_bills", asBillRate)},
	}.bindWide}
)

// ratePublisher gives series of one currency's rates, in percent.
type ratePublisher struct {
	name, currency string
	codes          []seriesCode
}

func federalReserve(codes []seriesCode) ratePublisher {
	return ratePublisher{"the Federal Reserve", "USD", codes}
}

// seriesCode is a family of series. Its tenor is a template for the pattern's groups.
type seriesCode struct {
	pattern      *regexp.Regexp
	tenor, curve string
	quoting      rateQuoting
}

func newSeriesCode(pattern, tenor, curve string, quoting rateQuoting) seriesCode {
	return seriesCode{regexp.MustCompile("^(?:" + pattern + ")$"), tenor, curve, quoting}
}

var overnightCodes = []seriesCode{
	newSeriesCode(`sofr`, "1d", "sofr", asDeposit),
	newSeriesCode(`dff|effr`, "1d", "fed_funds", asDeposit),
}

var fredCodes = slices.Concat([]seriesCode{
	newSeriesCode(`dgs(\d+)`, "${1}y", "treasury_cmt", asParYield),
	newSeriesCode(`dgs(\d+)mo`, "${1}m", "treasury_cmt", asParYield),
	newSeriesCode(`dtb(\d)`, "${1}m", "treasury_bills", asBillRate),
	newSeriesCode(`dtb(\d+(?:wk|yr))`, "$1", "treasury_bills", asBillRate),
}, overnightCodes, []seriesCode{
	newSeriesCode(`dswp(\d+)|icerates1[15]00usd(\d+)y`, "${1}${2}y", "swap", asSwap),
	newSeriesCode(`ded(\d)|usd(\d+)mtd156n`, "${1}${2}m", "swap", asDeposit),
})

var h15Codes = []seriesCode{
	newSeriesCode(`riflgfc([my])(\d\d)n[bd]`, "$2$1", "treasury_cmt", asParYield),
	newSeriesCode(`rifsgfs([wmy])(\d\d)n[bd]`, "$2$1", "treasury_bills", asBillRate),
	newSeriesCode(`rifspffn[bd]`, "1d", "fed_funds", asDeposit),
	newSeriesCode(`rifldiy(\d\d)n[bd]`, "${1}y", "swap", asSwap),
	newSeriesCode(`rilspdepm(\d\d)n[bd]`, "${1}m", "swap", asDeposit),
}

var notCodeCharacters = regexp.MustCompile(`[^a-z0-9]`)

// tenorOf goes by the heading, since a key would lose the B of RIFLDIY01_N.B as a unit.
func (code seriesCode) tenorOf(c *scan.Column) (schemas.Tenor, bool) { return code.tenorIn(c.Heading) }

func (code seriesCode) tenorIn(text string) (schemas.Tenor, bool) {
	name := notCodeCharacters.ReplaceAllString(strings.ToLower(text), "")
	if !code.pattern.MatchString(name) {
		return "", false
	}
	return cell.ParseTenor(code.pattern.ReplaceAllString(name, code.tenor))
}

func (p ratePublisher) bindWide(s *scan.Sheet) func() {
	s.NeedDate(dateField.Or("date", "time period"))
	var curves []wideCurve
	var columns []*scan.Column
	for _, code := range p.codes {
		for _, t := range claimTenors(s, rateField, code.tenorOf) {
			if len(curves) == 0 || curves[len(curves)-1].name != code.curve {
				curves = append(curves, wideCurve{name: code.curve})
			}
			curves[len(curves)-1].include(t, code.quoting)
			columns = append(columns, t.Column)
		}
	}
	if len(columns) == 0 || !s.Narrowed() && (s.Has(closeField) || s.Has(entityField)) {
		s.Lack("the codes of series that %s publishes, and no prices", p.name)
	}
	return func() {
		p.assumePercent(s, columns...)
		reportLeftOut(s, "they are not daily series of a known risk-free rate")
		for _, curve := range curves {
			curve.report(s)
		}
		for r := range s.Rows() {
			stamp := r.Stamp()
			for _, curve := range curves {
				r.Part(func() { curve.add(r, schemas.ZeroRate{Stamp: stamp, Currency: p.currency, Curve: curve.name}) })
			}
		}
	}
}

// assumePercent takes rates to be in percent, unless they look as if someone had divided them by 100.
func (p ratePublisher) assumePercent(s *scan.Sheet, columns ...*scan.Column) {
	if high := s.Sizes(columns...).Quantile(1); high > 0 && high <= mostDecimalRate && !inNearZeroYears(s) {
		s.Refuse("rates of at most %g are too low to be in percent, as published: set scale.rate to 1 for decimals or 0.01 for percent", high)
	}
	assumeAll(columns, cell.Percent, p.name+" publishes it so")
}
