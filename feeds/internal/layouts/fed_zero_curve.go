package layouts

import (
	"strings"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

// fedZeroCurve is the Federal Reserve's fitted Treasury curve (Gürkaynak, Sack and Wright 2007). Of its many series,
// SVENY01 to SVENY30 are the continuously compounded zero rates.
var fedZeroCurve = scan.Layout{Name: "fed_zero_curve", Kind: schemas.KindRates, DateOrder: cell.MonthFirst, Bind: func(s *scan.Sheet) func() {
	s.NeedDate(dateField)
	zeros := claimTenors(s, zeroRateField, func(c *scan.Column) (schemas.Tenor, bool) {
		if years, ok := strings.CutPrefix(c.Key, "sveny"); ok {
			return cell.ParseTenor(years + "y")
		}
		return "", false
	})
	if len(zeros) == 0 {
		s.Lack("columns such as SVENY01")
	}
	return func() {
		assumeAll(columnsOf(zeros), cell.Percent, "the Federal Reserve publishes it so")
		for r := range s.Rows() {
			stamp := r.Stamp()
			eachTenor(r, zeros, func(t tenorColumn) {
				r.AddRate(schemas.ZeroRate{Stamp: stamp, Tenor: t.tenor, Rate: r.Number(t.Column), Currency: "USD", Curve: "fed_zero"})
			})
		}
	}
}}
