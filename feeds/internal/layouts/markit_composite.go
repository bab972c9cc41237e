package layouts

import (
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

// markitComposite has a row for each curve and day, and a par spread in each column from Spread6m to Spread30y.
var markitComposite = scan.Layout{Name: "markit_composite", Kind: schemas.KindCDS, Bind: func(s *scan.Sheet) func() {
	s.WantDate(dateField)
	s.WantEntity(entityField)
	terms := wantCurveTerms(s)
	spreads := claimTenors(s, spreadField, tenorBeside("spread"))
	if len(spreads) == 0 {
		s.Lack("columns such as Spread5y")
	}
	return func() {
		settleSpreads(s, columnsOf(spreads)...)
		terms.settle(s)
		for r := range s.Rows() {
			q := terms.quote(r)
			q.QuoteType = schemas.ParSpread
			eachTenor(r, spreads, func(t tenorColumn) {
				q.Tenor, q.SpreadBP = t.tenor, r.Optional(t.Column)
				r.AddCDS(q)
			})
		}
	}
}}
