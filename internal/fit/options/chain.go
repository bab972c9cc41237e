package options

import (
	"slices"
	"strconv"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

// cleanedChain is the quotes that are fit to use, and what was assumed and dropped.
type cleanedChain struct {
	sample
	flags   []schemas.Flag
	rejects []schemas.Reject
}

// take returns a sample of the fit's own, and gives the outcome the rest.
func (c cleanedChain) take(outcome *target.Outcome) *sample {
	for _, flag := range c.flags {
		outcome.Flag(flag)
	}
	outcome.Rejects = append(outcome.Rejects, c.rejects...)
	c.residuals = slices.Clone(c.residuals)
	return &c.sample
}

func cleanChain(view *target.View, settings *target.Settings) cleanedChain {
	chain := market.CleanChain(view.Options, chainSettings(view, settings))
	rejects := make([]schemas.Reject, 0, len(chain.Dropped))
	for _, dropped := range chain.Dropped {
		q := &view.Options[dropped.Index]
		rejects = append(rejects, q.Reject(dropped.Reason, contractName(q)))
	}

	s := &sample{spot: chain.Spot, residuals: make([]schemas.Residual, 0, len(view.Options)-len(chain.Dropped))}
	for i := range chain.Smiles {
		one := &chain.Smiles[i]
		s.smiles = append(s.smiles, smile{one.Expiry, one.Years, one.Forward, one.Discount, len(one.Quotes)})
		for j := range one.Quotes {
			vols := &one.Quotes[j]
			q := &view.Options[vols.Index]
			s.sawQuoteAt(view.Session.Known(&q.Stamp))
			s.residuals = append(s.residuals, schemas.Residual{
				QuoteID: contractName(q), Kind: schemas.QuoteKind(q.Type), Expiry: &one.Expiry, ExpiryYears: one.Years,
				Strike: &vols.Strike, Forward: &one.Forward, Discount: &one.Discount,
				MarketValue: vols.Mid, Bid: &vols.Bid, Ask: &vols.Ask, Weight: 1, Unit: schemas.UnitVol,
			})
		}
	}
	if s.newest.After(chain.Time) { // A file saved after hours holds the quotes of the close.
		s.newest = chain.Time
	}
	return cleanedChain{*s, chain.Flags, rejects}
}

func chainSettings(view *target.View, settings *target.Settings) market.ChainSettings {
	chain := market.ChainSettings{
		Session: view.Session, Style: view.Facts.Style, Rates: view.Discount(),
		Dividends: expectedDividends(view), DividendYield: settings.DividendYield,
		MinDays: settings.MinDays, MinDelta: settings.MinDelta, MaxWidth: settings.MaxWidth,
		StaleDays: settings.StaleDays, Moneyness: settings.Moneyness, MinStrike: settings.MinStrike, DayCount: settings.DayCount,
	}
	if settings.Spot != nil {
		chain.Spot = *settings.Spot
	}
	return chain
}

// contractName reads as in "SPX 2018-11-16 09:30 2750 call". The root and the time are there if they are stated.
func contractName(q *schemas.OptionQuote) string {
	name := make([]byte, 0, 64)
	for _, word := range [...]string{q.Root, q.Expiry.String(), string(q.ExpiryTime)} {
		if word != "" {
			name = append(append(name, word...), ' ')
		}
	}
	name = strconv.AppendFloat(name, q.Strike, 'f', -1, 64)
	return string(append(append(name, ' '), q.Type...))
}
