package layouts

import "github.com/recal/recal/feeds/internal/scan"

// optionLayouts are the vendors' layouts of option quotes.
var optionLayouts = []*scan.Layout{
	&cboeQuotedata,
	&cboeJSON,
	&cboeDataShop,
	&optionsDX,
	&orats,
	&nasdaqOptions,
	&interactiveBrokers,
	&optionMetrics,
	&thetaData,
	&historicalOptionData,
	&iVolatility,
	&yahooOptions,
	&nseOptions,
	&deribit,
	&occOptions,
	&sideBySide,
}
