package scan

import (
	"cmp"
	"slices"
	"strings"

	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/schemas"
)

// Validate takes out of a set the records that no file could have given, and returns their rejects.
func Validate(set *schemas.Records) []schemas.Reject {
	return slices.Concat(
		sift(&set.Options, (*Row).vetOption),
		sift(&set.VolSurface, (*Row).checkSurfacePoint),
		sift(&set.Equity, (*Row).checkEquity),
		sift(&set.BalanceSheets, (*Row).checkBalanceSheet),
		sift(&set.CDS, (*Row).vetCDS),
		sift(&set.Rates, (*Row).vetRate),
		sift(&set.Events, (*Row).vetEvent),
		sift(&set.Transitions, (*Row).checkTransition),
		sift(&set.DefaultRates, (*Row).checkDefaultRate),
	)
}

func sift[T any, P records.Record[T]](rows *[]T, check func(*Row, *T)) (rejects []schemas.Reject) {
	var r Row
	kept := (*rows)[:0]
	for i := range *rows {
		record := &(*rows)[i]
		r.reason = ""
		if check(&r, record); r.Failed() {
			rejects = append(rejects, P(record).Stamped().Reject(r.reason, r.detail))
		} else if len(rejects) == 0 {
			kept = kept[:i+1]
		} else {
			kept = append(kept, *record)
		}
	}
	*rows = kept
	return rejects
}

// The vet methods add what reading a cell would have seen to.

func (r *Row) vetOption(q *schemas.OptionQuote) {
	r.require(q.Expiry != 0, "expiry")
	oneOf(r, "type", q.Type, schemas.Call, schemas.Put)
	oneOf(r, "style", q.Style, schemas.European, schemas.American)
	if q.ExpiryTime != "" {
		if _, err := q.ExpiryTime.SinceMidnight(); err != nil {
			r.Reject(BadValue, "expiry_time: %v", err)
		}
	}
	dropZeros(&q.Bid, &q.Ask, &q.Spot, &q.Forward)
	r.checkOption(q)
}

func (r *Row) vetCDS(q *schemas.CDSQuote) {
	if q.QuoteType == "" && q.Upfront != nil && (q.SpreadBP == nil || q.CouponBP != nil) {
		q.QuoteType = schemas.PointsUpfront
	}
	q.QuoteType, q.Currency = cmp.Or(q.QuoteType, schemas.ParSpread), strings.ToUpper(q.Currency)
	oneOf(r, "quote_type", q.QuoteType, schemas.ParSpread, schemas.QuotedSpread, schemas.PointsUpfront)
	dropZeros(&q.BidBP, &q.AskBP)
	r.checkCDS(q)
}

func (r *Row) vetRate(z *schemas.ZeroRate) {
	z.Entity, z.Currency = "", strings.ToUpper(z.Currency)
	r.checkRate(z)
}

func (r *Row) vetEvent(e *schemas.Event) {
	oneOf(r, "type", e.Type, schemas.Dividend, schemas.Split, schemas.Default, schemas.Emergence)
	r.checkEvent(e)
}

// oneOf lets an empty value pass.
func oneOf[T ~string](r *Row, name string, value T, choices ...T) {
	if value != "" && !slices.Contains(choices, value) {
		r.Reject(BadValue, "%s is %s, but must be one of %v", name, quote(string(value)), slices.Clone(choices))
	}
}

func dropZeros(prices ...**float64) {
	for _, price := range prices {
		if *price != nil && **price == 0 {
			*price = nil
		}
	}
}
