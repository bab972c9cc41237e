package view

import (
	"cmp"
	"slices"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/schemas"
)

func (d *Data) prepareEquity() {
	d.mergeBars()
	d.daily = keepLast(d.records.Equity, func(a, b *schemas.EquityBar) int { return cmp.Compare(a.Date, b.Date) })
	d.dailyDigests = make([]digest, len(d.daily))
	for i := range d.daily {
		d.dailyDigests[i] = digestOfBar(&d.daily[i])
	}
	d.findCountSplits()
}

// addEquity puts the bars and balance sheets in the view, and returns the bars' digests.
func (d *Data) addEquity(v *View) []digest {
	known := knownBy(d, d.records.Equity, v.AsOf)
	if len(known) == 0 {
		v.BalanceSheets = d.sheets(v.Date, d.lastClosed(v)) // A chain's spot may stand in for the prices.
		return nil
	}
	last := &known[len(known)-1]
	end := firstOn(d.daily, last.Date) + 1
	start := max(end-d.settings.Window-1-EquityMargin, 0)
	v.Equity = d.daily[start:end]
	digests := d.dailyDigests[start:end]
	if records.Equity.Compare(last, &d.daily[end-1]) != 0 { // The day is still under way.
		v.Equity = append(slices.Clip(d.daily[start:end-1]), *last)
		digests = append(slices.Clip(d.dailyDigests[start:end-1]), digestOfBar(last))
	}
	if bar := d.restate(v, last); bar != nil {
		n := len(digests) - 1
		v.Equity, digests = append(v.Equity[:n:n], *bar), append(digests[:n:n], digestOfBar(bar))
	}
	v.BalanceSheets = d.sheets(v.Equity[0].Date, d.lastClosed(v))
	d.addOverlaps(v)
	if chain := snapshot(d, records.Options, v.AsOf); len(chain) > 0 && chain[0].Date == last.Date {
		v.Options = chain
	}
	return digests
}

// lastClosed returns the last date whose close has passed, which is the last whose filings are known.
func (d *Data) lastClosed(v *View) schemas.Date {
	date := d.session.DateOf(v.AsOf)
	if d.session.Close(date).After(v.AsOf) {
		date--
	}
	return date
}

// sheets returns the reports that bear on a window. A year of older ones is kept, since a report may lack a figure.
func (d *Data) sheets(windowStart, lastKnown schemas.Date) []schemas.BalanceSheet {
	all := d.records.BalanceSheets
	first := 0
	for i := range all {
		if d.settings.KnownFrom(&all[i]) <= windowStart {
			first = i
		}
	}
	if first > 0 {
		all = all[firstOn(all, all[first].Date.AddMonths(-12)):]
	}
	if d.settings.BalanceSheet == target.SheetInterpolate {
		return all[:min(firstOn(all, lastKnown+1)+1, len(all))]
	}
	n := 0
	for n < len(all) && d.settings.KnownFrom(&all[n]) <= lastKnown {
		n++
	}
	known := all[:n:n]
	for i := n; i < len(all); i++ {
		if d.settings.KnownFrom(&all[i]) <= lastKnown {
			known = append(known, all[i])
		}
	}
	if len(known) == 0 {
		return nil // An empty slice would hash differently.
	}
	return known
}
