package scan

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/table"
)

// header is one choice of header row. Positions count a table's rows from 0, blank ones aside.
type header struct {
	table *table.Table
	row   *table.Row
	above []table.Row
	// sample holds the first rows of data, and sampleEnd is the position after them.
	sample    []table.Row
	sampleEnd int
	// blank holds the columns as they are before any layout has looked at them.
	blank []Column
	named int // The number of columns up to the last that has a heading.
	width int // Of nearly all rows, or 0 if they vary.
}

// newHeader takes head[at] for the header of the rows that start at a position.
func newHeader(t *table.Table, head []table.Row, start, at int) *header {
	sample := upToNextHeader(head[at+1:], &head[at])
	h := &header{table: t, row: &head[at], above: head[:at], sample: sample, sampleEnd: start + at + 1 + len(sample)}
	h.width = usualWidth(h.sample)
	headings := h.row.Cells
	if h.hasRowNumbers() {
		headings = append([]string{""}, headings...)
	}
	for i, heading := range headings {
		key, unit := cell.Heading(heading)
		h.blank = append(h.blank, Column{Index: i, Heading: heading, Key: key, unit: unit})
		if heading != "" {
			h.named = i + 1
		}
	}
	h.takeUnitsRow()
	return h
}

// upToNextHeader keeps the rows of a further table out of the sample.
func upToNextHeader(rows []table.Row, header *table.Row) []table.Row {
	inData := false
	for i := range rows {
		if inData && looksLikeHeader(&rows[i]) && !slices.Equal(rows[i].Cells, header.Cells) {
			return rows[:i]
		}
		inData = inData || !looksLikeHeader(&rows[i]) && rows[i].Filled() > 1
	}
	return rows
}

// looksLikeHeader is a quick test that a row has several cells, and no figure among them.
func looksLikeHeader(row *table.Row) bool {
	for _, text := range row.Cells {
		if text != "" && text[0] < 'A' && text[len(text)-1] >= '0' && text[len(text)-1] <= '9' {
			return false
		}
	}
	return row.Filled() > 1
}

// isData reports whether the header has a date above a date and a number above a number, as only a row of data has.
func (h *header) isData() bool {
	if len(h.sample) == 0 {
		return false
	}
	var dated, numbered bool
	for i, text := range h.row.Cells {
		below := h.sample[0].Cell(i)
		if cell.IsDate(text, false) {
			dated = dated || cell.IsDate(below, false)
		} else {
			numbered = numbered || cell.IsNumber(text) && cell.IsNumber(below)
		}
	}
	return dated && numbered
}

func usualWidth(rows []table.Row) int {
	rowsOfWidth := map[int]int{}
	for i := range rows {
		rowsOfWidth[len(rows[i].Cells)]++
	}
	for width, count := range rowsOfWidth {
		if 4*count >= 3*len(rows) {
			return width
		}
	}
	return 0
}

// hasRowNumbers detects the first column that R writes, for which the header has no cell at all.
func (h *header) hasRowNumbers() bool {
	return h.width == len(h.row.Cells)+1 && h.sample[0].Cell(h.width-1) != "" &&
		h.sample[0].Cell(0) == "1" && (len(h.sample) == 1 || h.sample[1].Cell(0) == "2")
}

// takeUnitsRow moves a row of nothing but units, just below the headings, into the header.
func (h *header) takeUnitsRow() {
	if len(h.sample) == 0 || h.sample[0].Fault != "" {
		return
	}
	row, states := &h.sample[0], false
	units := make([]cell.Unit, len(h.blank))
	for i := range h.blank {
		text := row.Cell(i)
		ticker := text == "Ticker" || len(text) == 1 && cell.IsTicker(text) // T and M are firms too.
		if ticker || cell.IsNumber(text) || cell.IsDate(text, false) {
			return
		}
		units[i], _ = cell.UnitNote(text)
		states = states || units[i] != cell.Unstated
	}
	if !states {
		return
	}
	for i, unit := range units {
		if unit != cell.Unstated {
			h.blank[i].unit = unit
		}
	}
	h.sample = h.sample[1:]
}

var (
	titleUnits   = regexp.MustCompile(`(?i)(?:\bin|usd|eur|gbp|[$€£]) ?(thousands|millions|billions)\b`)
	exceptShares = regexp.MustCompile(`(?i)except (?:for )?(?:number of )?share`)
)

// titleUnit finds the unit of an amount in a remark such as "in millions, except share data".
func (h *header) titleUnit(field Field) cell.Unit {
	for _, row := range slices.Concat(h.table.Titles, h.above) {
		text := strings.Join(row.Cells, " ")
		match := titleUnits.FindStringSubmatch(text)
		if match != nil && (!strings.HasPrefix(field.Name, "shares") || !exceptShares.MatchString(text)) {
			unit, _ := cell.UnitNote(match[1])
			return unit
		}
	}
	return cell.Unstated
}

// repeats reports whether a row is the header again, as in files that were joined.
func (h *header) repeats(row *table.Row) bool {
	return row.Cell(0) == h.row.Cell(0) && slices.Equal(row.Cells, h.row.Cells)
}

// fault says why a row's cells cannot be trusted to lie under their headings.
func (h *header) fault(row *table.Row) string {
	width := len(row.Cells)
	if row.Fault != "" || h.table.Separator == 0 || width == len(h.blank) {
		return row.Fault
	}
	overflows := width > len(h.blank) && slices.ContainsFunc(row.Cells[h.named:], func(text string) bool { return text != "" })
	if overflows || width < min(h.width, h.named) {
		return fmt.Sprintf("the row has %d cells and the header %d: %s", width, len(h.blank),
			quote(strings.Join(row.Cells, string(rune(h.table.Separator)))))
	}
	return ""
}
