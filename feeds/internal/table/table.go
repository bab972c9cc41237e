// Package table turns a file of any supported format into tables of text cells. It knows nothing of what they mean.
package table

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// The limits on a file, each well above real use.
const (
	maxFileBytes    = 64 << 30  // On disk, and again once decompressed.
	maxMemoryBytes  = 512 << 20 // For what cannot stream: a JSON document, a workbook's XML, a packed binary file.
	maxMemoryCells  = 50_000_000
	maxLineBytes    = 4 << 20
	maxColumns      = 16_384
	maxLines        = 1<<31 - 1
	maxJSONDepth    = 64
	maxArchiveDepth = 3
	maxMembers      = 100_000
	maxExpansion    = 500 // Unpacked bytes per packed byte, past the first freeExpansion.
	freeExpansion   = 16 << 20
)

var errTooManyColumns = fmt.Errorf("there are more than %d columns, which is the limit", maxColumns)

// Row is a row that is not blank. Its cells are trimmed and may be kept, but the slice that holds them is reused.
type Row struct {
	// Line counts from 1. It is 0 for a header that the format stores apart from the rows.
	Line  int
	Cells []string
	// Fault says why the row could not be split into cells.
	Fault string
}

// Clone returns a copy that may be kept.
func (r *Row) Clone() Row {
	clone := *r
	clone.Cells = slices.Clone(r.Cells)
	return clone
}

// Cell returns the i-th cell, which is blank if the row is shorter.
func (r *Row) Cell(i int) string {
	if i < len(r.Cells) {
		return r.Cells[i]
	}
	return ""
}

// Filled counts the cells that are not blank.
func (r *Row) Filled() int {
	n := 0
	for _, text := range r.Cells {
		if text != "" {
			n++
		}
	}
	return n
}

// Table is a grid of cells that can be read any number of times.
type Table struct {
	// Member is the path within a zip archive, and Sheet the name within a workbook.
	Member, Sheet string
	// Separator parts the cells of a text file. It is 0 for formats that store numbers, which are then written with a
	// decimal point, and their dates as in RFC 3339.
	Separator byte
	// Transposed is set if the rows are the file's columns.
	Transposed bool
	// Joined is set if the columns are the sheets of a workbook, under their names.
	Joined bool
	// Titles are the rows that transposing left out.
	Titles []Row
	// Garbled is set once text in an unknown code page has been met. Only its ASCII can be trusted.
	Garbled bool
	// Assumptions grows as the table is read.
	Assumptions []string

	rows func(yield func(*Row) bool) error
}

// Each passes the rows to yield until that returns false.
func (t *Table) Each(yield func(*Row) bool) error {
	var failure error
	err := t.rows(func(row *Row) bool {
		switch {
		case len(row.Cells) > maxColumns:
			failure = fmt.Errorf("line %d: %w", row.Line, errTooManyColumns)
		case row.Line > maxLines:
			failure = fmt.Errorf("there are more than %d lines, which is the limit", maxLines)
		case row.Fault == "" && !slices.ContainsFunc(row.Cells, func(text string) bool { return text != "" }):
			return true
		}
		return failure == nil && yield(row)
	})
	if failure != nil {
		return failure
	}
	return err
}

// Place names the table within its file. It is empty for a file that is one table.
func (t *Table) Place() string {
	var parts []string
	if t.Member != "" {
		parts = append(parts, t.Member)
	}
	if t.Sheet != "" {
		parts = append(parts, fmt.Sprintf("sheet %q", t.Sheet))
	}
	return strings.Join(parts, ", ")
}

func (t *Table) assume(text string) {
	if !slices.Contains(t.Assumptions, text) {
		t.Assumptions = append(t.Assumptions, text)
	}
}

// stored serves rows from memory.
func stored(rows []Row) func(func(*Row) bool) error {
	return func(yield func(*Row) bool) error {
		var row Row
		for i := range rows {
			if row = rows[i]; !yield(&row) {
				break
			}
		}
		return nil
	}
}

// trim strips spaces of every kind, and the invisible marks that pasting and joining files leave behind.
func trim(text string) string {
	if text == "" || isVisible(text[0]) && isVisible(text[len(text)-1]) {
		return text
	}
	return strings.TrimFunc(text, func(r rune) bool {
		return unicode.IsSpace(r) || unicode.IsControl(r) || unicode.Is(unicode.Cf, r)
	})
}

func isVisible(b byte) bool { return b > ' ' && b < utf8.RuneSelf-1 }

// guarded runs a library that may panic on a damaged file.
func guarded(format string, read func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
		if err != nil {
			err = fmt.Errorf("the %s cannot be read: %w", format, err)
		}
	}()
	return read()
}
