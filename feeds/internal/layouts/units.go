package layouts

import (
	"math"
	"slices"
	"sort"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
)

func assumeAll(columns []*scan.Column, unit cell.Unit, because string) {
	for _, c := range columns {
		c.Assume(unit, because)
	}
}

// settleFraction reads columns in percent if one value in four is past the most that a fraction can be.
func settleFraction(s *scan.Sheet, most float64, columns ...*scan.Column) {
	if s.Sizes(columns...).Quantile(0.75) > most {
		assumeAll(columns, cell.Percent, "its values are too large for fractions")
	}
}

// settleSpreads finds the unit of CDS spreads from their median. As decimals, only a name near default is above 0.1.
// In basis points few are below 15, and in percent few are above it. Between the two, the user must say.
func settleSpreads(s *scan.Sheet, columns ...*scan.Column) {
	const mostAsDecimal, leastInBasisPoints = 0.1, 15
	switch median := s.Sizes(columns...).Quantile(0.5); {
	case median == 0:
	case median < mostAsDecimal:
		assumeAll(columns, cell.Ones, "its values are too small for any other unit")
	case median >= leastInBasisPoints:
		assumeAll(columns, cell.BasisPoints, "its values are too large for any other unit")
	default:
		s.Refuse("spreads of about %g state no unit: set scale.spread_bp to 1 for basis points, 100 for percent or 10000 for decimals", median)
	}
}

// settleRates finds the unit of interest rates, which are decimals unless the evidence is against it. A rate of 0.4
// could be a decimal in a high-inflation currency, or a percentage in any other.
func settleRates(s *scan.Sheet, columns ...*scan.Column) {
	sizes := s.Sizes(columns...)
	high := sizes.Quantile(0.75)
	if highest := sizes.Quantile(0.95); highest <= 1 { // A stray value above that is rejected with its row.
		high = highest
	}
	switch {
	case high > 1:
		assumeAll(columns, cell.Percent, "its values are too large for decimals")
	case high > mostDecimalRate:
		s.Refuse("rates of about %g state no unit: set scale.zero_rate to 1 for decimals or 0.01 for percent", high)
	}
}

// settleProbabilities reads columns in percent if more than a stray value is above 1. Most of a table of
// probabilities may be below 1 even in percent.
func settleProbabilities(s *scan.Sheet, columns ...*scan.Column) {
	sizes := s.Sizes(columns...)
	above := len(sizes) - sort.SearchFloat64s(sizes, math.Nextafter(1, 2))
	switch {
	case above > 1 && 50*above >= len(sizes):
		assumeAll(columns, cell.Percent, "its values are too large for fractions")
	case above > 0 && 10*above >= len(sizes):
		s.Refuse("one probability is above 1: mend it, or set its scale to 0.01 if all are in percent")
	}
}

// requireWholeUnits refuses share counts or sums that are too small for a listed firm, and so must be in thousands or
// millions. Under the native headings, which are documented to be in whole units, they are taken as they are.
func requireWholeUnits(s *scan.Sheet, columns ...*scan.Column) {
	const leastWhole = 1e6
	foreign := slices.IndexFunc(columns, func(c *scan.Column) bool { return c != nil && !c.Canonical() && !c.UnitKnown() })
	if foreign < 0 {
		return
	}
	if high := s.Sizes(columns...).Quantile(0.9); high > 0 && high < leastWhole {
		s.Refuse("%s and its like reach only about %g and state no unit: set scale.%s, and the same for the others, to 1e6 for millions, 1000 for thousands or 1",
			columns[foreign], high, columns[foreign].Field())
	}
}
