package scan

import (
	"fmt"
	"iter"

	"github.com/recal/recal/feeds/internal/table"
	"github.com/recal/recal/schemas"
)

// Row is one row of data. A layout reads its cells and adds its records without checking for errors: the first fault
// is kept, no record is added after it, and the row becomes a reject.
type Row struct {
	*table.Row
	sheet *Sheet
	// reason and detail hold the first fault.
	reason schemas.Reason
	detail string
	// stamp is what is known of whose row it is, for its rejects.
	stamp   schemas.Stamp
	dated   bool
	preview bool
}

// Rows yields the rows of data. It ends early if the file is refused.
func (s *Sheet) Rows() iter.Seq[*Row] { return s.rows(false) }

// Preview yields the rows for a look ahead, in which nothing is added or rejected.
func (s *Sheet) Preview() iter.Seq[*Row] { return s.rows(true) }

func (s *Sheet) rows(preview bool) iter.Seq[*Row] {
	return func(yield func(*Row) bool) {
		r := new(Row)
		s.eachRaw(func(row *table.Row) bool {
			*r = Row{Row: row, sheet: s, preview: preview}
			more := true
			if fault := s.fault(row); fault != "" {
				r.Reject(MalformedRow, "%s", fault)
			} else {
				more = yield(r)
			}
			r.finish()
			return more && s.file.emitErr == nil
		})
	}
}

// eachRaw passes the rows from the header to the end of the table, or to the header of the next.
func (s *Sheet) eachRaw(yield func(*table.Row) bool) {
	first := s.sampleEnd - len(s.below)
	s.headerTries = 0
	err := s.file.each(s.table, first, func(position int, row *table.Row) bool {
		switch {
		case s.err != nil:
			return false
		case s.headless:
		case s.repeats(row) && s.stamps.titled && position-len(s.above) >= first:
			s.next = position - len(s.above) // The title that comes with it dates the rows below.
			return false
		case s.repeats(row):
			return true
		case s.opensTable(row):
			s.next = position
			return false
		}
		return yield(row)
	})
	if err != nil {
		s.Refuse("%w", err)
	}
}

// At runs add as if on a row at a line, for records that are put together from several rows once those are read.
func (s *Sheet) At(line int, add func(*Row)) {
	r := &Row{Row: &table.Row{Line: line}, sheet: s}
	add(r)
	r.finish()
}

// Part runs read for one of several records in a row, so that a fault within it rejects that record alone. It does
// nothing if the row has already failed.
func (r *Row) Part(read func()) {
	if !r.Failed() {
		read()
		r.finish()
	}
}

// Accept counts a row that the layout keeps for itself, as a table that is not market data does.
func (r *Row) Accept() {
	if !r.Failed() {
		r.sheet.file.source.Records++
	}
}

// Failed reports whether the row has a fault.
func (r *Row) Failed() bool { return r.reason != "" }

// Reject gives the row a fault, unless it has one.
func (r *Row) Reject(reason schemas.Reason, format string, args ...any) {
	if !r.Failed() {
		r.reason, r.detail = reason, fmt.Sprintf(format, args...)
	}
}

// RejectCell gives the row a fault that names a column and its value. The problem reads on from "which".
func (r *Row) RejectCell(reason schemas.Reason, c *Column, problem string) {
	switch text := c.in(r.Row); {
	case c == nil:
		r.Reject(MissingValue, "a value that the row needs has no column")
	case text == "":
		r.Reject(MissingValue, "%s is blank", c)
	default:
		r.Reject(reason, "%s has %s, which %s", c, quote(text), problem)
	}
}

func (r *Row) finish() {
	f := r.sheet.file
	if r.Failed() && !r.preview {
		f.reject(r.asReject())
	}
	r.reason = ""
	if f.pending >= chunkSize {
		f.flush()
	}
}

func (r *Row) asReject() schemas.Reject {
	stamp, detail := r.stamp, r.detail
	stamp.Source, stamp.Line = r.sheet.file.Name, int32(r.Line)
	if r.sheet.layout.Kind != schemas.KindRates {
		stamp.Entity = r.sheet.likelyEntity(stamp.Entity)
	}
	if place := r.sheet.table.Place(); place != "" {
		detail = place + ": " + detail
	}
	reject := stamp.Reject(r.reason, detail)
	if !r.dated {
		reject.Date = nil
	}
	return reject
}
