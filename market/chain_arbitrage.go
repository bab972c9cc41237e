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

// markStaleTwins gives a truer reason to each unused quote in the money that is offered below the bid of a kept option
// of its type out of the money. That takes no model and no exact forward, and changes no smile.
func (c *chainCleaner) markStaleTwins() {
	for _, e := range c.expiries {
		highestBid := map[schemas.OptionType]float64{}
		for _, kept := range e.Quotes {
			if q := &c.quotes[kept.Index]; payoff(q.Type, e.Forward, q.Strike) <= 0 {
				highestBid[q.Type] = max(highestBid[q.Type], *q.Bid)
			}
		}
		for _, row := range e.strikes {
			for _, m := range [...]*optionMarket{row.call, row.put} {
				if m != nil && c.reasons[m.index] == DropInTheMoney && m.ask < highestBid[m.kind] {
					c.reasons[m.index] = DropStrikeArbitrage
				}
			}
		}
	}
}
