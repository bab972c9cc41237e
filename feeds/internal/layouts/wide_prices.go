package layouts

import (
	"math"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

var (
	symbolShape = regexp.MustCompile(`^\^?(?:[A-Z][A-Z0-9&]*(?:[.=-][A-Z]{1,3}){0,2}|\d+\.[A-Z]{1,2})$`)
	priceWords  = regexp.MustCompile(`(?i)price|close`)
	otherWords  = regexp.MustCompile(`(?i)cds|spread|yield|rate|vol|return|cap|bond|option`)
	// remarkHeading is no ticker, since those are in capitals.
	remarkHeading = regexp.MustCompile(`^([Rr]emark|[Nn]ote|[Cc]omment)s?$`)
	adjustWords   = regexp.MustCompile(`(?i)adj`)
)

// widePrices has a column of prices under each ticker. Spreads, returns and volumes are laid out in the same way, so
// something must show that the numbers are share prices.
var widePrices = scan.Layout{Name: "wide_prices", Kind: schemas.KindEquity, Bind: func(s *scan.Sheet) func() {
	date, columns := s.NeedDate(dateField), s.Free()
	columns = slices.DeleteFunc(columns, func(c *scan.Column) bool { return remarkHeading.MatchString(c.Heading) })
	notShare := func(c *scan.Column) bool {
		return !symbolShape.MatchString(c.Heading) && bloombergShare(c.Heading) == ""
	}
	if s.Lacking() || len(columns) == 0 || slices.ContainsFunc(columns, notShare) || s.Has(tradedField) || s.Has(entityField) ||
		len(s.Below()) > 0 && !cell.IsDate(s.Below()[0].Cell(date.Index), true) {
		s.Lack("a ticker over each column")
		return nil
	}
	name := filepath.Base(s.Name()) + " " + s.SheetName()
	shares := bloombergShare(columns[0].Heading) != "" ||
		(inSinglePrecision(columns) || priceWords.MatchString(name)) && (stockWords.MatchString(name) || !quotedAsSpreads(columns))
	if !s.Narrowed() && (otherWords.MatchString(name) || !shares) {
		s.Advise("nothing says what the numbers under each name are: under sources, set kind to equity for share prices or " +
			"to cds for spreads, or values to a field such as market_cap")
		return nil
	}
	all := make([]*shareSeries, len(columns))
	for i, c := range columns {
		all[i] = &shareSeries{entity: c.Heading, barColumns: barColumns{traded: s.Claim(c, closeField)}}
		if share := bloombergShare(c.Heading); share != "" {
			all[i].entity = share
		}
	}
	return func() {
		if !s.Narrowed() {
			s.Assume("the numbers under each ticker are share prices, because their name or their digits show it; set kind or values if not")
		}
		if adjustWords.MatchString(name) || slices.ContainsFunc(columns, func(c *scan.Column) bool { return c.Mostly(offTick) }) {
			for _, series := range all {
				series.takeAsAdjusted(s, "their name or their digits show it (set values to close if they were traded)")
			}
		}
		readSideBySide(s, all)
	}
}}

// quotedAsSpreads reports whether most columns are in thousandths, as CDS spreads are and share prices are not.
func quotedAsSpreads(columns []*scan.Column) bool {
	const singleNoise, mostNoise = 1.2e-7, 1e-4
	inThousandths := func(text string) bool {
		value, _ := decimalsOf(text)
		noise := min(singleNoise*value, mostNoise)
		return value > 1 && math.Abs(math.Remainder(value, 0.001)) <= noise && math.Abs(math.Remainder(value, 0.005)) > noise
	}
	fine := 0
	for _, c := range columns {
		if c.Mostly(inThousandths) {
			fine++
		}
	}
	return 2*fine > len(columns)
}

// inSinglePrecision reports whether the numbers are 32-bit floats written out at length, as Yahoo's prices are.
func inSinglePrecision(columns []*scan.Column) bool {
	const finerThanSingle = 1.5e-8
	telling, single := 0, 0
	for _, c := range columns {
		for _, text := range c.Sample() {
			value, decimals := decimalsOf(text)
			if rounding := max(math.Pow10(-decimals)/2, 1e-14*value); decimals > 0 && rounding < finerThanSingle*value {
				telling++
				if math.Abs(float64(float32(value))-value) <= rounding {
					single++
				}
			}
		}
	}
	return telling > 2 && 10*single >= 9*telling
}
