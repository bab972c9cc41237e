package market

import (
	"fmt"
	"math"

	"github.com/recal/recal/schemas"
)

// cdsGrid cuts the time from a trade date to its longest maturity into pieces, each inside one coupon period and
// one segment of each curve. Standard contracts share their coupon dates, so one grid serves them all.
type cdsGrid struct {
	trade     schemas.Date
	pieces    []cdsPiece
	contracts []cdsContract
	// toSettlement is 1 / P(cash settlement).
	toSettlement float64
}

// A cdsPiece runs from the end of one day to the end of a later one.
type cdsPiece struct {
	end  schemas.Date
	days float64
	// rate is the forward interest rate per day.
	rate float64
	// accrued is the days of coupon owed on a default at the piece's start, with the standard model's half day.
	accrued float64
	// coupon is the days of coupon earned by surviving to the piece's start, discounted from their payment to there.
	coupon float64
}

// A cdsContract is the first shared pieces of a grid followed by one of its own, since a last period includes its
// end date and so keeps a day that longer contracts count in their next.
type cdsContract struct {
	shared int
	last   cdsPiece
	// finalCoupon is the days of the last coupon, discounted from their payment to the maturity.
	finalCoupon float64
	// accrual is the year fraction accrued at step-in.
	accrual float64
}

// newCDSGrid lays a grid for contracts traded on the discount curve's base date. Maturities and knots ascend.
func newCDSGrid(discount *Curve, maturities, knots []schemas.Date) (cdsGrid, error) {
	trade := discount.base
	if len(maturities) == 0 {
		return cdsGrid{trade: trade}, nil
	}
	if maturities[0] <= trade {
		return cdsGrid{}, fmt.Errorf("a CDS that matures on %s has expired by %s", maturities[0], trade)
	}
	periods := int(maturities[len(maturities)-1]-trade)/91 + 2
	g := cdsGrid{
		trade:        trade,
		pieces:       make([]cdsPiece, 0, periods+len(discount.dates)+len(maturities)+len(knots)),
		contracts:    make([]cdsContract, len(maturities)),
		toSettlement: 1 / discount.On(cashSettlement(trade)),
	}
	cutter := newCDSCutter(discount, knots)
	for i, maturity := range maturities {
		for cutter.at < maturity {
			g.pieces = append(g.pieces, cdsPiece{})
			cutter.cut(&g.pieces[len(g.pieces)-1], maturity)
		}
		g.contracts[i] = cutter.contract(g.pieces)
	}
	return g, nil
}

// cdsCutter walks the coupon schedule, the discount curve and the knots together.
type cdsCutter struct {
	at       schemas.Date
	knots    []schemas.Date
	discount *Curve

	// The coupon period of quarter runs from start to next. The one in force at step-in began on first.
	quarter            quarter
	first, start, next schemas.Date

	// The discount curve's segment has one forward rate, and one day's discount factor, until segmentEnd.
	segment         int
	segmentEnd      schemas.Date
	rate, overnight float64
}

func newCDSCutter(discount *Curve, knots []schemas.Date) cdsCutter {
	trade := discount.base
	q := accruingOn(stepIn(trade))
	start := q.couponDate()
	return cdsCutter{
		at: trade, knots: knots, discount: discount,
		quarter: q, first: start, start: start, next: (q + 1).couponDate(),
		segment: -1, segmentEnd: trade,
	}
}

// cut fills in the next piece, which ends no later than limit.
func (c *cdsCutter) cut(piece *cdsPiece, limit schemas.Date) {
	if c.at == c.segmentEnd {
		c.segment++
		c.rate, c.segmentEnd = c.discount.segment(c.segment)
		c.overnight = math.Exp(-c.rate)
	}
	if c.at == c.next-1 {
		piece.coupon = float64(c.next-c.start) * c.overnight
		c.quarter++
		c.start, c.next = c.next, (c.quarter + 1).couponDate()
	}
	for len(c.knots) > 0 && c.knots[0] <= c.at {
		c.knots = c.knots[1:]
	}
	from := c.at
	c.at = min(limit, c.next-1, c.segmentEnd)
	if len(c.knots) > 0 {
		c.at = min(c.at, c.knots[0])
	}
	piece.end, piece.days, piece.rate = c.at, float64(c.at-from), c.rate
	piece.accrued = float64(from+1-c.start) + 0.5
}

// contract returns the contract that matures where the pieces end.
func (c *cdsCutter) contract(pieces []cdsPiece) cdsContract {
	maturity, start := c.at, c.start
	last := pieces[len(pieces)-1]
	if start == maturity && c.quarter.rollDate() == maturity {
		start = (c.quarter - 1).couponDate()
		last.accrued += float64(maturity - start)
		last.coupon = 0
	}
	finalCoupon := float64(maturity + 1 - start)
	if payment := weekendsOnly.following(maturity); payment != maturity {
		finalCoupon *= c.discount.On(payment) / c.discount.On(maturity)
	}
	accruedDays := stepIn(c.discount.base) - min(c.first, start)
	return cdsContract{len(pieces) - 1, last, finalCoupon, float64(accruedDays) / 360}
}
