package layouts

import (
	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

// The fields that several layouts share. A heading belongs here only if it means the same, in the same unit, whoever
// writes it. A vendor's own goes in its layout, through Or or Headed.
var (
	dateField = scan.NewField("date", scan.Dates, "quote date", "trade date", "as of", "as of date", "valuation date", "business date",
		"pricing date", "observation date", "data date", "datetime", "timestamp", "dates", "datum", "fecha", "data", "time")
	entityField = scan.NewField("entity", scan.Text, "ticker", "symbol", "tic", "reference entity", "issuer", "firm", "company",
		"name", "company name", "short name", "isin", "cusip", "permno", "gvkey", "secid", "id")
	currencyField = scan.NewField("currency", scan.Text, "ccy")
	tenorField    = scan.NewField("tenor", scan.Text, "term", "tenor years", "tenor months", "tenor days", "maturity years", "maturity",
		"laufzeit", "maturité", "plazo")

	underlyingField = entityField.Or("entity", "underlying symbol", "underlying ticker")
	expiryField     = scan.NewField("expiry", scan.Dates, "expiry date", "expiration", "expiration date", "expire date", "exp date",
		"expir date", "maturity date")
	optionTypeField = scan.NewField("type", scan.Text, "option type", "call put", "put call", "cp", "right")
	strikeField     = scan.NewField("strike", scan.Plain, "strike price", "exercise price", "k")
	bidField        = scan.NewField("bid", scan.Plain, "bid price")
	askField        = scan.NewField("ask", scan.Plain, "ask price", "offer", "offer price")
	spotField       = scan.NewField("spot", scan.Plain, "spot price", "underlying price", "underlying last", "underlying close", "stock price",
		"underlying")
	forwardField = scan.NewField("forward", scan.Plain, "forward price", "fwd")
	styleField   = scan.NewField("style", scan.Text, "exercise style", "exercise")

	closeField         = scan.NewField("close", scan.Plain, "close price", "closing price", "px last", "price", "share price", "stock price")
	adjustedCloseField = scan.NewField("adjusted_close", scan.Plain, "adj close", "close adjusted", "close adj")
	volumeField        = scan.NewField("volume", scan.Amount)
	marketCapField     = scan.NewField("market_cap", scan.Amount, "market capitalisation", "market capitalization", "mkt cap", "cur mkt cap")
	sharesField        = scan.NewField("shares_outstanding", scan.Amount, "shares", "shares out", "outstanding shares", "number of shares",
		"ordinary shares number")

	filedField     = scan.NewField("filed", scan.Dates, "filing date", "filed date", "date filed")
	shortDebtField = scan.NewField("short_term_debt", scan.Amount, "st debt", "current debt", "short term borrowings")
	longDebtField  = scan.NewField("long_term_debt", scan.Amount, "lt debt", "non current debt")
	liabilityField = scan.NewField("total_liabilities", scan.Amount, "liabilities", "total liab", "total liabilities net minority interest")
	assetsField    = scan.NewField("total_assets", scan.Amount, "assets")
	bookValueField = scan.NewField("total_equity", scan.Amount, "book equity", "shareholders equity", "stockholders equity")

	spreadField = scan.NewField("spread_bp", scan.BasisPoints, "par spread", "cds spread", "market spread", "mid spread", "spread mid",
		"quoted spread", "conventional spread", "conv spread", "conv spreard", "cds") // The misspelling is that of WRDS.
	recoveryField = scan.NewField("recovery", scan.Fraction, "recovery rate")
	tierField     = scan.NewField("tier", scan.Text, "seniority")
	clauseField   = scan.NewField("clause", scan.Text, "doc clause", "restructuring", "restructuring clause")

	zeroRateField = scan.NewField("zero_rate", scan.Fraction, "zero", "zero yield", "spot rate", "continuous rate")
)

var (
	optionTypes = map[string]schemas.OptionType{
		"call": schemas.Call, "calls": schemas.Call, "c": schemas.Call, "ce": schemas.Call,
		"put": schemas.Put, "puts": schemas.Put, "p": schemas.Put, "pe": schemas.Put,
	}
	styles = map[string]schemas.Style{
		"": "", "european": schemas.European, "e": schemas.European, "american": schemas.American, "a": schemas.American,
	}
)

// CheckConstant reports whether text can be the value of a field throughout a file, and says what could.
func CheckConstant(field, text string) (wanted string, ok bool) {
	key := cell.Key(text)
	switch field {
	case tenorField.Name:
		_, ok = cell.ParseTenor(text)
		return "a tenor such as 6M or 5Y", ok
	case expiryField.Name:
		_, ok = cell.ParseMoment(text, 0)
		return "a date such as 2024-06-21", ok
	case optionTypeField.Name:
		return "call, put, dividend, split, default or emergence", optionTypes[key] != "" || eventTypes[key] != ""
	case styleField.Name:
		return "european or american", styles[key] != ""
	case quoteTypeField.Name:
		return "par, quoted or upfront, or for rates zero, par, swap, ois, deposit or discount", quoteTypes[key] != "" || rateQuotings[key] != ""
	}
	return "", true
}
