package cds

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/num/valid"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

// A quote is a record resolved into a contract and a price.
type quote struct {
	market.CDSQuote
	record *schemas.CDSQuote
	// hasCoupon says that Coupon is set, which for a par spread it need not be.
	hasCoupon bool
}

// price writes the quote as a trader would.
func (q *quote) price() string {
	if q.Type == schemas.PointsUpfront {
		return fmt.Sprintf("%.6g points upfront", 100*q.Upfront)
	}
	return fmt.Sprintf("%.6g bp", basisPoints*q.Spread)
}

// A fault says why a record cannot be used.
type fault struct {
	reason schemas.Reason
	detail string
}

func faultf(reason schemas.Reason, format string, args ...any) *fault {
	return &fault{reason, fmt.Sprintf(format, args...)}
}

func (f *curveFit) reject(record *schemas.CDSQuote, reason schemas.Reason, detail string) {
	f.outcome.Rejects = append(f.outcome.Rejects, record.Reject(reason, string(record.Tenor)+": "+detail))
}

// selectQuotes keeps the usable quotes of the view and rejects the rest.
func (f *curveFit) selectQuotes() error {
	records := f.view.CDS
	if len(records) == 0 {
		return f.outcome.Fail(target.FlagNoData, "there are no CDS quotes")
	}
	f.quotes = make([]quote, 0, len(records))
	for i := range records {
		q := quote{record: &records[i]}
		if fault := cmp.Or(f.resolveContract(&q), f.resolvePrice(&q)); fault != nil {
			f.reject(q.record, fault.reason, fault.detail)
			continue
		}
		at, repeated := slices.BinarySearchFunc(f.quotes, q.Maturity, func(kept quote, maturity schemas.Date) int {
			return cmp.Compare(kept.Maturity, maturity)
		})
		if repeated {
			f.quotes[at] = f.later(f.quotes[at], q)
		} else {
			f.quotes = slices.Insert(f.quotes, at, q)
		}
	}
	if len(f.quotes) == 0 {
		return f.outcome.Fail(target.FlagNoData, "no CDS quote is usable (%s)", f.outcome.Rejects[0].Detail)
	}
	f.dateQuotes()
	return nil
}

// later returns the later of two quotes of one maturity, and rejects the other.
func (f *curveFit) later(dropped, kept quote) quote {
	oneTenor := dropped.Tenor == kept.Tenor
	if oneTenor && dropped.record.Line > kept.record.Line {
		dropped, kept = kept, dropped
	}
	if !oneTenor || dropped.CDSQuote == kept.CDSQuote && !differ(dropped.record.Recovery, kept.record.Recovery) {
		f.reject(dropped.record, reasonDuplicate, "a later quote has the same maturity")
		return kept
	}
	f.reject(dropped.record, market.DropConflicting, fmt.Sprintf("%s, but line %d differs", dropped.price(), kept.record.Line))
	if !slices.Contains(f.outcome.Flags, target.FlagConflict) {
		f.outcome.Doubt(target.FlagConflict, "one source has different %s quotes, of %s and %s; remove one, or if they are of two curves "+
			"set columns.tier, columns.currency or columns.clause", kept.Tenor, dropped.price(), kept.price())
	}
	return kept
}

func differ(a, b *float64) bool { return a != nil && b != nil && *a != *b }

// dateQuotes records when the newest quote in the fit became known.
func (f *curveFit) dateQuotes() {
	var newest time.Time
	var previous *schemas.Stamp
	for i := range f.quotes {
		stamp := &f.quotes[i].record.Stamp
		if previous != nil && stamp.Date == previous.Date && stamp.Time == previous.Time {
			continue // A curve's quotes mostly share one stamp, and working out a close is slow.
		}
		if known := f.view.Session.Known(stamp); known.After(newest) {
			newest = known
		}
		previous = stamp
	}
	f.outcome.DataAsOf = newest
}

func (f *curveFit) resolveContract(q *quote) *fault {
	maturity, err := f.roll.Maturity(f.view.Date, q.record.Tenor)
	if err != nil {
		return &fault{reasonNonstandardTenor, err.Error()}
	}
	if maturity <= f.view.Date {
		return faultf(reasonExpired, "it matured on %s", maturity)
	}
	if date := q.record.Date; date != f.view.Date {
		if quoted, _ := f.roll.Maturity(date, q.record.Tenor); quoted != maturity {
			f.outcome.Flag(flagRolled)
		}
	}
	q.Tenor, q.Maturity = q.record.Tenor, maturity
	return nil
}

func (f *curveFit) resolvePrice(q *quote) *fault {
	record := q.record
	if coupon := record.CouponBP; coupon != nil {
		if !(*coupon >= 0) || math.IsInf(*coupon, 0) {
			return faultf(reasonBadPrice, "the coupon is %g bp", *coupon)
		}
		q.Coupon, q.hasCoupon = *coupon/basisPoints, true
	}
	switch q.Type = quoteType(record); q.Type {
	case schemas.PointsUpfront:
		return q.resolveUpfront()
	case schemas.ParSpread:
		return q.resolveSpread()
	case schemas.QuotedSpread:
		fault := q.resolveSpread()
		if fault == nil && !q.hasCoupon {
			q.Coupon, q.hasCoupon = nearestStandardCoupon(q.Spread), true
			f.outcome.Flag(flagAssumedCoupon)
		}
		return fault
	}
	return faultf(reasonNoPrice, "the quote type %q is unknown", q.Type)
}

func quoteType(record *schemas.CDSQuote) schemas.QuoteType {
	if record.QuoteType == "" && record.SpreadBP == nil && record.Upfront != nil {
		return schemas.PointsUpfront
	}
	return cmp.Or(record.QuoteType, schemas.ParSpread)
}

func nearestStandardCoupon(spread float64) float64 {
	const investmentGrade, highYield = 0.01, 0.05
	if spread < (investmentGrade+highYield)/2 {
		return investmentGrade
	}
	return highYield
}

func (q *quote) resolveUpfront() *fault {
	switch upfront := q.record.Upfront; {
	case upfront == nil:
		return &fault{reasonNoPrice, "there is no upfront"}
	case !valid.Finite(*upfront):
		return faultf(reasonBadPrice, "the upfront is %g", *upfront)
	case !q.hasCoupon:
		return &fault{reasonNoCoupon, "an upfront needs its coupon_bp"}
	}
	q.Upfront = *q.record.Upfront
	return nil
}

// resolveSpread takes the spread, or else the middle of the bid and ask. Zero is how vendors write a missing spread.
func (q *quote) resolveSpread() *fault {
	spread, bid, ask := q.record.SpreadBP, q.record.BidBP, q.record.AskBP
	twoSided := bid != nil && ask != nil
	if spread == nil && twoSided {
		spread = new((*bid + *ask) / 2)
	}
	switch {
	case twoSided && *bid > *ask:
		return faultf(reasonCrossed, "the bid of %g bp is above the ask of %g bp", *bid, *ask)
	case spread == nil:
		return &fault{reasonNoPrice, "there is no spread"}
	case !valid.Positive(*spread):
		return faultf(reasonBadPrice, "the spread is %g bp", *spread)
	}
	q.Spread = *spread / basisPoints
	return nil
}
