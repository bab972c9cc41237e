package cli

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/phrase"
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
	// hasLevel is a traded price or a capitalisation, which a price adjusted for dividends is not.
	hasLevel
)

// holdings are the facts found for each entity, from which inspect says what can be fitted.
type holdings struct {
	facts map[string]fact
	// kinds are those of the data that belongs to no one firm.
	kinds target.Kinds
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
		h.note(bar.Entity, hasLevel, bar.Close != nil || bar.MarketCap != nil)
		h.note(bar.Entity, hasShares, bar.MarketCap != nil || bar.SharesOutstanding != nil)
	}
	for i := range set.BalanceSheets {
		sheet := &set.BalanceSheets[i]
		h.note(sheet.Entity, hasShares, sheet.SharesOutstanding != nil)
		h.note(sheet.Entity, hasDebt, sheet.ShortTermDebt != nil || sheet.LongTermDebt != nil || sheet.TotalLiabilities != nil)
	}
	for kind, n := range map[target.Kinds]int{target.Rates: len(set.Rates), target.DefaultRates: len(set.DefaultRates), target.Transitions: len(set.Transitions)} {
		if n > 0 {
			h.kinds |= kind
		}
	}
}

func (h *holdings) merge(other *holdings) {
	for entity, facts := range other.facts {
		h.facts[entity] |= facts
	}
	h.kinds |= other.kinds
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
	{hasPrices | hasShares | hasDebt, hasLevel, "The prices of %s are adjusted for dividends, so fits before their last day may be suspect: add traded closes or market_cap."},
}

func (h *holdings) describe(w io.Writer) {
	entities := slices.Sorted(maps.Keys(h.facts))
	for _, finding := range findings {
		matching := slices.DeleteFunc(slices.Clone(entities), func(entity string) bool {
			facts := h.facts[entity]
			return facts&finding.has != finding.has || facts&finding.lacks != 0
		})
		if len(matching) > 0 {
			fmt.Fprintf(w, finding.words+"\n", printable(phrase.Few(matching)))
		}
	}
	discounted := func(entity string) bool { return h.facts[entity]&(hasCDS|hasPrices) != 0 }
	h.describeUses(w)
	if !h.kinds.Has(target.Rates) && slices.ContainsFunc(entities, discounted) {
		fmt.Fprintln(w, "There are no interest rates: add a rates file or give --rate, or CDS and equity fits use 0 and are flagged.")
	}
}

// describeUses says what the data that belongs to no one firm is good for.
func (h *holdings) describeUses(w io.Writer) {
	if h.kinds.Has(target.Rates) {
		fmt.Fprintln(w, "The interest rates discount every fit.")
	}
	for _, data := range []struct {
		kind target.Kinds
		name string
	}{{target.Rates, "interest rates"}, {target.DefaultRates, "default rates"}, {target.Transitions, "rating transitions"}} {
		var names []string
		for _, entry := range fit.Models {
			if entry.Home == data.kind || entry.AlsoDefault.Has(data.kind) {
				names = append(names, entry.Model.Spec().Name)
			}
		}
		switch {
		case !h.kinds.Has(data.kind):
		case len(names) > 0:
			fmt.Fprintf(w, "The %s can be fitted with --model %s.\n", data.name, strings.Join(names, " or "))
		default:
			fmt.Fprintf(w, "The %s are stored with the market data, but no model is fitted to them.\n", data.name)
		}
	}
}
