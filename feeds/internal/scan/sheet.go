package scan

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/table"
)

// Sheet is a table, under one choice of header row, as one layout sees it.
type Sheet struct {
	*header
	file   *file
	layout *Layout
	below  []table.Row // The sample of the rows after the header.

	// headless is set if the header row is data too.
	headless bool

	columns []*Column
	asked   []string // The names of the fields that the layout looked for.
	found   int
	lacks   []string
	advice  string

	stamps      stamper
	mark        cell.Mark // Of the table as a whole.
	orders      []orderVotes
	assumptions []string
	units       []assumedUnit
	err         error
	// next is the position of the header of a further table, stacked below this one.
	next        int
	headerTries int
}

func newSheet(f *file, h *header, layout *Layout) *Sheet {
	s := &Sheet{header: h, file: f, layout: layout, below: h.sample}
	columns := slices.Clone(h.blank)
	for i := range columns {
		columns[i].sheet = s
		s.columns = append(s.columns, &columns[i])
	}
	return s
}

// Name is the name of the file, or of the member of an archive.
func (s *Sheet) Name() string {
	if s.table.Member != "" {
		return s.file.Name + "/" + s.table.Member
	}
	return s.file.Name
}

// SheetName is the table's name within a workbook.
func (s *Sheet) SheetName() string { return s.table.Sheet }

// Forced reports whether the user named the layout, so that it need not tell itself apart from others.
func (s *Sheet) Forced() bool { return s.file.Forced }

// Narrowed reports whether the user named the layout or its kind, as a table that could hold any kind needs.
func (s *Sheet) Narrowed() bool { return s.file.Narrowed }

// Transposed reports whether the rows are the file's columns.
func (s *Sheet) Transposed() bool { return s.table.Transposed }

// Joined reports whether the columns are the sheets that [Layout.Sheets] chose.
func (s *Sheet) Joined() bool { return s.table.Joined }

// Columns returns every column, claimed or not.
func (s *Sheet) Columns() []*Column { return s.columns }

// Free returns the columns that have a heading, and that neither the layout nor the mapping has spoken for.
func (s *Sheet) Free() []*Column {
	return slices.DeleteFunc(slices.Clone(s.columns), func(c *Column) bool { return c.Claimed() || c.Heading == "" || s.file.reserves(c) })
}

// Above returns the title rows.
func (s *Sheet) Above() []table.Row { return s.above }

// Below returns the first rows after the header.
func (s *Sheet) Below() []table.Row { return s.below }

// SkipRows makes the next n rows part of the header.
func (s *Sheet) SkipRows(n int) { s.below = s.below[min(n, len(s.below)):] }

// NoHeader makes the row that was taken for the header the first row of data, for a table that has no headings.
func (s *Sheet) NoHeader() {
	s.below, s.headless = append([]table.Row{*s.row}, s.sample...), true
}

// NameColumns is [Sheet.NoHeader] for a vendor whose columns have a fixed order.
func (s *Sheet) NameColumns(headings ...string) {
	s.NoHeader()
	for i, c := range s.columns {
		c.Heading, c.Key, c.unit = "", "", cell.Unstated
		if i < len(headings) {
			c.Heading, c.Key = headings[i], cell.Key(headings[i])
		}
	}
}

// Lack says that the table is not in the layout. The text follows "lacks", as in "a column for strike".
func (s *Sheet) Lack(format string, args ...any) {
	s.lacks = append(s.lacks, fmt.Sprintf(format, args...))
}

// Advise is [Sheet.Lack] for a table that has the layout's shape but leaves a fact open. If no other layout fits, the
// text is the whole reason given.
func (s *Sheet) Advise(format string, args ...any) {
	s.advice = fmt.Sprintf(format, args...)
	s.lacks = append(s.lacks, s.advice)
}

// Lacking reports whether the table is already known not to be in the layout.
func (s *Sheet) Lacking() bool { return len(s.lacks) > 0 }

// Refuse gives up on the whole file. The text should name the setting that resolves the matter.
func (s *Sheet) Refuse(format string, args ...any) {
	if s.err == nil {
		s.err = fmt.Errorf(format, args...)
	}
}

// Assume reports a fact that the file does not state. Each is reported once.
func (s *Sheet) Assume(format string, args ...any) {
	s.assumptions = appendNew(s.assumptions, fmt.Sprintf(format, args...))
}

// Has reports whether an unclaimed column goes by one of the field's headings.
func (s *Sheet) Has(field Field) bool {
	return slices.ContainsFunc(s.columns, func(c *Column) bool { return !c.Claimed() && slices.Contains(field.keys, c.Key) })
}

// Need claims a field's column, without which the table is not in the layout.
func (s *Sheet) Need(field Field) *Column { return s.NeedAmong(s.columns, field) }

// Want claims a field's column, or returns nil.
func (s *Sheet) Want(field Field) *Column { return s.WantAmong(s.columns, field) }

// NeedAmong is [Sheet.Need] within part of a table whose headings repeat, as with calls and puts side by side.
func (s *Sheet) NeedAmong(columns []*Column, field Field) *Column {
	c := s.WantAmong(columns, field)
	if c == nil {
		s.Lack("a column for %s", field.Name)
	}
	return c
}

// WantAmong is [Sheet.Want] within part of a table.
func (s *Sheet) WantAmong(columns []*Column, field Field) *Column {
	s.asked = appendNew(s.asked, field.Name)
	if heading, mapped := s.file.Columns[field.Name]; mapped {
		return s.Claim(s.mapped(columns, field, heading), field)
	}
	for _, key := range field.keys {
		if c := s.only(columns, field, func(c *Column) bool { return c.Key == key }); c != nil {
			return s.Claim(c, field)
		}
	}
	if text, given := s.file.Constants[field.Name]; given {
		return &Column{Index: -1, Heading: field.Name, sheet: s, field: field, constant: text, mark: cell.Point, scale: 1}
	}
	return nil
}

// mapped finds the column that the user named, by its heading or by its number.
func (s *Sheet) mapped(columns []*Column, field Field, heading string) *Column {
	key := cell.Key(heading)
	for _, matches := range []func(*Column) bool{
		func(c *Column) bool { return c.Heading == heading },
		func(c *Column) bool { return c.Key == key && key != "" },
		func(c *Column) bool { return strconv.Itoa(c.Index+1) == heading },
	} {
		if i := slices.IndexFunc(columns, matches); i >= 0 {
			c := *columns[i] // One column may serve two fields.
			columns[i].field = field
			return &c
		}
	}
	s.Lack("the column %s that columns.%s names", quote(heading), field.Name)
	return nil
}

// only finds the one free column that matches. Several are a doubt, unless they agree.
func (s *Sheet) only(columns []*Column, field Field, matches func(*Column) bool) *Column {
	var found *Column
	for _, c := range columns {
		switch {
		case c.Claimed() || !matches(c) || s.file.reserves(c):
		case found == nil:
			found = c
		case !slices.Equal(found.Sample(), c.Sample()):
			s.Lack("a single column for %s, which could be number %d or %d: set columns.%[1]s", field.Name, found.Index+1, c.Index+1)
			return found
		}
	}
	return found
}

// Claim gives a column a meaning, for layouts that find columns by position or pattern. It returns the column.
func (s *Sheet) Claim(c *Column, field Field) *Column {
	if c == nil {
		return nil
	}
	s.asked = appendNew(s.asked, field.Name)
	s.found++
	c.field, c.scale = field, s.file.Scale[field.Name]
	switch {
	case !c.fits(field.Shape):
		s.Lack("readable values for %s: %s starts with %s", field.Name, c, quote(c.Sample()[0]))
	case field.Shape >= Plain && c.scale == 0 && !field.Shape.takes(c.unit):
		s.Lack("a unit that suits %s: %s is in %s, so set scale.%[1]s", field.Name, c, c.unit)
	case field.Shape == Amount && s.titleUnit(field) != cell.Unstated:
		c.Assume(s.titleUnit(field), "the title says so")
	}
	return c
}

// checkMapping makes a setting that the layout never consulted a lack, so that a misspelt field is not ignored.
func (s *Sheet) checkMapping() {
	for _, name := range s.file.mappedFields() {
		if !slices.Contains(s.asked, name) {
			s.Lack("the field %s that the mapping names (it has %s)", name, strings.Join(s.asked, ", "))
		}
	}
}

// exact reports whether every column goes by the own name of a field.
func (s *Sheet) exact() bool {
	return !slices.ContainsFunc(s.columns, func(c *Column) bool { return !c.Canonical() })
}

// unused lists the headings of the columns that were given no meaning.
func (s *Sheet) unused() []string {
	var headings []string
	for _, c := range s.columns {
		if !c.Claimed() && c.Heading != "" {
			headings = append(headings, c.Heading)
		}
	}
	return headings
}

func appendNew(list []string, item string) []string {
	if slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}

// listed shows the first few of some texts.
func listed(texts []string) string {
	const most = 12
	var shown []string
	for _, text := range texts[:min(len(texts), most)] {
		shown = append(shown, quote(text))
	}
	if len(texts) > most {
		shown = append(shown, fmt.Sprintf("and %d more", len(texts)-most))
	}
	return strings.Join(shown, ", ")
}
