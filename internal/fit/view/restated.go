package view

import (
	"fmt"
	"math"
	"slices"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/schemas"
)

// countSplit is a jump by a split's ratio between the share counts of two periods.
type countSplit struct {
	before, after schemas.Date
	// known is the first date on which a fit uses the later count.
	known schemas.Date
	ratio float64
}

// findCountSplits compares the counts as they were first filed, if any prices may be restated for them.
func (d *Data) findCountSplits() {
	if d.splits = nil; !slices.ContainsFunc(d.daily, func(bar schemas.EquityBar) bool { return bar.RestatedTo != nil }) {
		return
	}
	var before *schemas.BalanceSheet
	for i := range d.records.BalanceSheets {
		sheet := &d.records.BalanceSheets[i]
		if sheet.SharesOutstanding == nil || before != nil && before.Date == sheet.Date {
			continue
		}
		if before != nil {
			if ratio, ok := splitRatio(*sheet.SharesOutstanding / *before.SharesOutstanding); ok {
				split := countSplit{before.Date, sheet.Date, d.settings.KnownFrom(sheet), ratio}
				if d.settings.BalanceSheet == target.SheetInterpolate {
					split.known = sheet.Date
				}
				d.splits = append(d.splits, split)
			}
		}
		before = sheet
	}
}

// splitRatio returns the whole ratio, or the 3 for 2, that explains a count's growth or fall.
func splitRatio(growth float64) (ratio float64, ok bool) {
	size := max(growth, 1/growth)
	ratio, tolerance := math.Round(size), 0.05
	if size < 1.75 {
		ratio, tolerance = 1.5, 0.02
	}
	if ok = math.Abs(size/ratio-1) <= tolerance; growth < 1 {
		ratio = 1 / ratio
	}
	return ratio, ok
}

// restate returns the last bar with the factor of the splits that its price allows for and the known counts do not, or
// nil if there is none. Later reports are evidence of the price's basis here, and give the fit no figure.
func (d *Data) restate(v *View, last *schemas.EquityBar) *schemas.EquityBar {
	if len(d.splits) == 0 || last.RestatedTo == nil || last.RestatedBy != nil || last.SharesOutstanding != nil {
		return nil
	}
	factor, end, closed := 1.0, *last.RestatedTo, d.lastClosed(v)
	for _, split := range d.splits {
		declared := slices.ContainsFunc(d.records.Events, func(e schemas.Event) bool {
			return e.Type == schemas.Split && e.Date > split.before && e.Date <= min(split.after, last.Date)
		})
		switch {
		case split.known <= closed || split.before >= end || declared:
		case split.after <= end:
			factor *= split.ratio
		case d.settings.ShareCounts != target.SharesRestated:
			v.Findings = append(v.Findings, Finding{target.FlagShareBasis, fmt.Sprintf("the share count changes %.4g-fold between %s and %s, "+
				"when the price file ends, so its prices may be restated for a split; give a longer file, or if the prices "+
				"and counts are on one basis set share_counts to restated", split.ratio, split.before, split.after)})
		}
	}
	if factor == 1 {
		return nil
	}
	bar := *last
	bar.RestatedBy = &factor
	return &bar
}
