package cds

import (
	"math"
	"slices"

	"github.com/recal/recal/market"
)

// Pricer values a set of contracts from the survival probabilities at its times, as [market.CDSPricer] does.
type Pricer interface {
	Years() []float64
	Legs(dst []market.CDSLegs, survival []float64)
}

const quarter = 0.25

// NewThesisPricer values contracts of so many years, rounded to whole quarters, as cds_legs=thesis asks: coupons are
// paid each quarter of a year from the trade date, and default comes in the middle of a quarter, with half its coupon.
func NewThesisPricer(discount *market.Curve, tenors []float64) Pricer {
	p := &thesisPricer{}
	for _, years := range tenors {
		p.quarters = append(p.quarters, max(1, int(math.Round(years/quarter))))
	}
	for i := range slices.Max(p.quarters) {
		end := quarter * float64(i+1)
		p.years, p.atEnd, p.atMiddle = append(p.years, end), append(p.atEnd, discount.At(end)), append(p.atMiddle, discount.At(end-quarter/2))
	}
	return p
}

type thesisPricer struct {
	// quarters is the length of each contract.
	quarters []int
	// years is the end of each quarter, and the others are discounts.
	years, atEnd, atMiddle []float64
}

func (p *thesisPricer) Years() []float64 { return p.years }

func (p *thesisPricer) Legs(dst []market.CDSLegs, survival []float64) {
	for c, quarters := range p.quarters {
		var protection, coupons float64
		before := 1.0
		for i, after := range survival[:quarters] {
			protection, coupons, before = protection+(before-after)*p.atMiddle[i], coupons+after*p.atEnd[i], after
		}
		dst[c] = market.CDSLegs{Protection: protection, Annuity: quarter * (coupons + protection/2)}
	}
}
