package records

import (
	"cmp"
	"math"

	"github.com/recal/recal/schemas"
)

func newTable[T any, P Record[T]](kind schemas.Kind, in func(*schemas.Records) *[]T, instrument func(a, b *T) int) Table[T, P] {
	return Table[T, P]{kind, in, instrument}
}

// The tables, one for each kind.
var (
	Options = newTable(schemas.KindOptions,
		func(r *schemas.Records) *[]schemas.OptionQuote { return &r.Options },
		func(a, b *schemas.OptionQuote) int {
			if c := cmp.Or(cmp.Compare(a.Expiry, b.Expiry), cmp.Compare(a.Strike, b.Strike)); c != 0 {
				return c // Sorting a chain seldom gets as far as the text, which is slow to compare.
			}
			return cmp.Or(cmp.Compare(a.Type, b.Type), cmp.Compare(a.Root, b.Root), cmp.Compare(a.ExpiryTime, b.ExpiryTime))
		})
	VolSurface = newTable(schemas.KindVolSurface,
		func(r *schemas.Records) *[]schemas.SurfacePoint { return &r.VolSurface },
		func(a, b *schemas.SurfacePoint) int {
			return cmp.Or(cmp.Compare(a.ExpiryYears, b.ExpiryYears), cmp.Compare(a.Strike, b.Strike))
		})
	Equity = newTable(schemas.KindEquity,
		func(r *schemas.Records) *[]schemas.EquityBar { return &r.Equity },
		func(_, _ *schemas.EquityBar) int { return 0 })
	BalanceSheets = newTable(schemas.KindBalanceSheets,
		func(r *schemas.Records) *[]schemas.BalanceSheet { return &r.BalanceSheets },
		func(a, b *schemas.BalanceSheet) int { return cmp.Compare(filed(a), filed(b)) })
	CDS = newTable(schemas.KindCDS,
		func(r *schemas.Records) *[]schemas.CDSQuote { return &r.CDS },
		func(a, b *schemas.CDSQuote) int {
			return cmp.Or(cmp.Compare(a.Tier, b.Tier), cmp.Compare(a.Currency, b.Currency), cmp.Compare(a.Clause, b.Clause),
				compareTenors(a.Tenor, b.Tenor))
		})
	Rates = newTable(schemas.KindRates,
		func(r *schemas.Records) *[]schemas.ZeroRate { return &r.Rates },
		func(a, b *schemas.ZeroRate) int {
			return cmp.Or(cmp.Compare(a.Curve, b.Curve), cmp.Compare(a.Currency, b.Currency), compareTenors(a.Tenor, b.Tenor))
		})
	Events = newTable(schemas.KindEvents,
		func(r *schemas.Records) *[]schemas.Event { return &r.Events },
		func(a, b *schemas.Event) int { return cmp.Compare(a.Type, b.Type) })
	Transitions = newTable(schemas.KindTransitions,
		func(r *schemas.Records) *[]schemas.Transition { return &r.Transitions },
		func(a, b *schemas.Transition) int {
			return cmp.Or(cmp.Compare(a.HorizonYears, b.HorizonYears), cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To))
		})
	DefaultRates = newTable(schemas.KindDefaultRates,
		func(r *schemas.Records) *[]schemas.DefaultRate { return &r.DefaultRates },
		func(a, b *schemas.DefaultRate) int { return cmp.Compare(a.HorizonYears, b.HorizonYears) })
)

// All lists every table.
var All = []AnyTable{Options, VolSurface, Equity, BalanceSheets, CDS, Rates, Events, Transitions, DefaultRates}

// Append adds every record of from to to.
func Append(to, from *schemas.Records) {
	for _, table := range All {
		table.Copy(to, from, 0, table.Len(from))
	}
}

// Concat returns the records of several sets, in order.
func Concat(sets []*schemas.Records) *schemas.Records {
	all := new(schemas.Records)
	for _, table := range All {
		n := 0
		for _, set := range sets {
			n += table.Len(set)
		}
		table.Grow(all, n)
	}
	for _, set := range sets {
		Append(all, set)
	}
	return all
}

// Len counts the records of every kind.
func Len(set *schemas.Records) int {
	n := 0
	for _, table := range All {
		n += table.Len(set)
	}
	return n
}

func filed(sheet *schemas.BalanceSheet) schemas.Date {
	if sheet.Filed == nil {
		return math.MinInt32
	}
	return *sheet.Filed
}

func compareTenors(a, b schemas.Tenor) int {
	return cmp.Or(cmp.Compare(a.Years(), b.Years()), cmp.Compare(a, b))
}

// Of returns the table of a kind, or nil if there is no such kind.
func Of(kind schemas.Kind) AnyTable {
	for _, table := range All {
		if table.Kind() == kind {
			return table
		}
	}
	return nil
}

// Filter returns a copy of the records whose stamps pass a test.
func Filter(set *schemas.Records, keep func(*schemas.Stamp) bool) (kept schemas.Records) {
	for _, table := range All {
		for i, stamp := range table.Stamps(set) {
			if keep(stamp) {
				table.Copy(&kept, set, i, i+1)
			}
		}
	}
	return kept
}
