package market

import (
	"cmp"
	"slices"
)

// dropRepeats leaves at most one market for each contract of an expiry, and returns those in order of strike.
func (c *chainCleaner) dropRepeats(markets []*optionMarket) []*optionMarket {
	byContract := func(a, b *optionMarket) int {
		if a.strike != b.strike {
			return cmp.Compare(a.strike, b.strike)
		}
		return cmp.Compare(a.kind, b.kind)
	}
	slices.SortFunc(markets, byContract)
	var rootSizes map[string]int
	kept := make([]*optionMarket, 0, len(markets))
	for rest := markets; len(rest) > 0; {
		n := 1
		for n < len(rest) && byContract(rest[0], rest[n]) == 0 {
			n++
		}
		best := rest[0]
		if n > 1 {
			if rootSizes == nil {
				rootSizes = c.countRoots(markets)
			}
			best = c.chooseAmong(rest[:n], rootSizes)
		}
		if best != nil {
			kept = append(kept, best)
		}
		rest = rest[n:]
	}
	return kept
}

func (c *chainCleaner) countRoots(markets []*optionMarket) map[string]int {
	sizes := map[string]int{}
	for _, m := range markets {
		sizes[c.quotes[m.index].Root]++
	}
	return sizes
}

// chooseAmong keeps the quote of the expiry's main root, since a smaller one may have another deliverable; then the
// newest; then the tightest. If equals in root and time have no price in common, nothing says which is right, and it
// keeps none.
func (c *chainCleaner) chooseAmong(repeats []*optionMarket, rootSizes map[string]int) *optionMarket {
	byStanding := func(a, b *optionMarket) int {
		x, y := &c.quotes[a.index], &c.quotes[b.index]
		return cmp.Or(rootSizes[y.Root]-rootSizes[x.Root], c.Session.Known(&y.Stamp).Compare(c.Session.Known(&x.Stamp)))
	}
	best := slices.MinFunc(repeats, func(a, b *optionMarket) int {
		x, y := &c.quotes[a.index], &c.quotes[b.index]
		return cmp.Or(byStanding(a, b), cmp.Compare(a.ask-a.bid, b.ask-b.bid), cmp.Compare(a.bid, b.bid),
			cmp.Compare(x.Root, y.Root), cmp.Compare(x.Source, y.Source), cmp.Compare(x.Line, y.Line), a.index-b.index)
	})
	reason := DropDuplicate
	if slices.ContainsFunc(repeats, func(m *optionMarket) bool {
		return byStanding(m, best) == 0 && (m.bid > best.ask || m.ask < best.bid)
	}) {
		best, reason = nil, DropConflicting
	}
	for _, m := range repeats {
		if m != best {
			c.drop(m.index, reason)
		}
	}
	return best
}
