package scan

import (
	"strings"
	"unicode"

	"github.com/recal/recal/schemas"
)

// admit completes a record's stamp and counts it, unless the row has failed.
func (r *Row) admit(kind schemas.Kind, stamp *schemas.Stamp) bool {
	s := r.sheet
	if strings.ContainsFunc(stamp.Entity, unicode.IsControl) { // It may come from a heading, which is not checked as a cell is.
		r.Reject(BadValue, "the entity %q holds a control character", stamp.Entity)
	}
	if r.Failed() && r.dated {
		r.stamp.Entity = stamp.Entity
	}
	if r.Failed() || r.preview || s.err != nil {
		return false
	}
	if stamp.Source, stamp.Line = s.file.Name, int32(r.Line); kind == schemas.KindRates {
		stamp.Entity = ""
	} else if stamp.Entity = s.entityFor(stamp.Entity); s.err != nil {
		return false
	}
	s.file.count(kind, stamp)
	return true
}

// AddOption adds a quote. Whether it is crossed, expired or unquoted is for cleaning to judge.
func (r *Row) AddOption(q schemas.OptionQuote) {
	r.checkOption(&q)
	if o := &r.sheet.file.output; r.admit(schemas.KindOptions, &q.Stamp) {
		push(o, &o.records.Options, schemas.KindOptions, &q)
	}
}

// AddSurfacePoint adds an implied volatility.
func (r *Row) AddSurfacePoint(p schemas.SurfacePoint) {
	r.checkSurfacePoint(&p)
	if o := &r.sheet.file.output; r.admit(schemas.KindVolSurface, &p.Stamp) {
		push(o, &o.records.VolSurface, schemas.KindVolSurface, &p)
	}
}

// AddEquity adds a bar.
func (r *Row) AddEquity(b schemas.EquityBar) {
	r.checkEquity(&b)
	if o := &r.sheet.file.output; r.admit(schemas.KindEquity, &b.Stamp) {
		push(o, &o.records.Equity, schemas.KindEquity, &b)
	}
}

// AddBalanceSheet adds a report.
func (r *Row) AddBalanceSheet(b schemas.BalanceSheet) {
	r.checkBalanceSheet(&b)
	if o := &r.sheet.file.output; r.admit(schemas.KindBalanceSheets, &b.Stamp) {
		push(o, &o.records.BalanceSheets, schemas.KindBalanceSheets, &b)
	}
}

// AddCDS adds a quote.
func (r *Row) AddCDS(q schemas.CDSQuote) {
	r.checkCDS(&q)
	if o := &r.sheet.file.output; r.admit(schemas.KindCDS, &q.Stamp) {
		push(o, &o.records.CDS, schemas.KindCDS, &q)
	}
}

// AddRate adds a pillar of a discount curve.
func (r *Row) AddRate(z schemas.ZeroRate) {
	r.checkRate(&z)
	if o := &r.sheet.file.output; r.admit(schemas.KindRates, &z.Stamp) {
		push(o, &o.records.Rates, schemas.KindRates, &z)
	}
}

// AddEvent adds a corporate or credit event.
func (r *Row) AddEvent(e schemas.Event) {
	r.checkEvent(&e)
	if o := &r.sheet.file.output; r.admit(schemas.KindEvents, &e.Stamp) {
		push(o, &o.records.Events, schemas.KindEvents, &e)
	}
}

// AddTransition adds one cell of a transition matrix.
func (r *Row) AddTransition(t schemas.Transition) {
	r.checkTransition(&t)
	if o := &r.sheet.file.output; r.admit(schemas.KindTransitions, &t.Stamp) {
		push(o, &o.records.Transitions, schemas.KindTransitions, &t)
	}
}

// AddDefaultRate adds a default rate.
func (r *Row) AddDefaultRate(d schemas.DefaultRate) {
	r.checkDefaultRate(&d)
	if o := &r.sheet.file.output; r.admit(schemas.KindDefaultRates, &d.Stamp) {
		push(o, &o.records.DefaultRates, schemas.KindDefaultRates, &d)
	}
}
