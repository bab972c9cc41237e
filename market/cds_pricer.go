package market

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/recal/recal/schemas"
)

// PriceCDS returns the legs of standard contracts, in the order of their maturities as given. They are traded on the
// date on which both curves start.
func PriceCDS(discount, survival *Curve, maturities ...schemas.Date) ([]CDSLegs, error) {
	if survival.base != discount.base {
		return nil, fmt.Errorf("the survival curve starts on %s but the discount curve on %s", survival.base, discount.base)
	}
	pricer, err := NewCDSPricer(discount, maturities, survival.dates)
	if err != nil {
		return nil, err
	}
	segment := 0
	hazard, end := survival.segment(segment)
	legs := make([]CDSLegs, len(maturities))
	pricer.integrate(legs, func(piece int) float64 {
		if pricer.grid.pieces[piece].end > end {
			segment++
			hazard, end = survival.segment(segment)
		}
		return hazard
	})
	return legs, nil
}

// CDSPricer values a set of standard contracts on any number of survival curves, from any model. It resolves their
// dates and discounting once, never changes afterwards, and is safe for concurrent use.
type CDSPricer struct {
	grid cdsGrid
	// order lists the caller's contracts by maturity.
	order []int
}

// NewCDSPricer resolves contracts traded on the discount curve's base date.
//
// The pricer reads survival on coupon dates, maturities, discount pillars and knots, and takes the hazard rate as
// constant in between. That is exact for a [Curve] whose pillars are among the knots. For a smooth curve the error
// falls with the square of the knots' spacing.
func NewCDSPricer(discount *Curve, maturities, knots []schemas.Date) (*CDSPricer, error) {
	order := make([]int, len(maturities))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(maturities[i], maturities[j]) })
	grid, err := newCDSGrid(discount, ascending(maturities), ascending(knots))
	if err != nil {
		return nil, err
	}
	return &CDSPricer{grid, order}, nil
}

func ascending(dates []schemas.Date) []schemas.Date {
	if !slices.IsSorted(dates) {
		dates = slices.Clone(dates)
		slices.Sort(dates)
	}
	return dates
}

// Years returns the ascending times from the trade date at which [CDSPricer.Legs] needs survival probabilities.
func (p *CDSPricer) Years() []float64 {
	years := make([]float64, len(p.grid.pieces))
	for i, piece := range p.grid.pieces {
		years[i] = p.grid.trade.YearsTo(piece.end)
	}
	return years
}

// Legs writes the legs of each contract to dst, given the survival probability at each of [CDSPricer.Years].
func (p *CDSPricer) Legs(dst []CDSLegs, survival []float64) {
	const floor = 1e-300 // Keeps the hazard rate finite where default is certain.
	p.integrate(dst, func(piece int) float64 {
		before := 1.0
		if piece > 0 {
			before = max(survival[piece-1], floor)
		}
		return math.Log(before/max(survival[piece], floor)) / p.grid.pieces[piece].days
	})
}

// integrate walks the grid once. It asks for the hazard rate per day on pieces in an order that never goes back.
func (p *CDSPricer) integrate(dst []CDSLegs, hazardOn func(piece int) float64) {
	sums, piece := legSums{risky: 1}, 0
	for i := range p.grid.contracts {
		contract := &p.grid.contracts[i]
		for ; piece < contract.shared; piece++ {
			sums = sums.cross(p.grid.pieces[piece:piece+1], hazardOn(piece))
		}
		dst[p.order[i]], _ = p.grid.mature(sums, contract, hazardOn(piece))
	}
}
