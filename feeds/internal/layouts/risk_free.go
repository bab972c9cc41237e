package layouts

import (
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

var riskFreeField = zeroRateField.Headed("risk free rate", "risk free", "rf", "r")

// riskFreeColumn is the one interest rate that a user keeps beside prices or spreads. It is nil if there is none.
type riskFreeColumn struct {
	*scan.Column
	given map[schemas.Date]bool
}

func newRiskFreeColumn(c *scan.Column) *riskFreeColumn {
	if c == nil {
		return nil
	}
	return &riskFreeColumn{c, map[schemas.Date]bool{}}
}

func (c *riskFreeColumn) settle(s *scan.Sheet) {
	if c != nil {
		settleQuotedRates(s, c.Column)
	}
}

// add adds the first rate of each date.
func (c *riskFreeColumn) add(s *scan.Sheet, r *scan.Row) {
	if c == nil || r.Blank(c.Column) {
		return
	}
	r.Part(func() {
		if stamp := r.Stamp(); !c.given[stamp.Date] && !r.Failed() {
			c.given[stamp.Date] = true
			s.Assume("%s is the continuous zero rate for one year; list it under ignore if not", c.Column)
			r.AddRate(schemas.ZeroRate{Stamp: stamp, Tenor: "1Y", Rate: r.Number(c.Column)})
		}
	})
}
