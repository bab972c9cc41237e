package layouts

import (
	"cmp"
	"slices"

	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

// tenorColumn is a column that holds one tenor of a curve.
type tenorColumn struct {
	*scan.Column
	tenor schemas.Tenor
}

// claimTenors claims, shortest first, the free columns in whose headings tenorOf finds a tenor.
func claimTenors(s *scan.Sheet, field scan.Field, tenorOf func(*scan.Column) (schemas.Tenor, bool)) []tenorColumn {
	var tenors []tenorColumn
	for _, c := range s.Free() {
		tenor, ok := tenorOf(c)
		if !ok {
			continue
		}
		if slices.ContainsFunc(tenors, func(t tenorColumn) bool { return t.tenor == tenor }) {
			s.Lack("a single column for %s: list the other under ignore", tenor)
			return tenors
		}
		tenors = append(tenors, tenorColumn{s.Claim(c, field), tenor})
	}
	slices.SortFunc(tenors, func(a, b tenorColumn) int { return cmp.Compare(a.tenor.Years(), b.tenor.Years()) })
	return tenors
}

func columnsOf(tenors []tenorColumn) []*scan.Column {
	columns := make([]*scan.Column, len(tenors))
	for i, t := range tenors {
		columns[i] = t.Column
	}
	return columns
}

// eachTenor reads the cells of a row that have a value, each as a part of its own.
func eachTenor(r *scan.Row, tenors []tenorColumn, read func(tenorColumn)) {
	for _, t := range tenors {
		if !r.Blank(t.Column) {
			r.Part(func() { read(t) })
		}
	}
}

// addBootstrapped adds the zero rates that reprice quotes, each with the stamp, currency and curve of a template.
func addBootstrapped(r *scan.Row, template schemas.ZeroRate, quotes []market.RateQuote) {
	if len(quotes) == 0 || r.Failed() {
		return
	}
	curve, err := market.BootstrapDiscount(template.Date, quotes)
	if err != nil {
		r.Reject(scan.BadCurve, "%v", err)
		return
	}
	for _, quote := range quotes {
		template.Tenor = quote.Tenor
		template.Rate = curve.Rate(template.Date.YearsTo(quote.Tenor.From(template.Date)))
		r.Part(func() { r.AddRate(template) })
	}
}
