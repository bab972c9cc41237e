package cli

import (
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/recal/recal/schemas"
)

// fact is something that a fit needs and the files may hold.
type fact uint

const (
	hasCalls fact = 1 << iota
	hasPuts
	hasSurface
	hasCDS
	hasPrices
	hasShares
	hasDebt
)

// holdings are the facts found for each entity, from which inspect says what can be fitted.
type holdings struct {
	facts map[string]fact
	rates bool
}

func newHoldings() *holdings { return &holdings{facts: map[string]fact{}} }

func (h *holdings) note(entity string, f fact, holds bool) {
	if holds {
		h.facts[entity] |= f
	}
}

func (h *holdings) add(set *schemas.Records) {
	for i := range set.Options {
		q := &set.Options[i]
		h.note(q.Entity, hasCalls, q.Type == schemas.Call || q.Forward != nil)
		h.note(q.Entity, hasPuts, q.Type == schemas.Put || q.Forward != nil)
	}
	for i := range set.VolSurface {
		h.facts[set.VolSurface[i].Entity] |= hasSurface
	}
	for i := range set.CDS {
		h.facts[set.CDS[i].Entity] |= hasCDS
	}
	for i := range set.Equity {
		bar := &set.Equity[i]
		h.facts[bar.Entity] |= hasPrices
		h.note(bar.Entity, hasShares, bar.MarketCap != nil || bar.SharesOutstanding != nil)
	}
	for i := range set.BalanceSheets {
		sheet := &set.BalanceSheets[i]
		h.note(sheet.Entity, hasShares, sheet.SharesOutstanding != nil)
		h.note(sheet.Entity, hasDebt, sheet.ShortTermDebt != nil || sheet.LongTermDebt != nil || sheet.TotalLiabilities != nil)
	}
	h.rates = h.rates || len(set.Rates) > 0
}

func (h *holdings) merge(other *holdings) {
	for entity, facts := range other.facts {
		h.facts[entity] |= facts
	}
	h.rates = h.rates || other.rates
}

// findings say what a combination of facts allows or lacks: they hold of an entity with all of has and none of lacks.
var findings = []struct {
	has, lacks fact
	words      string
}{
	{hasCDS, 0, "hazard can be fitted to the CDS quotes of %s."},
	{hasCalls | hasPuts, 0, "heston can be fitted to the options of %s."},
	{hasSurface, 0, "heston can be fitted to the vol surface of %s."},
	{hasPrices | hasShares | hasDebt, 0, "merton can be fitted to the equity of %s."},
	{hasCalls, hasPuts, "There are only calls for %s, which imply no forward: add the puts, or give --rate and --set dividend_yield=Y."},
	{hasPuts, hasCalls, "There are only puts for %s, which imply no forward: add the calls, or give --rate and --set dividend_yield=Y."},
	{hasPrices, hasDebt, "merton needs a balance sheet for %s. If one is there under another name, join them with ENTITY=PATH or an alias."},
	{hasDebt, hasPrices, "merton needs share prices for %s. If they are there under another name, join them with ENTITY=PATH or an alias."},
	{hasPrices | hasDebt, hasShares, "merton needs a share count or a market capitalisation for %s."},
}

func (h *holdings) describe(w io.Writer) {
	entities := slices.Sorted(maps.Keys(h.facts))
	for _, finding := range findings {
		matching := slices.DeleteFunc(slices.Clone(entities), func(entity string) bool {
			facts := h.facts[entity]
			return facts&finding.has != finding.has || facts&finding.lacks != 0
		})
		if len(matching) > 0 {
			fmt.Fprintf(w, finding.words+"\n", printable(abridge(matching)))
		}
	}
	discounted := func(entity string) bool { return h.facts[entity]&(hasCDS|hasPrices) != 0 }
	if !h.rates && slices.ContainsFunc(entities, discounted) {
		fmt.Fprintln(w, "There are no interest rates: add a rates file or give --rate, or CDS and equity fits use 0 and are flagged.")
	}
}
