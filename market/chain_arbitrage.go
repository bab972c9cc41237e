package market

import (
	"slices"

	"github.com/recal/recal/market/internal/arbitrage"
	"github.com/recal/recal/schemas"
)

// dropArbitrage drops the quotes that could be traded against the rest for a sure profit, at bid and ask: first
// within each expiry, and then across them.
func (c *chainCleaner) dropArbitrage() {
	smiles := make([][]arbitrage.Quote, len(c.expiries))
	for i, e := range c.expiries {
		smiles[i] = make([]arbitrage.Quote, len(e.Quotes))
		for j, q := range e.Quotes {
			call := European{schemas.Call, 1, q.Strike / e.Forward, e.Years, 1}
			smiles[i][j] = arbitrage.Quote{ID: q.Index, Strike: call.Strike, Bid: call.Price(q.Bid), Ask: call.Price(q.Ask), Vol: q.Mid}
		}
		for _, index := range arbitrage.Remove(smiles[i : i+1]) {
			c.drop(index, DropStrikeArbitrage)
		}
	}
	for _, index := range arbitrage.Remove(smiles) {
		c.drop(index, DropCalendarArbitrage)
	}
	for _, e := range c.expiries {
		e.Quotes = slices.DeleteFunc(e.Quotes, func(q VolQuote) bool { return c.reasons[q.Index] != "" })
	}
}
