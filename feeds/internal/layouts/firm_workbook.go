package layouts

import (
	"slices"

	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

// firmWorkbook has a sheet for each quantity, named for it, with dates down the side and a firm over each column.
var firmWorkbook = scan.Layout{Name: "firm_workbook", Kind: schemas.KindEquity, Sheets: chooseFirmSheets, Bind: bindFirmWorkbook}

var (
	capitalSheet = marketCapField.Or("market caps", "capitalization", "capitalizations", "capitalisation", "capitalisations",
		"market capitalizations", "market capitalisations", "market value", "market values", "mcap")
	// priceSheet may hold share counts for all that its name says, so its values are checked before they are used.
	priceSheet     = closeField.Or("prices", "share prices", "stock prices", "shares")
	bookValueSheet = bookValueField.Or("book value", "equity")
)

// chooseFirmSheets takes a bare "Equity" for the book value only beside capitalisations, since it often means those, or
// prices. Prices are taken only as evidence of the unit of capitalisations.
func chooseFirmSheets(names []string) (chosen []string) {
	choose := func(fields ...scan.Field) bool {
		var found []string
		for _, field := range fields {
			if i := slices.IndexFunc(names, field.Matches); i >= 0 {
				found = append(found, names[i])
			}
		}
		if len(found) == len(fields) {
			chosen = append(chosen, found...)
		}
		return len(found) == len(fields)
	}
	bookValue := bookValueField.Or("book value")
	if choose(capitalSheet) {
		choose(priceSheet)
		bookValue = bookValueSheet
	}
	choose(assetsField, bookValue)
	for _, field := range []scan.Field{liabilityField, shortDebtField, longDebtField} {
		choose(field)
	}
	return chosen
}

func bindFirmWorkbook(s *scan.Sheet) func() {
	if !s.Joined() {
		s.Lack("sheets with names such as Capitalizations and Liabilities")
		return nil
	}
	s.NeedDate(dateField)
	s.WantEntity(entityField)
	w := &firmSheets{capital: s.Want(capitalSheet), price: s.Want(priceSheet), balance: balanceColumns{
		assets: s.Want(assetsField), equity: s.Want(bookValueSheet), liabilities: s.Want(liabilityField),
		short: s.Want(shortDebtField), long: s.Want(longDebtField),
	}}
	return func() {
		for _, c := range s.Columns() {
			if c == w.price {
				s.Assume("the sheet %q is left out, because capitalisations need no adjustment for splits; set sheet and values to read it", c.Heading)
			} else if c.Claimed() && c.Heading != c.Field() {
				s.Assume("the sheet %q holds %s, going by its name", c.Heading, c.Field())
			}
		}
		w.settleUnits(s)
		for r := range s.Rows() {
			if w.balance.reported(r) {
				r.Part(func() { r.AddBalanceSheet(w.balance.report(s, r)) })
			}
			if !r.Blank(w.capital) {
				r.AddEquity(schemas.EquityBar{Stamp: r.Stamp(), MarketCap: r.Optional(w.capital)})
			}
		}
	}
}

// firmSheets are the sheets of a [firmWorkbook], as columns.
type firmSheets struct {
	capital, price *scan.Column
	balance        balanceColumns
}
