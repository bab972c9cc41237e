package scan

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/schemas"
)

// Raw returns a cell as written. It keeps a block of the file alive, so a record takes [Row.Keep] of it.
func (r *Row) Raw(c *Column) string { return c.in(r.Row) }

// Keep returns a shared copy of text, fit to be stored in a record.
func (r *Row) Keep(text string) string { return r.sheet.file.intern(text) }

// Blank reports whether a cell has no value.
func (r *Row) Blank(c *Column) bool { return cell.Missing(c.in(r.Row)) }

// Text returns a cell's text, or nothing if it is missing.
func (r *Row) Text(c *Column) string {
	if r.Blank(c) {
		return ""
	}
	return r.Name(c)
}

// Name returns a cell's text even if it is spelt like a missing value, as the ticker NA is.
func (r *Row) Name(c *Column) string {
	text := c.in(r.Row)
	switch {
	case text == c.lastText:
	case strings.ContainsFunc(text, unicode.IsControl):
		r.RejectCell(BadValue, c, "holds a line break or a control character")
		return ""
	case r.sheet.table.Garbled && utf8.RuneCountInString(text) < len(text):
		r.sheet.Refuse("line %d: %s is in neither UTF-8 nor a Western code page: set encoding, as to windows-1251, gbk or shift_jis", r.Line, c)
	default:
		c.lastText, c.lastValue = text, r.Keep(cell.Unprotect(text))
	}
	return c.lastValue
}

// Choice returns what a cell's [cell.Key] stands for. A missing value gives choices[""], if there is one.
func Choice[T any](r *Row, c *Column, choices map[string]T) T {
	text := c.in(r.Row)
	if cell.Missing(text) {
		text = ""
	}
	value, found := choices[text]
	if found {
		return value
	}
	if key := r.sheet.file.keyOf(text); key != "" {
		value, found = choices[key]
	}
	if !found {
		r.RejectCell(BadValue, c, "is none of "+strings.TrimPrefix(strings.Join(slices.Sorted(maps.Keys(choices)), ", "), ", "))
	}
	return value
}

func (o *output) keyOf(text string) string {
	key, found := o.keys[text]
	if !found {
		key = cell.Key(text)
		remember(o.keys, strings.Clone(text), strings.Clone(key))
	}
	return key
}

// Number returns a number that the row must have, in the unit of the column's shape.
func (r *Row) Number(c *Column) float64 {
	value, ok := r.number(c)
	if !ok {
		r.RejectCell(MissingValue, c, "stands for no value")
	}
	return value
}

// Optional returns a number, or nil if it is missing.
func (r *Row) Optional(c *Column) *float64 {
	if value, ok := r.number(c); ok {
		return r.Pointer(value)
	}
	return nil
}

// AnyNumber returns the number in a column that has no field, in whatever unit is stated. A cell without one is no fault.
func (r *Row) AnyNumber(c *Column) (float64, bool) {
	n, ok := c.parseNumber(c.in(r.Row))
	if !ok {
		return 0, false
	}
	value := c.convert(n)
	return value, !math.IsInf(value, 0)
}

// StatedUnit returns the unit that a number's cell states, or else its heading.
func (r *Row) StatedUnit(c *Column) cell.Unit {
	n, _ := c.parseNumber(c.in(r.Row))
	return cmp.Or(n.Unit, c.unit)
}

// NonZero is [Row.Optional] for a column in which 0 also stands for no value, as with bids.
func (r *Row) NonZero(c *Column) *float64 {
	if value, ok := r.number(c); ok && value != 0 {
		return r.Pointer(value)
	}
	return nil
}

// Count returns a whole number, or nil if it is missing.
func (r *Row) Count(c *Column) *int64 {
	value, ok := r.number(c)
	if !ok {
		return nil
	}
	if value != math.Trunc(value) || math.Abs(value) > 1<<53 {
		r.RejectCell(BadNumber, c, "is not a whole number")
	}
	return new(int64(value))
}

// Pointer is a cheap new(value).
func (r *Row) Pointer(value float64) *float64 { return r.sheet.file.pointer(value) }

func (r *Row) number(c *Column) (float64, bool) {
	text := c.in(r.Row)
	if cell.Missing(text) {
		return 0, false
	}
	n, ok := c.parseNumber(text)
	if !ok {
		r.RejectCell(BadNumber, c, "is not a number")
		return 0, false
	}
	if !c.field.Shape.takes(n.Unit) {
		r.RejectCell(BadNumber, c, "is in "+n.Unit.String()+", as "+c.field.Name+" cannot be")
	}
	value := c.convert(n)
	if math.IsInf(value, 0) {
		r.RejectCell(BadNumber, c, "is too large")
	}
	return value, true
}

// Moment returns a date or timestamp that the row must have, as it is written.
func (r *Row) Moment(c *Column) cell.Moment {
	text := c.in(r.Row)
	if cell.Missing(text) {
		r.RejectCell(MissingValue, c, "stands for no value")
		return cell.Moment{}
	}
	m, ok := c.parseMoment(text)
	if !ok {
		r.RejectCell(BadDate, c, "is not a date")
	}
	return m
}

// Date returns a day that the row must have. An instant in UTC falls on its day in the table's zone.
func (r *Row) Date(c *Column) schemas.Date {
	m := r.Moment(c)
	if m.Zone != "" && m.Clock != 0 {
		return r.sheet.StampAt(m).Date
	}
	return m.Date
}

// OptionalDate returns a day, or nil if it is missing.
func (r *Row) OptionalDate(c *Column) *schemas.Date {
	if r.Blank(c) {
		return nil
	}
	return new(r.Date(c))
}

// Tenor returns a tenor that the row must have. A bare number is one only under a heading that gives its unit.
func (r *Row) Tenor(c *Column) schemas.Tenor {
	text, tenors := c.in(r.Row), r.sheet.file.tenors
	if tenor, found := tenors[text]; found {
		return tenor
	}
	tenor, ok := cell.ParseTenor(text)
	if ok {
		remember(tenors, strings.Clone(text), tenor)
		return tenor
	}
	for _, unit := range [...]string{"year", "month", "day"} {
		if !ok && c != nil && strings.Contains(strings.ToLower(c.Heading), unit) {
			tenor, ok = cell.ParseTenor(text + unit)
		}
	}
	switch {
	case ok:
	case cell.IsNumber(text):
		r.RejectCell(BadValue, c, "is not a tenor such as 6M or 5Y: put its unit in the heading, as in tenor_months or tenor_years")
	default:
		r.RejectCell(BadValue, c, "is not a tenor such as 6M or 5Y")
	}
	return tenor
}
