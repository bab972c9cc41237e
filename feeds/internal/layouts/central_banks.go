package layouts

import (
	"slices"
	"strings"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

// ecbRates is the ECB's spot curves and short-term rate. Its API gives a row for each series and day, and its portal a
// column for each series, with the key at the end of the heading.
var ecbRates = scan.Layout{Name: "ecb_rates", Kind: schemas.KindRates, DateOrder: cell.DayFirst, Bind: func(s *scan.Sheet) func() {
	if value := rateField.Headed("obs value"); s.Has(value) {
		return ecb.bindLong(s, dateField.Or("time period"), seriesField.Headed("key", "series key"), value)
	}
	return ecb.bindWide(s)
}}

// newYorkFed is the reference rates of the Federal Reserve Bank of New York, as CSV or JSON.
var newYorkFed = scan.Layout{Name: "new_york_fed", Kind: schemas.KindRates, DateOrder: cell.MonthFirst, Bind: func(s *scan.Sheet) func() {
	return federalReserve(overnightCodes).bindLong(s, dateField.Headed("effective date"), seriesField.Headed("rate type", "type"),
		rateField.Headed("rate", "percent rate"))
}}

// ecbCurves opens the keys of all the series of the ECB's yield curves.
const ecbCurves = "YC.B.U2.EUR."

var (
	seriesField = scan.NewField("series", scan.Text)

	ecb = ratePublisher{"the ECB", "EUR", []seriesCode{
		newSeriesCode(`.*bu2eur4fgnasvcymsr(\w+)`, "$1", "ecb_aaa", asZeroRate),
		newSeriesCode(`.*bu2eur4fgncsvcymsr(\w+)`, "$1", "ecb_all_issuers", asZeroRate),
		newSeriesCode(`.*beu000a2x2a25wt`, "1d", "estr", asDeposit),
	}}
)

// knownSeries is what a code says of its series.
type knownSeries struct {
	seriesCode
	term schemas.Tenor
}

// series returns nil for a code that is not one of a risk-free rate.
func (p ratePublisher) series(text string) *knownSeries {
	for _, code := range p.codes {
		if term, ok := code.tenorIn(text); ok {
			return &knownSeries{code, term}
		}
	}
	return nil
}

// bindLong reads a row for each series and day. None of its series needs another to become a zero rate.
func (p ratePublisher) bindLong(s *scan.Sheet, date, series, value scan.Field) func() {
	s.NeedDate(date)
	code, rate := s.Need(series), s.Need(value)
	// A whole data set may open with thousands of rows of other series.
	published := func(text string) bool { return strings.HasPrefix(text, ecbCurves) || p.series(text) != nil }
	if !s.Lacking() && !s.Forced() && !slices.ContainsFunc(code.Sample(), published) {
		s.Lack("the codes of series that %s publishes", p.name)
	}
	return func() {
		p.assumePercent(s, rate)
		known := map[string]*knownSeries{}
		for r := range s.Rows() {
			stamp, name := r.Stamp(), r.Text(code)
			if _, seen := known[name]; !seen {
				if known[name] = p.series(name); known[name] != nil {
					known[name].quoting.report(s, known[name].curve)
				}
			}
			k := known[name]
			if k == nil {
				r.RejectCell(scan.BadValue, code, "is not a series of spot rates or a known overnight rate")
				continue
			}
			curve := wideCurve{tenors: []tenorColumn{{rate, k.term}}, quotings: []rateQuoting{k.quoting}}
			curve.add(r, schemas.ZeroRate{Stamp: stamp, Currency: p.currency, Curve: k.curve})
		}
	}
}
