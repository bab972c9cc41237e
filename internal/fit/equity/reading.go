package equity

import (
	"cmp"

	"github.com/recal/recal/internal/fit/firm"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/schemas"
)

// Reading is a firm's equity and debt, cleaned as for a fit to equity, for the fits to other markets.
type Reading struct {
	Returns []firm.Return
	// Now is the firm on the as-of date, and Price that of one share, which is 0 if only capitalisations are known.
	Now   firm.Point
	Price float64
}

// Read returns the window's history. A positive spot is that of the view's option chain, whether stated or implied.
func Read(view *target.View, settings *target.EquitySettings, spot float64, outcome *target.Outcome) (Reading, error) {
	c := cleaner{view: view, settings: settings, out: outcome, spot: spot}
	s, err := c.clean()
	if err != nil {
		return Reading{}, err
	}
	return c.reading(s), c.check(s)
}

// ReadStructure is [Read] for a fit that needs no returns. With no bar of the view's date, a positive spot is its price.
func ReadStructure(view *target.View, settings *target.EquitySettings, spot float64, outcome *target.Outcome) (Reading, error) {
	if n := len(view.Equity); spot > 0 && (n == 0 || view.Equity[n-1].Date < view.Date) {
		quoted := *view
		quoted.Equity, view = []schemas.EquityBar{{Stamp: schemas.Stamp{Date: view.Date}, Close: &spot}}, &quoted
	}
	c := cleaner{view: view, settings: settings, out: outcome, spot: spot}
	s, err := c.clean()
	if err != nil {
		return Reading{}, err
	}
	return c.reading(s), c.checkStructure(s.now)
}

func (c *cleaner) reading(s *sample) Reading {
	reading := Reading{Returns: s.returns, Now: s.now}
	if !c.capsOnly {
		reading.Price = c.last().price
	}
	return reading
}

// DebtPerShare is the default point over the share count. Where only capitalisations are known, the spot is taken for
// the price of a share.
func (r *Reading) DebtPerShare(spot float64) float64 {
	return cmp.Or(r.Price, spot) * r.Now.Debt / r.Now.Equity
}
