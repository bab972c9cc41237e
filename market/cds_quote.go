package market

import (
	"fmt"
	"math"

	"github.com/recal/recal/schemas"
)

// CDSQuote is the market's price for one standard contract, in decimals.
type CDSQuote struct {
	// Tenor names the quote in errors, and Maturity is usually [Roll.Maturity] of it.
	Tenor    schemas.Tenor
	Maturity schemas.Date
	// Type says which fields hold the price: Spread for a par spread, Spread and Coupon for a quoted spread, or the
	// clean Upfront and Coupon.
	Type                    schemas.QuoteType
	Spread, Coupon, Upfront float64
}

func (q *CDSQuote) name() string {
	if q.Tenor == "" {
		return "the quote maturing on " + q.Maturity.String()
	}
	return fmt.Sprintf("the %s quote (maturity %s)", q.Tenor, q.Maturity)
}

func (q *CDSQuote) validate(recovery float64) error {
	switch {
	case !(recovery >= 0 && recovery < 1):
		return fmt.Errorf("the recovery %g is not at least 0 and below 1", recovery)
	case q.Type != schemas.ParSpread && q.Type != schemas.QuotedSpread && q.Type != schemas.PointsUpfront:
		return fmt.Errorf("%s has the unknown type %q", q.name(), q.Type)
	case !(q.Spread >= 0 && q.Coupon >= 0 && q.Spread+q.Coupon+math.Abs(q.Upfront) <= math.MaxFloat64):
		return fmt.Errorf("%s has a negative spread or coupon, or a value that is not finite", q.name())
	}
	return nil
}

// price restates a quote on one of the grid's contracts as a coupon and an upfront.
func (g *cdsGrid) price(contract int, q *CDSQuote, recovery float64) (cdsPrice, error) {
	par := cdsPrice{coupon: q.Spread, recovery: recovery}
	switch q.Type {
	case schemas.PointsUpfront:
		return cdsPrice{q.Coupon, q.Upfront, recovery}, nil
	case schemas.QuotedSpread:
		legs, err := g.flatLegs(contract, par)
		return cdsPrice{q.Coupon, legs.Upfront(q.Coupon, recovery).Clean, recovery}, err
	}
	return par, nil
}

// FlatLegs returns the contract's legs under the one hazard rate that reprices the quote, for a trade on the discount
// curve's base date. This is the market's conversion between quotes: the legs' Upfront turns a quoted spread into
// money, and their ParSpread turns an upfront into a quoted spread. If there is no such rate the error is an
// [*InfeasibleError].
func (q CDSQuote) FlatLegs(discount *Curve, recovery float64) (CDSLegs, error) {
	if err := q.validate(recovery); err != nil {
		return CDSLegs{}, err
	}
	grid, err := newCDSGrid(discount, []schemas.Date{q.Maturity}, nil)
	if err != nil {
		return CDSLegs{}, err
	}
	price := cdsPrice{coupon: q.Spread, recovery: recovery}
	if q.Type == schemas.PointsUpfront {
		price.coupon, price.upfront = q.Coupon, q.Upfront
	}
	legs, err := grid.flatLegs(0, price)
	if err != nil {
		return CDSLegs{}, &InfeasibleError{q, err}
	}
	return legs, nil
}

// InfeasibleError reports a quote that no hazard rate reprices, given the quotes before it.
type InfeasibleError struct {
	Quote CDSQuote
	// Cause is [ErrNegativeHazard] or [ErrOutOfReach].
	Cause error
}

func (e *InfeasibleError) Error() string {
	return e.Quote.name() + " cannot be repriced: " + e.Cause.Error()
}

// Unwrap returns the cause.
func (e *InfeasibleError) Unwrap() error { return e.Cause }
