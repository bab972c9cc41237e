package layouts

import "github.com/recal/recal/feeds/internal/scan"

// firmLayouts are the vendors' layouts of share prices, balance sheets and events.
var firmLayouts = []*scan.Layout{
	&firmWorkbook,
	&yfinanceDownload,
	&crspStock,
	&stooqPrices,
	&yahooPrices,
	&nasdaqPrices,
	&investingPrices,
	&bloombergPrices,
	&bloombergBalanceSheets,
	&secCompanyFacts,
	&compustatFundamentals,
	&yahooStatement,
	&yahooActions,
	&dividendHistory,
	&defaultList,
	&widePrices,
}
