package layouts

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

var (
	openField     = scan.NewField("open", scan.Plain)
	dividendField = scan.NewField("dividend", scan.Plain, "dividends")
	splitField    = scan.NewField("split", scan.Text, "stock splits", "stock split", "splits", "split ratio", "split coefficient", "split factor")
)

// barColumns are the columns of one share's history.
type barColumns struct {
	traded, adjusted, capital, shares, gain, volume, restated, restatedTo, dividend, split *scan.Column
	// carriedBack holds each entity's splits, if the vendor has restated the earlier prices for them.
	carriedBack map[string][]schemas.Event
	// end is the table's last date, if the vendor restates prices for splits and does not list them.
	end *schemas.Date
}

// priced reports whether a row values the share.
func (c *barColumns) priced(r *scan.Row) bool {
	return !r.Blank(c.traded) || !r.Blank(c.adjusted) || !r.Blank(c.capital)
}

// add adds a row's events and its bar.
func (c *barColumns) add(s *scan.Sheet, r *scan.Row, stamp schemas.Stamp) {
	if c.addEvents(r, stamp) && !c.priced(r) {
		return
	}
	bar := schemas.EquityBar{
		Stamp: stamp, Close: r.Optional(c.traded), AdjustedClose: r.Optional(c.adjusted), MarketCap: r.Optional(c.capital),
		SharesOutstanding: r.NonZero(c.shares), Return: r.Optional(c.gain), Volume: r.Optional(c.volume),
		RestatedBy: c.restatement(r, &stamp), RestatedTo: cmp.Or(c.end, r.OptionalDate(c.restatedTo)),
	}
	if bar.Close != nil && bar.AdjustedClose != nil && *bar.AdjustedClose <= 0 {
		bar.AdjustedClose = nil
		s.Assume("an Adj Close that large dividends have pushed to zero or below is left out")
	}
	r.AddEquity(bar)
}

// addEvents adds a row's dividend and split, and reports whether it has either.
func (c *barColumns) addEvents(r *scan.Row, stamp schemas.Stamp) (found bool) {
	stamp.Time = nil
	add := func(kind schemas.EventType, value *float64) {
		if value != nil {
			found = true
			r.AddEvent(schemas.Event{Stamp: stamp, Type: kind, Value: value})
		}
	}
	r.Part(func() { add(schemas.Dividend, r.NonZero(c.dividend)) })
	r.Part(func() { add(schemas.Split, splitRatio(r, c.split)) })
	return found
}

// splitRatio reads new shares per old share, written as 4, 4:1, 4/1 or 4-for-1. Vendors write 0 or 1 for no split.
func splitRatio(r *scan.Row, c *scan.Column) *float64 {
	if r.Blank(c) {
		return nil
	}
	var ratio float64
	if terms := strings.FieldsFunc(r.Raw(c), func(char rune) bool { return strings.ContainsRune(":/- for", char) }); len(terms) == 2 {
		after, _ := strconv.ParseFloat(terms[0], 64)
		before, _ := strconv.ParseFloat(terms[1], 64)
		if ratio = after / before; !(ratio > 0) || math.IsInf(ratio, 0) {
			r.RejectCell(scan.BadNumber, c, "is not a ratio such as 4:1")
		}
	} else {
		ratio = r.Number(c)
	}
	if ratio == 0 || ratio == 1 {
		return nil
	}
	return &ratio
}

// takeAsAdjusted makes the closes adjusted ones, unless the table has those too. The reason follows "because".
func (c *barColumns) takeAsAdjusted(s *scan.Sheet, because string) {
	if c.adjusted == nil {
		c.adjusted, c.traded = c.traded, nil
		s.Assume("the closes are taken as adjusted for dividends, because %s; they give returns, but no level", because)
	}
}

// read is the whole of reading a table with one bar to a row.
func (c *barColumns) read(s *scan.Sheet) {
	for r := range s.Rows() {
		c.add(s, r, r.Stamp())
	}
}

// shareSeries is one of several shares that lie side by side. It has a column of dates if it does not share the table's.
type shareSeries struct {
	barColumns
	entity string
	date   *scan.Column
}

func readSideBySide(s *scan.Sheet, all []*shareSeries) {
	findRestatements(s, all...)
	for r := range s.Rows() {
		for _, series := range all {
			series.addPriced(s, r)
		}
	}
}

// addPriced adds the series' bar, if the row has one.
func (series *shareSeries) addPriced(s *scan.Sheet, r *scan.Row) {
	if !series.priced(r) {
		return
	}
	r.Part(func() {
		var stamp schemas.Stamp
		if series.date != nil {
			stamp = s.StampAt(r.Moment(series.date))
		} else {
			stamp = r.Stamp()
		}
		stamp.Entity = series.entity
		series.add(s, r, stamp)
	})
}

// leaveRicherTables keeps a layout of prices alone from a table that says more of the firm, which would be lost.
func leaveRicherTables(s *scan.Sheet) {
	if slices.ContainsFunc([]scan.Field{marketCapField, shareCountField, shortDebtField, longDebtField, liabilityField}, s.Has) {
		s.Lack("a place for market_cap, shares_outstanding and debt")
	}
}

// decimalsOf returns a bare number's value, and how many digits follow its point or comma.
func decimalsOf(text string) (value float64, decimals int) {
	text = strings.Replace(text, ",", ".", 1)
	value, err := strconv.ParseFloat(text, 64)
	if _, fraction, _ := strings.Cut(text, "."); err == nil {
		decimals = len(fraction)
	}
	return value, decimals
}

// offTick reports whether a price has more digits than an exchange quotes, the noise of single precision aside.
func offTick(text string) bool {
	const tick, mostQuoted, singleNoise = 0.005, 4, 1.2e-7
	price, decimals := decimalsOf(text)
	return decimals > mostQuoted && math.Abs(math.Remainder(price, tick)) > singleNoise*price+math.Pow10(-decimals)
}

// hasPrice reports whether the table has a column that values the share.
func (c *barColumns) hasPrice() bool { return cmp.Or(c.traded, c.adjusted, c.capital) != nil }
