package layouts

import (
	"cmp"
	"slices"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

// cdsTenors has a row for each name or day, and a spread or an upfront under each tenor.
var cdsTenors = scan.Layout{Name: "cds_tenors", Kind: schemas.KindCDS, Bind: bindCDSTenors}

var upfrontWords = anyWordOf(`upfronts?|puf`)

func bindCDSTenors(s *scan.Sheet) func() {
	s.WantDate(dateField)
	terms, entity := wantCurveTerms(s), wantNames(s)
	stated, coupon := s.Want(quoteTypeField), s.Want(couponField)
	quotes, quoteType := claimCDSTenors(s, stated)
	bare := !slices.ContainsFunc(quotes, func(t tenorColumn) bool { _, rest, _ := splitTenor(t.Heading); return rest != "" })
	caption := captionOf(s)
	certain := !bare || s.Narrowed() || terms.recovery != nil || terms.tier != nil || cdsWords.MatchString(caption)
	switch {
	case len(quotes) == 0 || len(s.Below()) == 0:
		s.Lack("columns such as 3Y and 5Y")
	case !s.Narrowed() && (s.Has(closeField) || s.Has(strikeField)):
		s.Lack("columns of spreads alone")
	case !certain && (len(quotes) < 2 || looksLikeRates(caption, quotes) || stockWords.MatchString(caption)):
		s.Lack("a sign that it holds CDS quotes: set kind to cds")
	}
	return func() {
		if !certain && entity == nil && !spreadWords.MatchString(caption) && s.Sizes(columnsOf(quotes)...).Quantile(0.5) < mostRatePercent {
			s.Refuse("the values by tenor could be CDS spreads or interest rates: set kind to cds or rates")
		} else if !certain {
			s.Assume("the values by tenor are CDS quotes; set kind if not")
		}
		terms.settle(s)
		settleCoupon(s, coupon)
		if quoteType == schemas.PointsUpfront {
			requireCoupon(s, coupon)
			settleUpfronts(s, columnsOf(quotes)...)
		} else {
			settleSpreads(s, columnsOf(quotes)...)
		}
		for r := range s.Rows() {
			q := terms.quote(r)
			q.QuoteType, q.CouponBP = cmp.Or(scan.Choice(r, stated, quoteTypes), quoteType), r.Optional(coupon)
			eachTenor(r, quotes, func(t tenorColumn) {
				if q.Tenor = t.tenor; quoteType == schemas.PointsUpfront {
					q.Upfront = r.Optional(t.Column)
				} else {
					q.SpreadBP = r.Optional(t.Column)
				}
				r.AddCDS(q)
			})
		}
	}
}

// wantNames claims the column of entities, which may be a first one under any heading.
func wantNames(s *scan.Sheet) *scan.Column {
	if names := namesDownTheSide(s); names != nil && !s.Has(entityField) {
		return s.WantEntity(entityField.Headed(names.Heading))
	}
	return s.WantEntity(entityField)
}

// namesDownTheSide returns the first column if it has no meaning yet and holds words.
func namesDownTheSide(s *scan.Sheet) *scan.Column {
	first := s.Columns()[0]
	if first.Claimed() || !first.Mostly(func(text string) bool { return !cell.IsNumber(text) && !cell.IsDate(text, false) }) {
		return nil
	}
	return first
}

// claimCDSTenors claims one family of columns: par spreads, else quoted spreads, else upfronts, else bare tenors.
func claimCDSTenors(s *scan.Sheet, stated *scan.Column) ([]tenorColumn, schemas.QuoteType) {
	if quotes := claimTenors(s, spreadField, tenorBeside("cds", "spread", "cdsspread", "parspread")); len(quotes) > 0 {
		return quotes, schemas.ParSpread
	}
	if quotes := claimTenors(s, spreadField, tenorBeside("convspread", "conventionalspread", "quotedspread")); len(quotes) > 0 {
		return quotes, schemas.QuotedSpread
	}
	if quotes := claimTenors(s, upfrontField, tenorBeside("upfront", "pointsupfront", "puf")); len(quotes) > 0 {
		return quotes, schemas.PointsUpfront
	}
	if upfrontWords.MatchString(captionOf(s)) || stated != nil && stated.Mostly(upfrontWords.MatchString) {
		return claimTenors(s, upfrontField, tenorBeside("")), schemas.PointsUpfront
	}
	return claimTenors(s, spreadField, tenorBeside("")), schemas.ParSpread
}

// looksLikeRates goes by a table's caption, or by a tenor shorter than any CDS.
func looksLikeRates(caption string, tenors []tenorColumn) bool {
	const shortestCDS = 0.24
	return rateWords.MatchString(caption) && !cdsWords.MatchString(caption) && !spreadWords.MatchString(caption) ||
		slices.ContainsFunc(tenors, func(t tenorColumn) bool { return t.tenor.Years() > 0 && t.tenor.Years() < shortestCDS })
}
