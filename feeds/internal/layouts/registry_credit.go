package layouts

import "github.com/recal/recal/feeds/internal/scan"

// creditLayouts are the vendors' layouts of CDS, rates and rating histories.
var creditLayouts = []*scan.Layout{
	&markitComposite,
	&treasuryPar,
	&fedZeroCurve,
	&fred,
	&fedH15,
	&treasuryBills,
	&newYorkFed,
	&ecbRates,
	&boeCurves,
	&optionMetricsZero,
	&transitionMatrix,
	&defaultTable,
	&cdsTenors,
	&rateTenors,
	&rateQuotes,
	&bloombergCDS,
}
