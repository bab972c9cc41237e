package layouts

import (
	"cmp"
	"strings"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

var (
	upfrontField   = scan.NewField("upfront", scan.Fraction, "points upfront", "upfront points", "upfront pts")
	couponField    = scan.NewField("coupon_bp", scan.BasisPoints, "running coupon", "fixed coupon", "running spread")
	quoteTypeField = scan.NewField("quote_type", scan.Text)
	bidSpreadField = scan.NewField("bid_bp", scan.BasisPoints, "bid spread", "spread bid")
	askSpreadField = scan.NewField("ask_bp", scan.BasisPoints, "ask spread", "spread ask", "offer")

	quoteTypes = map[string]schemas.QuoteType{
		"": "", "par": schemas.ParSpread, "parspread": schemas.ParSpread,
		"quoted": schemas.QuotedSpread, "quotedspread": schemas.QuotedSpread,
		"conventional": schemas.QuotedSpread, "conventionalspread": schemas.QuotedSpread,
		"upfront": schemas.PointsUpfront, "pointsupfront": schemas.PointsUpfront,
	}
)

// curveTerms are the columns that all the tenors of a CDS curve share.
type curveTerms struct{ recovery, currency, tier, clause *scan.Column }

func wantCurveTerms(s *scan.Sheet) curveTerms {
	return curveTerms{s.Want(recoveryField), s.Want(currencyField), s.Want(tierField), s.Want(clauseField)}
}

func (t curveTerms) settle(s *scan.Sheet) { settleFraction(s, 1, t.recovery) }

// quote returns a row's quote with its stamp and its curve's terms.
func (t curveTerms) quote(r *scan.Row) schemas.CDSQuote {
	return schemas.CDSQuote{
		Stamp: r.Stamp(), Recovery: r.Optional(t.recovery), Currency: strings.ToUpper(r.Text(t.currency)),
		Tier: r.Text(t.tier), Clause: r.Text(t.clause),
	}
}

var nativeCDS = scan.Layout{Name: "native_cds", Kind: schemas.KindCDS, Native: true, Bind: bindNativeCDS}

func bindNativeCDS(s *scan.Sheet) func() {
	s.WantDate(dateField)
	s.WantEntity(entityField)
	tenor, terms, stated := s.Need(tenorField), wantCurveTerms(s), s.Want(quoteTypeField)
	spread, upfront, coupon := s.Want(spreadField), s.Want(upfrontField), s.Want(couponField)
	bid, ask := s.Want(bidSpreadField), s.Want(askSpreadField)
	s.Want(expiryField.Headed("maturity date")) // The tenor implies it.
	if spread == nil && (upfront == nil || coupon == nil) {
		s.Lack("a column for spread_bp, or for upfront and coupon_bp")
	}
	return func() {
		settleSpreads(s, spread, bid, ask)
		settleSpreads(s, coupon)
		settleUpfront(s, upfront)
		terms.settle(s)
		spreadType := schemas.ParSpread
		if spread != nil {
			spreadType = cmp.Or(quoteTypes[spread.Key], spreadType)
		}
		for r := range s.Rows() {
			q := terms.quote(r)
			q.Tenor, q.SpreadBP, q.Upfront, q.CouponBP = r.Tenor(tenor), r.Optional(spread), r.Optional(upfront), r.Optional(coupon)
			q.BidBP, q.AskBP, q.QuoteType = r.NonZero(bid), r.NonZero(ask), scan.Choice(r, stated, quoteTypes)
			if q.QuoteType == "" && q.Upfront != nil && (q.SpreadBP == nil || q.CouponBP != nil) {
				q.QuoteType = schemas.PointsUpfront
			}
			q.QuoteType = cmp.Or(q.QuoteType, spreadType)
			r.AddCDS(q)
		}
	}
}

func settleUpfront(s *scan.Sheet, c *scan.Column) {
	if c != nil && (strings.Contains(c.Key, "points") || strings.Contains(c.Key, "pts")) {
		c.Assume(cell.Percent, "its heading speaks of points")
	}
	settleFraction(s, 1, c)
}
