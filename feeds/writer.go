package feeds

import (
	"bytes"
	"encoding/csv"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

// Writer writes records as native CSV, which [Read] turns back into the same records but for their Source and Line.
// Text that a spreadsheet would take for a formula gets a leading apostrophe, which Read removes.
//
// Each kind is a table of its own, after a blank line. The first kind streams, and the others are held until Flush.
type Writer struct {
	out    io.Writer
	tables []*csvTable
	// last is the header of the table that the output ends with.
	last string
	row  row
}

type csvTable struct {
	header string
	held   bytes.Buffer
	rows   *csv.Writer
}

// NewWriter returns a writer to out.
func NewWriter(out io.Writer) *Writer { return &Writer{out: out} }

// Write adds records.
func (w *Writer) Write(set *schemas.Records) error {
	write(w, set.Options, "entity,date,expiry,type,strike,bid,ask,spot,style,expiry_time,root,forward,last_trade", (*row).option)
	write(w, set.VolSurface, "entity,date,expiry_years,strike,forward,discount,implied_vol", (*row).surfacePoint)
	write(w, set.Equity, "entity,date,close,market_cap,shares_outstanding,adjusted_close,return,volume,restated_by,restated_to", (*row).bar)
	write(w, set.BalanceSheets, "entity,date,filed,shares_outstanding,short_term_debt,long_term_debt,total_liabilities", (*row).balanceSheet)
	write(w, set.CDS, "entity,date,tenor,spread_bp,upfront,coupon_bp,quote_type,bid_bp,ask_bp,recovery,currency,tier,clause", (*row).cds)
	write(w, set.Rates, "date,tenor,zero_rate,currency,curve", (*row).rate)
	write(w, set.Events, "entity,date,type,value,announced", (*row).event)
	write(w, set.Transitions, "date,from,to,horizon_years,probability,entity", (*row).transition)
	write(w, set.DefaultRates, "entity,date,horizon_years,default_rate,obligors,defaults", (*row).defaultRate)
	if len(w.tables) == 0 {
		return nil
	}
	return w.release(w.tables[0])
}

// Flush writes out all that is held.
func (w *Writer) Flush() error {
	for _, t := range w.tables {
		if err := w.release(t); err != nil {
			return err
		}
	}
	w.tables = nil
	return nil
}

func (w *Writer) release(t *csvTable) error {
	if t.rows.Flush(); t.held.Len() == 0 {
		return nil
	}
	if t.header != w.last {
		opening := t.header + ",timezone,time\n"
		if w.last != "" {
			opening = "\n" + opening
		}
		if _, err := io.WriteString(w.out, opening); err != nil {
			return err
		}
		w.last = t.header
	}
	_, err := t.held.WriteTo(w.out)
	return err
}

func (w *Writer) table(header string) *csvTable {
	for _, t := range w.tables {
		if t.header == header {
			return t
		}
	}
	t := &csvTable{header: header}
	t.rows = csv.NewWriter(&t.held)
	w.tables = append(w.tables, t)
	return t
}

func write[T any](w *Writer, records []T, header string, fill func(*row, *T)) {
	if len(records) == 0 {
		return
	}
	t := w.table(header)
	for i := range records {
		w.row.cells = w.row.cells[:0]
		fill(&w.row, &records[i])
		_ = t.rows.Write(append(w.row.cells, w.row.zone, w.row.time)) // It writes to memory.
	}
}

// row gathers the cells of one record. Its zone and time end every row.
type row struct {
	cells      []string
	zone, time string
}

func (r *row) text(texts ...string) *row {
	for _, text := range texts {
		r.cells = append(r.cells, cell.Protect(text))
	}
	return r
}

func (r *row) number(values ...*float64) *row {
	return optional(r, values, func(v float64) string {
		if text := strconv.FormatFloat(v, 'f', -1, 64); len(text) < 32 {
			return text
		}
		return strconv.FormatFloat(v, 'e', -1, 64)
	})
}

func (r *row) day(values ...*schemas.Date) *row { return optional(r, values, schemas.Date.String) }

func (r *row) count(values ...*int64) *row {
	return optional(r, values, func(v int64) string { return strconv.FormatInt(v, 10) })
}

func optional[T any](r *row, values []*T, format func(T) string) *row {
	for _, value := range values {
		text := ""
		if value != nil {
			text = format(*value)
		}
		r.cells = append(r.cells, text)
	}
	return r
}

// when writes the date, as a timestamp if there is a time. A time that would not read back from there, since it is
// midnight or on another day, goes in a column of its own.
func (r *row) when(stamp *schemas.Stamp) *row {
	date := stamp.Date.String()
	r.zone, r.time = cell.Protect(string(stamp.Zone)), ""
	if stamp.Time != nil {
		r.time = scan.Local(stamp).Format(time.RFC3339Nano)
		if strings.HasPrefix(r.time, date) && cell.MomentOf(scan.Local(stamp)).Clock != 0 {
			date, r.time = r.time, ""
		}
	}
	r.cells = append(r.cells, date)
	return r
}

func (r *row) stamp(stamp *schemas.Stamp) *row { return r.text(stamp.Entity).when(stamp) }

func (r *row) option(q *schemas.OptionQuote) {
	r.stamp(&q.Stamp).day(&q.Expiry).text(string(q.Type)).number(&q.Strike, q.Bid, q.Ask, q.Spot).
		text(string(q.Style), string(q.ExpiryTime), q.Root).number(q.Forward).day(q.LastTrade)
}

func (r *row) surfacePoint(p *schemas.SurfacePoint) {
	r.stamp(&p.Stamp).number(&p.ExpiryYears, &p.Strike, &p.Forward, &p.Discount, &p.ImpliedVol)
}

func (r *row) bar(b *schemas.EquityBar) {
	r.stamp(&b.Stamp).number(b.Close, b.MarketCap, b.SharesOutstanding, b.AdjustedClose, b.Return, b.Volume, b.RestatedBy).day(b.RestatedTo)
}

func (r *row) balanceSheet(b *schemas.BalanceSheet) {
	r.stamp(&b.Stamp).day(b.Filed).number(b.SharesOutstanding, b.ShortTermDebt, b.LongTermDebt, b.TotalLiabilities)
}

func (r *row) cds(q *schemas.CDSQuote) {
	r.stamp(&q.Stamp).text(string(q.Tenor)).number(q.SpreadBP, q.Upfront, q.CouponBP).text(string(q.QuoteType)).
		number(q.BidBP, q.AskBP, q.Recovery).text(q.Currency, q.Tier, q.Clause)
}

func (r *row) rate(z *schemas.ZeroRate) {
	r.when(&z.Stamp).text(string(z.Tenor)).number(&z.Rate).text(z.Currency, z.Curve)
}

func (r *row) event(e *schemas.Event) {
	r.stamp(&e.Stamp).text(string(e.Type)).number(e.Value).day(e.Announced)
}

func (r *row) transition(t *schemas.Transition) {
	r.when(&t.Stamp).text(t.From, t.To).number(&t.HorizonYears, &t.Probability).text(t.Entity)
}

func (r *row) defaultRate(d *schemas.DefaultRate) {
	r.stamp(&d.Stamp).number(&d.HorizonYears, &d.Rate).count(d.Obligors, d.Defaults)
}
