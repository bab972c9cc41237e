// Package layouts holds the ways in which vendors and users lay out market data, one to a file.
package layouts

import (
	"slices"

	"github.com/recal/recal/feeds/internal/scan"
)

// All lists the layouts in order of precedence: a table is in the first that fits it. Vendors come before the native
// layouts, whose headings are common words.
var All = slices.Concat(optionLayouts, creditLayouts, firmLayouts, nativeLayouts)

var nativeLayouts = []*scan.Layout{
	&nativeOptions,
	&nativeVolSurface,
	&nativeCDS,
	&nativeRates,
	&nativeTransitions,
	&nativeDefaultRates,
	&nativeDefaultCounts,
	&nativeEquity,
	&nativeBalanceSheets,
	&nativeEvents,
}
