package layouts

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

var (
	upfrontField   = scan.NewField("upfront", scan.Fraction, "points upfront", "upfront points", "upfront pts", "puf")
	cdsPriceField  = scan.NewField("price", scan.Fraction, "clean price", "cds price")
	couponField    = scan.NewField("coupon_bp", scan.BasisPoints, "running coupon", "fixed coupon", "running spread", "running")
	quoteTypeField = scan.NewField("quote_type", scan.Text)
	bidSpreadField = scan.NewField("bid_bp", scan.BasisPoints, "bid spread", "spread bid")
	askSpreadField = scan.NewField("ask_bp", scan.BasisPoints, "ask spread", "spread ask", "offer")

	tenorShape    = regexp.MustCompile(`^\d{1,3} ?\pL+$`)
	tierHeading   = regexp.MustCompile(`rank|tier|seniority|subordination|priority|^debt(type|class|level)$`)
	tierWord      = regexp.MustCompile(`(?i)^(senior|snr|sr|sub|junior|jr|sec|unsec|pref)`)
	spreadHeading = regexp.MustCompile(`(?i)bp|spread`)
	pointsWord    = regexp.MustCompile(`points|pts|puf`)
	quoteTypes    = map[string]schemas.QuoteType{
		"": "", "par": schemas.ParSpread, "parspread": schemas.ParSpread,
		"quoted": schemas.QuotedSpread, "quotedspread": schemas.QuotedSpread,
		"conventional": schemas.QuotedSpread, "conventionalspread": schemas.QuotedSpread,
		"convspread": schemas.QuotedSpread, "convspreard": schemas.QuotedSpread,
		"upfront": schemas.PointsUpfront, "pointsupfront": schemas.PointsUpfront,
	}
)

// curveTerms are the columns that all the tenors of a CDS curve share.
type curveTerms struct{ recovery, currency, tier, clause *scan.Column }

func wantCurveTerms(s *scan.Sheet) curveTerms {
	recovery := recoveryField.Or("recovery", "cds real recovery", "real recovery", "cds assumed recovery", "assumed recovery")
	if !s.Has(spreadField.Headed("par spread")) && s.Has(spreadField.Headed("conv spread", "conv spreard", "conventional spread")) {
		recovery = recovery.Or("recovery", "cds assumed recovery", "assumed recovery") // The convention is defined by it.
	}
	return curveTerms{s.Want(recovery), s.Want(currencyField), wantTier(s), s.Want(clauseField)}
}

// wantTier takes a loose heading, such as Rank, only over words of seniority.
func wantTier(s *scan.Sheet) *scan.Column {
	if tier := s.Want(tierField); tier != nil {
		return tier
	}
	for _, c := range s.Free() {
		if tierHeading.MatchString(c.Key) && c.Mostly(tierWord.MatchString) {
			return s.Claim(c, tierField)
		}
	}
	return nil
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

// cdsColumns are the columns of a table with a row for each quote.
type cdsColumns struct {
	curveTerms
	stated, spread, upfront, price, coupon, bid, ask *scan.Column
}

func bindNativeCDS(s *scan.Sheet) func() {
	s.WantDate(dateField)
	s.WantEntity(entityField)
	tenor := s.Want(tenorField)
	c := cdsColumns{
		curveTerms: wantCurveTerms(s), stated: s.Want(quoteTypeField), spread: s.Want(spreadField), upfront: s.Want(upfrontField),
		coupon: s.Want(couponField), bid: s.Want(bidSpreadField), ask: s.Want(askSpreadField),
	}
	primary := s.Want(scan.NewField("primary_coupon", scan.Text))
	s.Want(expiryField.Headed("maturity date")) // The tenor implies it.
	saysCDS := s.Narrowed() || cdsWords.MatchString(captionOf(s)) || c.spread != nil && strings.Contains(c.spread.Key, "cds")
	if c.spread == nil && c.upfront == nil && c.coupon != nil && (saysCDS || c.recovery != nil || c.tier != nil) {
		c.price = s.Want(cdsPriceField)
	}
	if c.spread == nil && c.upfront == nil && c.price == nil && !c.twoSided(s, saysCDS) {
		s.Lack("a column for spread_bp, or for upfront and coupon_bp")
	}
	if tenor == nil && (!saysCDS || s.Has(expiryField) || !s.Narrowed() && (s.Has(closeField) || s.Has(marketCapField))) {
		s.Lack("a column for tenor")
	}
	return func() {
		if tenor == nil {
			refuseStrayTenors(s)
		}
		c.settle(s)
		tenorOf := func(r *scan.Row) schemas.Tenor { return tenorOrBenchmark(s, r, nil) }
		if tenor != nil {
			tenorOf = tenorReader(s, tenor)
		}
		repeated := c.underSeveralCoupons(s, primary)
		for r := range s.Rows() {
			q := c.quote(r)
			if q.Tenor = tenorOf(r); r.Raw(primary) == "N" && repeated[curveOf(&q)] {
				r.RejectCell(scan.Duplicate, primary, "marks a curve that is also given under its primary coupon")
			}
			r.AddCDS(q)
		}
	}
}

// cdsCurve is an entity, a currency, a tier and a clause.
type cdsCurve [4]string

func curveOf(q *schemas.CDSQuote) cdsCurve { return cdsCurve{q.Entity, q.Currency, q.Tier, q.Clause} }

// underSeveralCoupons finds the curves that Markit gives once for each running coupon, of which it marks one as primary.
func (c *cdsColumns) underSeveralCoupons(s *scan.Sheet, primary *scan.Column) map[cdsCurve]bool {
	if primary == nil {
		return nil
	}
	first, several := map[cdsCurve]string{}, map[cdsCurve]bool{}
	for r := range s.Preview() {
		curve, coupon := curveOf(new(c.curveTerms.quote(r))), r.Text(c.coupon)
		if first[curve] = cmp.Or(first[curve], coupon); coupon != "" && coupon != first[curve] {
			several[curve] = true
		}
	}
	return several
}

// twoSided reports whether the bid and ask are spreads. Swaps and forwards are quoted by tenor too.
func (c *cdsColumns) twoSided(s *scan.Sheet, saysCDS bool) bool {
	if c.bid == nil || c.ask == nil || s.Has(strikeField) {
		return false
	}
	if saysCDS || c.recovery != nil || c.tier != nil || spreadHeading.MatchString(c.bid.Heading) {
		return true
	}
	large := c.ask.Mostly(func(text string) bool { value, _ := roughValue(text); return value > mostRatePercent })
	named := slices.ContainsFunc(s.Columns(), func(c *scan.Column) bool { return c.Field() == entityField.Name })
	if caption := captionOf(s); large && named && !rateWords.MatchString(caption) && !otherCurves.MatchString(caption) {
		s.Assume("the bids and asks are CDS spreads, because they have names and tenors; set kind if not")
		return true
	}
	return false
}

// refuseStrayTenors keeps a whole curve from being taken for five-year quotes because its tenors have an unknown heading.
func refuseStrayTenors(s *scan.Sheet) {
	for _, c := range s.Free() {
		if c.Mostly(tenorShape.MatchString) {
			s.Refuse("%s may hold the tenors: set columns.tenor to it, or else list it under ignore", c)
		}
	}
}

func (c *cdsColumns) settle(s *scan.Sheet) {
	c.curveTerms.settle(s)
	settleSpreads(s, c.spread, c.bid, c.ask)
	settleCoupon(s, c.coupon)
	if c.spread == nil && c.upfront != nil {
		requireCoupon(s, c.coupon)
	}
	settleUpfronts(s, c.upfront)
	if c.price != nil {
		s.Assume("the upfront is par less the price")
		if s.Sizes(c.price).Quantile(0.5) > 2 {
			c.price.Assume(cell.Percent, "par is 100")
		}
	}
}

// quote reads all but the tenor. An upfront with its coupon comes before a spread, unless that is headed as par.
func (c *cdsColumns) quote(r *scan.Row) schemas.CDSQuote {
	q := c.curveTerms.quote(r)
	q.SpreadBP, q.Upfront, q.CouponBP = r.Optional(c.spread), r.Optional(c.upfront), r.Optional(c.coupon)
	q.BidBP, q.AskBP = r.NonZero(c.bid), r.NonZero(c.ask)
	if price := r.Optional(c.price); price != nil {
		q.Upfront = r.Pointer(math.Round((1-*price)*1e12) / 1e12)
	}
	var headed schemas.QuoteType
	if q.SpreadBP != nil {
		headed = quoteTypes[c.spread.Key]
	}
	q.QuoteType = scan.Choice(r, c.stated, quoteTypes)
	if q.QuoteType == "" && headed != schemas.ParSpread && q.Upfront != nil && (q.SpreadBP == nil || q.CouponBP != nil) {
		q.QuoteType = schemas.PointsUpfront
	}
	q.QuoteType = cmp.Or(q.QuoteType, headed, schemas.ParSpread)
	return q
}

func requireCoupon(s *scan.Sheet, coupon *scan.Column) {
	if coupon == nil {
		s.Refuse("an upfront needs its running coupon: set coupon_bp, as to 100 or 500")
	}
}

// settleCoupon finds the unit of running coupons, which lie between 25 and 1,000 basis points.
func settleCoupon(s *scan.Sheet, c *scan.Column) {
	switch median := s.Sizes(c).Quantile(0.5); {
	case median > 10:
		c.Assume(cell.BasisPoints, "its values are too large for any other unit")
	case median > 0.1:
		c.Assume(cell.Percent, "coupons lie between 0.25% and 10%")
	case median > 0:
		c.Assume(cell.Ones, "its values are too small for any other unit")
	}
}

// settleUpfronts reads upfronts as fractions, unless they are called points or more than a stray one is above 1.
func settleUpfronts(s *scan.Sheet, columns ...*scan.Column) {
	if columns[0] != nil && pointsWord.MatchString(columns[0].Key) {
		assumeAll(columns, cell.Percent, "its heading speaks of points")
	}
	if s.Sizes(columns...).Quantile(0.95) > 1 {
		assumeAll(columns, cell.Percent, "its values are too large for fractions")
	}
}
