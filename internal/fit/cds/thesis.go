package cds

import (
	"math"
	"slices"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
)

// Pricer values a set of contracts from the survival probabilities at its times, as [market.CDSPricer] does.
type Pricer interface {
	Years() []float64
	Legs(dst []market.CDSLegs, survival []float64)
}

const quarter = 0.25

// NewPricer values contracts of so many years under legs other than the standard ones.
func NewPricer(legs target.Legs, discount *market.Curve, tenors []float64, recovery float64) Pricer {
	if legs == target.LegsBond {
		return bondPricer{newThesisPricer(discount, tenors), 1 - recovery}
	}
	return newThesisPricer(discount, tenors)
}

// newThesisPricer values contracts of so many years, rounded to whole quarters, as cds_legs=thesis asks: coupons are
// paid each quarter of a year from the trade date, and default comes in the middle of a quarter, with half its coupon.
func newThesisPricer(discount *market.Curve, tenors []float64) *thesisPricer {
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

// A bondPricer has legs whose par spread is the yield, over the riskless one, of a zero-coupon bond that recovers at its
// maturity: -ln(1 - loss PD)/T.
type bondPricer struct {
	*thesisPricer
	loss float64
}

func (p bondPricer) Legs(dst []market.CDSLegs, survival []float64) {
	for c, quarters := range p.quarters {
		dst[c] = market.CDSLegs{Protection: -math.Log1p(-p.loss*(1-survival[quarters-1])) / p.loss, Annuity: p.years[quarters-1]}
	}
}
