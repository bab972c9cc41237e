package scan

import (
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/recal/recal/schemas"
)

// limits are the values that a quantity can sanely have, ends included. NaN is within none.
type limits struct {
	low, high float64
	text      string
}

var (
	positive    = limits{math.SmallestNonzeroFloat64, math.MaxFloat64, "positive"}
	nonNegative = limits{0, math.MaxFloat64, "zero or more"}
	probability = limits{0, 1, "from 0 to 1"}
	years       = limits{math.SmallestNonzeroFloat64, 100, "above 0 and at most 100"}
	discounts   = limits{math.SmallestNonzeroFloat64, 2, "above 0 and at most 2"}
	vols        = limits{math.SmallestNonzeroFloat64, 10, "above 0 and at most 10"}
	returns     = limits{-1, math.MaxFloat64, "-1 or more"}
	spreads     = limits{math.SmallestNonzeroFloat64, 1e6, "above 0 and at most 1,000,000"}
	coupons     = limits{0, 1e4, "from 0 to 10,000"}
	upfronts    = limits{-1, 1, "from -1 to 1"}
	recoveries  = limits{0, math.Nextafter(1, 0), "from 0 to below 1"}
	rates       = limits{-0.1, 1, "from -0.1 to 1"}
)

func (r *Row) check(name string, value *float64, l *limits) {
	if value != nil && !(*value >= l.low && *value <= l.high) {
		r.Reject(OutOfRange, "%s is %s, but must be %s", name, strconv.FormatFloat(*value, 'g', -1, 64), l.text)
	}
}

func (r *Row) require(given bool, what string) {
	if !given {
		r.Reject(MissingValue, "the row has no %s", what)
	}
}

func (r *Row) checkOption(q *schemas.OptionQuote) {
	r.require(q.Type != "", "option type")
	if strings.ContainsFunc(q.Root, unicode.IsControl) {
		r.Reject(BadValue, "the root %q holds a control character", q.Root)
	}
	r.check("strike", &q.Strike, &positive)
	r.check("bid", q.Bid, &positive)
	r.check("ask", q.Ask, &positive)
	r.check("spot", q.Spot, &positive)
	r.check("forward", q.Forward, &positive)
}

func (r *Row) checkSurfacePoint(p *schemas.SurfacePoint) {
	r.check("expiry_years", &p.ExpiryYears, &years)
	r.check("strike", &p.Strike, &positive)
	r.check("forward", &p.Forward, &positive)
	r.check("discount", &p.Discount, &discounts)
	r.check("implied_vol", &p.ImpliedVol, &vols)
}

func (r *Row) checkEquity(b *schemas.EquityBar) {
	r.require(b.Close != nil || b.AdjustedClose != nil || b.MarketCap != nil, "close or market_cap")
	r.check("close", b.Close, &positive)
	r.check("adjusted_close", b.AdjustedClose, &positive)
	r.check("market_cap", b.MarketCap, &positive)
	r.check("shares_outstanding", b.SharesOutstanding, &positive)
	r.check("return", b.Return, &returns)
	r.check("volume", b.Volume, &nonNegative)
	r.check("restated_by", b.RestatedBy, &positive)
}

func (r *Row) checkBalanceSheet(b *schemas.BalanceSheet) {
	r.require(b.SharesOutstanding != nil || b.ShortTermDebt != nil || b.LongTermDebt != nil || b.TotalLiabilities != nil,
		"shares, debt or liabilities")
	r.check("shares_outstanding", b.SharesOutstanding, &positive)
	r.check("short_term_debt", b.ShortTermDebt, &nonNegative)
	r.check("long_term_debt", b.LongTermDebt, &nonNegative)
	r.check("total_liabilities", b.TotalLiabilities, &positive)
	if b.Filed != nil && *b.Filed < b.Date {
		r.Reject(OutOfRange, "filed is %s, before the period's end", b.Filed)
	}
}

func (r *Row) checkCDS(q *schemas.CDSQuote) {
	r.require(q.Tenor != "", "tenor")
	r.require(q.QuoteType != "", "quote_type")
	if q.QuoteType == schemas.PointsUpfront {
		r.require(q.Upfront != nil, "upfront")
		r.require(q.CouponBP != nil, "coupon_bp for its upfront")
	} else {
		r.require(q.SpreadBP != nil || q.BidBP != nil && q.AskBP != nil, "spread_bp")
	}
	r.check("spread_bp", q.SpreadBP, &spreads)
	r.check("bid_bp", q.BidBP, &spreads)
	r.check("ask_bp", q.AskBP, &spreads)
	r.check("coupon_bp", q.CouponBP, &coupons)
	r.check("upfront", q.Upfront, &upfronts)
	r.check("recovery", q.Recovery, &recoveries)
}

func (r *Row) checkRate(z *schemas.ZeroRate) {
	r.require(z.Tenor.Years() > 0, "tenor longer than 0")
	r.check("zero_rate", &z.Rate, &rates)
}

func (r *Row) checkEvent(e *schemas.Event) {
	r.require(e.Type != "", "event type")
	if e.Type == schemas.Dividend || e.Type == schemas.Split {
		r.require(e.Value != nil, "value for its "+string(e.Type))
		r.check("value", e.Value, &positive)
	}
	r.check("value", e.Value, &nonNegative)
}

func (r *Row) checkTransition(t *schemas.Transition) {
	r.require(t.From != "" && t.To != "", "rating to move from or to")
	r.check("horizon_years", &t.HorizonYears, &years)
	r.check("probability", &t.Probability, &probability)
}

func (r *Row) checkDefaultRate(d *schemas.DefaultRate) {
	if d.Obligors != nil && d.Defaults != nil && (*d.Obligors <= 0 || *d.Defaults < 0 || *d.Defaults > *d.Obligors) {
		r.Reject(OutOfRange, "there cannot be %d defaults among %d obligors", *d.Defaults, *d.Obligors)
	}
	r.check("horizon_years", &d.HorizonYears, &years)
	r.check("default_rate", &d.Rate, &probability)
}
