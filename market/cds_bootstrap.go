package market

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/recal/recal/schemas"
)

// BootstrapSurvival returns the survival curve that reprices every quote under the ISDA standard model, for trades on
// the discount curve's base date. It has one pillar at each maturity, and its hazard rates have no upper limit. The
// quotes may come in any order and mix their types.
//
// If no hazard rate reprices some quote, the error is an [*InfeasibleError] for the shortest such quote, and the curve
// is that of the quotes before it, or nil if there are none.
func BootstrapSurvival(discount *Curve, recovery float64, quotes []CDSQuote) (*Curve, error) {
	quotes, maturities, err := orderQuotes(quotes, recovery)
	if err != nil {
		return nil, err
	}
	grid, err := newCDSGrid(discount, maturities, nil)
	if err != nil {
		return nil, err
	}
	curve := newEmptyCurve(discount.base, len(quotes))
	segment := grid.whole(0)
	var hazard, logSurvival float64
	for i := range quotes {
		segment.contract = &grid.contracts[i]
		price, err := grid.price(i, &quotes[i], recovery)
		if i == 0 {
			hazard = price.flatHazard()
		}
		if err == nil {
			hazard, err = segment.solve(price, hazard)
		}
		if err != nil {
			if i == 0 {
				curve = nil
			}
			return curve, &InfeasibleError{quotes[i], err}
		}
		logSurvival -= hazard * segment.days()
		curve.extend(maturities[i], logSurvival)
		segment.settle(hazard)
	}
	return curve, nil
}

// orderQuotes checks the quotes, and returns them and their maturities in ascending order.
func orderQuotes(quotes []CDSQuote, recovery float64) ([]CDSQuote, []schemas.Date, error) {
	if len(quotes) == 0 {
		return nil, nil, errors.New("a survival curve needs at least one quote")
	}
	byMaturity := func(a, b CDSQuote) int { return cmp.Compare(a.Maturity, b.Maturity) }
	if !slices.IsSortedFunc(quotes, byMaturity) {
		quotes = slices.Clone(quotes)
		slices.SortFunc(quotes, byMaturity)
	}
	maturities := make([]schemas.Date, len(quotes))
	for i := range quotes {
		quote := &quotes[i]
		if err := quote.validate(recovery); err != nil {
			return nil, nil, err
		}
		if i > 0 && quote.Maturity == maturities[i-1] {
			return nil, nil, fmt.Errorf("%s has the same maturity as another", quote.name())
		}
		maturities[i] = quote.Maturity
	}
	return quotes, maturities, nil
}
