package market

import "math"

// CDSLegs are the legs of a standard contract per unit of notional, valued on its cash settlement date.
type CDSLegs struct {
	// Protection is the value of one unit paid on default.
	Protection float64
	// Annuity is the value of a coupon rate of one, with the whole first coupon and the part owed on default.
	Annuity float64
	// Accrual is the year fraction of the first coupon that has accrued by step-in.
	Accrual float64
}

// CDSUpfront is the money of a trade, as fractions of the notional. Clean and Cash are positive when the buyer of
// protection pays.
type CDSUpfront struct {
	// Clean is the figure that is quoted as points upfront.
	Clean float64
	// Accrued is the part of the first coupon that the seller hands back.
	Accrued float64
	// Cash is what changes hands: Clean less Accrued.
	Cash float64
}

// ParSpread returns the coupon at which the clean upfront is zero.
func (l CDSLegs) ParSpread(recovery float64) float64 {
	return (1 - recovery) * l.Protection / (l.Annuity - l.Accrual)
}

// Upfront returns the contract's price at a fixed coupon.
func (l CDSLegs) Upfront(coupon, recovery float64) CDSUpfront {
	cash, accrued := (1-recovery)*l.Protection-coupon*l.Annuity, coupon*l.Accrual
	return CDSUpfront{Clean: cash + accrued, Accrued: accrued, Cash: cash}
}

// legSums holds the legs integrated over the first pieces of a grid.
type legSums struct {
	// risky is P Q where the sums have reached.
	risky float64
	// annuity is in days of coupon.
	protection, annuity float64
	// The slopes are derivatives by a hazard rate that has applied for the last elapsed days.
	elapsed, protectionSlope, annuitySlope float64
}

// cross adds pieces on which the hazard rate per day is constant. With t in days from a piece's start,
//
//	protection += hazard ∫ P Q dt        annuity += hazard ∫ (accrued + t) P Q dt
func (s legSums) cross(pieces []cdsPiece, hazard float64) legSums {
	for i := range pieces {
		p := &pieces[i]
		decay, m0, m1, m2 := decayMoments((hazard + p.rate) * p.days)
		weight := s.risky * p.days
		i0, i1, i2 := weight*m0, weight*p.days*m1, weight*p.days*p.days*m2 // ∫ t^k P Q dt
		owed, coupon := p.accrued*i0+i1, p.coupon*s.risky

		s.protection += hazard * i0
		s.annuity += hazard*owed + coupon
		s.protectionSlope += i0 - hazard*(s.elapsed*i0+i1)
		s.annuitySlope += owed - hazard*(s.elapsed*owed+p.accrued*i1+i2) - s.elapsed*coupon
		s.risky *= decay
		s.elapsed += p.days
	}
	return s
}

// mature adds a contract's own last piece and coupon to the sums over its shared pieces. It returns the legs and
// their slopes.
func (g *cdsGrid) mature(s legSums, c *cdsContract, hazard float64) (legs, slopes CDSLegs) {
	s = s.cross([]cdsPiece{c.last}, hazard)
	coupon, perDay := c.finalCoupon*s.risky, g.toSettlement/360
	legs = CDSLegs{s.protection * g.toSettlement, (s.annuity + coupon) * perDay, c.accrual}
	slopes = CDSLegs{s.protectionSlope * g.toSettlement, (s.annuitySlope - s.elapsed*coupon) * perDay, 0}
	return legs, slopes
}

// decayMoments returns exp(-x) and the integrals over [0, 1] of t^k exp(-x t) for k = 0, 1, 2.
func decayMoments(x float64) (decay, m0, m1, m2 float64) {
	if math.Abs(x) > 0.125 {
		decay = math.Exp(-x)
		inverse := 1 / x
		m0 = (1 - decay) * inverse
		m1 = (m0 - decay) * inverse
		return decay, m0, m1, (2*m1 - decay) * inverse
	}
	// The closed forms cancel near zero. Here tail_n = Σ (-x)^j / (j+n)!, summed to machine precision.
	xx := x * x
	tail3 := (1.0/6 - x*(1.0/24)) + xx*(1.0/120-x*(1.0/720)) +
		xx*xx*((1.0/5040-x*(1.0/40320))+xx*(1.0/362880-x*(1.0/3628800)))
	tail2 := 0.5 - x*tail3
	tail1 := 1 - x*tail2
	return 1 - x*tail1, tail1, tail1 - tail2, tail1 - 2*(tail2-tail3)
}
