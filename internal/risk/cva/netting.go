package cva

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/internal/risk/exposure"
	"github.com/recal/recal/schemas"
)

// nettingSet is the trades of one counterparty that net.
type nettingSet struct {
	exposure.Set
	trades []*trade
	place  schemas.RiskPlace
	// factor is the fit of the first underlying that has a factor, or nil.
	factor *risk.Fit
}

func (n *nettingSet) String() string { return strings.TrimSpace(n.place.Entity + " " + n.place.Label) }

// groupBy keeps the order of the file.
func groupBy[K comparable](trades []*trade, key func(*trade) K) (groups [][]*trade) {
	places := map[K]int{}
	for _, t := range trades {
		place, known := places[key(t)]
		if !known {
			place, groups = len(groups), append(groups, nil)
			places[key(t)] = place
		}
		groups[place] = append(groups[place], t)
	}
	return groups
}

func (a *analysis) newNettingSet(ctx context.Context, trades []*trade) (_ *nettingSet, err error) {
	const mostTrades = 1000
	counterparty := a.parties[trades[0].counterparty]
	n := &nettingSet{trades: trades, place: counterparty.fit.Place()}
	if n.place.Label = trades[0].nettingSet; len(trades) > mostTrades {
		return nil, fmt.Errorf("%s has %d trades that net, and the limit is %d", n, len(trades), mostTrades)
	}
	if err := a.takePositions(ctx, n); err != nil {
		return nil, err
	}
	if n.Counterparty, err = a.share(counterparty, n.factor); err == nil && a.own != "" {
		n.Own, err = a.share(a.parties[a.own], n.factor)
	}
	if err == nil && a.WrongWay == On && !n.IsWrongWay() {
		err = fmt.Errorf("wrong_way: %s shares no factor with its underlyings; fit vg_factor or bates_factor to its CDS and to their options", n)
	}
	return n, err
}

// takePositions puts swaps first, so that a short rate discounts the set if it has one.
func (a *analysis) takePositions(ctx context.Context, n *nettingSet) error {
	groups := groupBy(n.trades, (*trade).needs)
	slices.SortStableFunc(groups, func(x, y []*trade) int { return cmp.Compare(x[0].needs().role, y[0].needs().role) })
	var names []string
	for _, group := range groups {
		if group[0].swap != nil {
			swaps, err := a.swaps(group)
			if err != nil {
				return err
			}
			n.Positions, names = append(n.Positions, swaps), append(names, group[0].underlying)
			continue
		}
		claims, err := a.claims(ctx, group)
		if err != nil {
			return fmt.Errorf("%s: %w", group[0].underlying, err)
		}
		joins, err := a.joinFactor(n, group[0], &claims)
		if err != nil {
			return err
		}
		if n.Positions = append(n.Positions, claims); !joins {
			names = append(names, group[0].underlying)
		}
	}
	if len(names) > 1 {
		a.book.Doubt("the underlyings of %s (%s) share no factor, and are taken to be independent; netting_set can keep them apart",
			n, strings.Join(names, ", "))
	}
	return nil
}

// joinFactor gives the set the factor of its first underlying that has one. It reports whether a later one joins that.
func (a *analysis) joinFactor(n *nettingSet, t *trade, claims *exposure.Claims) (bool, error) {
	fit := a.fits[t.needs()]
	if _, isFactored := claims.Model.(exposure.Factored); !isFactored {
		return false, nil
	} else if n.factor == nil {
		n.factor, claims.Shares = fit, true
		return false, nil
	} else if fit.Model != n.factor.Model {
		return false, nil
	}
	err := sameFactor(n.factor, fit)
	if claims.Shares = err == nil; a.WrongWay == Off {
		err = nil
	}
	return claims.Shares, err
}

func (a *analysis) claims(ctx context.Context, trades []*trade) (claims exposure.Claims, err error) {
	const farFromMarket, mostTableError = 10, 0.01
	first, longestOption := trades[0], 0.0
	if first.quote == (quote{}) {
		claims = a.fitted(first)
	} else {
		claims = a.quoted(first)
	}
	for _, t := range trades {
		forward := claims.Forward(t.claim.Years)
		if claims.Trades = append(claims.Trades, *t.claim); max(forward/t.claim.Strike, t.claim.Strike/forward) > farFromMarket {
			a.book.Doubt("line %d has a strike of %g where the forward is %.4g; check its unit", t.Line, t.claim.Strike, forward)
		}
		if t.claim.Payoff != exposure.Forward {
			longestOption = max(longestOption, t.claim.Years)
		}
	}
	if longestOption == 0 || claims.Vol() > 0 {
		return claims, nil
	}
	if claims.Smile, err = a.smile(ctx, first.underlying, claims.Process, longestOption); err != nil {
		return claims, err
	}
	if miss, gross := claims.TableError(); !(miss <= mostTableError*gross) {
		a.book.Doubt("the table that revalues options on %s misses their prices by %.2g%%", first.underlying, 100*miss/gross)
	}
	return claims, nil
}

// smileKey lets netting sets whose longest options are alike share a table.
type smileKey struct {
	underlying string
	years      float64
}

func (a *analysis) smile(ctx context.Context, underlying string, p exposure.Process, years float64) (_ *exposure.Smile, err error) {
	key := smileKey{underlying, math.Exp2(math.Ceil(math.Log2(years)))}
	if a.smiles[key] == nil {
		if a.smiles[key], err = exposure.NewSmile(ctx, p, key.years); err != nil {
			return nil, err
		}
	}
	if a.smiles[key].Frozen {
		a.book.Doubt("options on %s are revalued as if its hidden state stayed as it is today; fit another model", underlying)
	}
	return a.smiles[key], nil
}

func (a *analysis) fitted(t *trade) exposure.Claims {
	fit := a.fits[t.needs()]
	forward, discount, _ := fit.Priced.Carry() // It suits.
	return exposure.Claims{Process: processOf(fit), Forward: forward, Discount: discount}
}

func (a *analysis) quoted(t *trade) exposure.Claims {
	_, curve, _ := a.parties[t.counterparty].fit.Priced.CreditTerms()
	discount := curve.At
	if a.Rate != nil {
		discount = func(years float64) float64 { return math.Exp(-*a.Rate * years) }
	} else {
		a.book.Note("a price that the file describes grows, and is discounted, on the curve of its counterparty's fit")
	}
	forward := func(years float64) float64 { return t.quote.spot * math.Exp(-t.quote.yield*years) / discount(years) }
	return exposure.Claims{Process: exposure.Lognormal(t.quote.vol), Forward: forward, Discount: discount}
}
