package scan

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/table"
)

const (
	// maxTitleRows is how far down a header is looked for.
	maxTitleRows = 60
	// maxNumericHeaders is how many rows that look like data are tried as headers all the same.
	maxNumericHeaders = 3
	// A sample ends at so many rows or bytes, whichever comes first.
	sampleRows  = 300
	sampleBytes = 4 << 20
	// maxTransposedRows is the most rows that a table may have to be tried on its side unasked.
	maxTransposedRows = 2000
)

// binding is a layout's attempt on a sheet.
type binding struct {
	*Sheet
	read func()
}

// unrecognisedError says why a table is in no layout. Other tables of the file may still be read.
type unrecognisedError string

func (e unrecognisedError) Error() string { return string(e) }

// recognise finds the layout of the rows from a position on. The highest header row that fits any layout wins.
func (f *file) recognise(t *table.Table, start int) (*binding, error) {
	line := f.HeaderLine
	if start > 0 || f.Wide != nil {
		line = 0
	}
	head, err := f.head(t, start, line)
	if err != nil {
		return nil, err
	}
	first, last := 0, min(len(head), maxTitleRows)-1
	if line > 0 {
		first = slices.IndexFunc(head, func(row table.Row) bool { return row.Line == line })
		if last = first; first < 0 {
			return nil, unrecognisedError(fmt.Sprintf("line %d, which header_row names, is blank or absent", line))
		}
	}
	var nearest *binding
	for at, numeric := first, 0; at <= last; at++ {
		if len(head[at].Cells) == 0 { // A fault in its first cell has left nothing of it.
			continue
		}
		if isNumeric(&head[at]) {
			if numeric++; numeric > maxNumericHeaders || at > first && at == len(head)-1 {
				continue
			}
		}
		b := f.bind(newHeader(t, head, start, at))
		if !b.Lacking() {
			return b, nil
		}
		if b.nearerThan(nearest) {
			nearest = b
		}
	}
	return nil, unrecognised(nearest)
}

func isNumeric(row *table.Row) bool {
	numbers := 0
	for _, text := range row.Cells {
		if cell.IsNumber(text) {
			numbers++
		}
	}
	return 4*numbers >= row.Filled()
}

// head returns the rows from a position on, as far as the sample that follows a line.
func (f *file) head(t *table.Table, start, line int) ([]table.Row, error) {
	var head []table.Row
	rows, size := 0, 0
	err := f.each(t, start, func(_ int, row *table.Row) bool {
		head = append(head, row.Clone())
		if row.Line >= line {
			rows++
		}
		for _, text := range row.Cells {
			size += len(text) + 1
		}
		return rows < sampleRows && size < sampleBytes
	})
	return head, err
}

// bind returns the layout that fits a header, or else the nearest.
func (f *file) bind(h *header) *binding {
	var best *binding
	for _, layout := range f.Layouts {
		if best != nil && !best.Lacking() && !layout.Native {
			continue
		}
		b := &binding{Sheet: newSheet(f, h, layout)}
		b.read = layout.Bind(b.Sheet)
		b.checkMapping()
		if !b.headless && (!b.Lacking() || b.advice != "") && h.isData() {
			b.Lack("a row of headings")
			b.found, b.advice = 0, ""
		}
		if layout.Native && !b.Lacking() && b.exact() {
			return b
		}
		if best == nil || best.Lacking() && (!b.Lacking() || b.nearerThan(best)) {
			best = b
		}
	}
	return best
}

// nearerThan prefers a native layout in a tie, since that is the one that a mapping can most easily reach.
func (b *binding) nearerThan(other *binding) bool {
	if other == nil {
		return true
	}
	lead := b.nearness() - other.nearness()
	return lead > 0 || lead == 0 && b.layout.Native && !other.layout.Native
}

func (b *binding) nearness() int {
	const mostCounted = 8 // So that a wide layout, which claims any column, does not always win.
	const advised = 12    // Advice yields only to a layout that has found five columns or more.
	switch {
	case b.advice != "":
		return advised
	case b.found == 0:
		return math.MinInt16
	}
	return 3*min(b.found, mostCounted) - 2*len(b.lacks)
}

func unrecognised(nearest *binding) error {
	if nearest == nil {
		return unrecognisedError("the table is empty")
	}
	if nearest.advice != "" {
		return unrecognisedError(nearest.advice)
	}
	seen := "the columns are " + listed(nearest.row.Cells)
	if nearest.row.Line > 0 {
		seen = fmt.Sprintf("line %d has %s", nearest.row.Line, listed(nearest.row.Cells))
	}
	if nearest.file.General {
		return unrecognisedError(fmt.Sprintf("it lacks %s; %s", strings.Join(nearest.lacks, ", and "), seen))
	}
	if nearest.found > 1 || nearest.file.Narrowed {
		seen += fmt.Sprintf("; the nearest layout, %s, lacks %s", nearest.layout.Name, strings.Join(nearest.lacks, ", and "))
	}
	return unrecognisedError("no layout fits: " + seen + "; if it is market data, set kind, columns or values under sources")
}

// recogniseEitherWay tries a short table on its side if it is in no layout upright.
func (f *file) recogniseEitherWay(t *table.Table) (*binding, error) {
	b, err := f.recognise(t, 0)
	if !isUnrecognised(err) || t.Transposed || f.HeaderLine > 0 || f.NoHeader || f.Wide != nil {
		return b, err
	}
	long := false
	if err := f.each(t, maxTransposedRows, func(int, *table.Row) bool { long = true; return false }); err != nil {
		return nil, err
	}
	if long || f.headedByFields(t) {
		return nil, err
	}
	if turned, turnErr := t.Transpose(); turnErr == nil {
		if b, turnErr := f.recognise(turned, 0); turnErr == nil {
			return b, nil
		}
	}
	return nil, err
}

// headedByFields reports whether the first full row mostly names fields of one native layout. Such a table is upright.
func (f *file) headedByFields(t *table.Table) bool {
	const fewest = 3
	head, err := f.head(t, 0, 0)
	at := slices.IndexFunc(head, func(row table.Row) bool { return row.Filled() >= fewest })
	if err != nil || at < 0 {
		return false
	}
	h := newHeader(t, head, 0, at)
	return slices.ContainsFunc(f.Layouts, func(layout *Layout) bool {
		if !layout.Native {
			return false
		}
		s := newSheet(f, h, layout)
		layout.Bind(s)
		named := len(slices.DeleteFunc(slices.Clone(s.columns), func(c *Column) bool { return !slices.Contains(c.field.keys, c.Key) }))
		return named >= fewest && 2*named > head[at].Filled()
	})
}

func isUnrecognised(err error) bool { return errors.As(err, new(unrecognisedError)) }

// opensTable reports whether a row is the header of a further table, as in a dump or in files that were joined.
func (s *Sheet) opensTable(row *table.Row) bool {
	const mostTries = 1000 // A try costs as much as many rows.
	if !looksLikeHeader(row) || s.headerTries >= mostTries {
		return false
	}
	s.headerTries++
	return !s.file.bind(newHeader(s.table, []table.Row{row.Clone()}, 0, 0)).Lacking()
}
