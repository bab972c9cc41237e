package layouts

import (
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

// orats is the strikes history of ORATS. For an index its stock price is each expiry's forward, and the spot is apart.
var orats = monthFirst(listedLayout("orats", func(s *scan.Sheet) func() {
	needMark(s, "expir date")
	columns := &listedColumns{sheet: s, spot: s.Want(spotField.Headed("spot px", "spot price"))}
	stock, settles := s.Want(stockPriceField), s.Want(settlementField)
	columns.settlementNoted = settles != nil
	if columns.spot == nil {
		columns.spot = stock
	}
	return bindListedSides(columns, func(r *scan.Row, q *schemas.OptionQuote) {
		if q.Spot == nil {
			q.Spot = r.NonZero(stock)
		}
		if !r.Blank(settles) {
			q.ExpiryTime = scan.Choice(r, settles, settlements)
		}
	})
}))

var (
	stockPriceField = scan.NewField("stock_price", scan.Plain, "stk px")
	settlementField = scan.NewField("expiry_tod", scan.Text)
	settlements     = map[string]schemas.Clock{"am": morning, "pm": ""}
)
