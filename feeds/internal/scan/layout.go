// Package scan finds which layout a table is in and runs it. It does what all layouts share: it matches columns,
// settles date orders, decimal marks and units, stamps and validates records, and accounts for every row.
package scan

import (
	"slices"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/table"
	"github.com/recal/recal/schemas"
)

// Layout is one way of laying out market data in a table.
type Layout struct {
	Name string
	// Kind is the main kind of record that the layout gives.
	Kind schemas.Kind
	// Zone is where the vendor's dates end, if that is always the same.
	Zone schemas.Zone
	// DateOrder is the vendor's habit. It applies only where a file's own dates leave the order open.
	DateOrder cell.Order
	// Native layouts come before all others for a table that has only their columns, under their fields' own names.
	Native bool
	// Sheets is set for a layout of workbooks that give each field a sheet, named for it, with dates down the side and
	// an entity over each column. It chooses among their names, and Bind sees them as columns beside entity and date.
	Sheets func(names []string) []string
	// Bind looks for the layout's columns, and returns the function that reads the rows. The table is in this layout
	// unless Bind finds something lacking. It is tried on many tables and header rows, so it looks only at the sample.
	Bind func(s *Sheet) (read func())
}

// Shape is what a column holds, and for numbers the unit in which they are returned.
type Shape uint8

// The shapes.
const (
	Text Shape = iota
	Dates
	// Plain numbers, such as prices, take no unit.
	Plain
	// Amount is a sum of money or a count, which may be written in thousands or millions.
	Amount
	// Fraction and BasisPoints may each be written as a fraction, in percent or in basis points.
	Fraction
	BasisPoints
)

// takes reports whether numbers of the shape can be written in a unit.
func (s Shape) takes(unit cell.Unit) bool {
	switch unit {
	case cell.Unstated, cell.Ones:
		return true
	case cell.Percent, cell.BasisPoints:
		return s == Fraction || s == BasisPoints
	}
	return s == Amount
}

// Field is a meaning that a column may have.
type Field struct {
	// Name is the field's name in a mapping, and its first heading.
	Name  string
	Shape Shape
	keys  []string
}

// NewField returns a field with its further headings, the best first. They are matched by [cell.Key].
func NewField(name string, shape Shape, headings ...string) Field {
	return Field{Name: name, Shape: shape}.Headed(append([]string{name}, headings...)...)
}

// Headed returns the field under these headings alone, for a layout that only a vendor's own headings tell apart.
func (f Field) Headed(headings ...string) Field {
	f.keys = nil
	for _, heading := range headings {
		f.keys = append(f.keys, cell.Key(heading))
	}
	return f
}

// Matches reports whether text is one of the field's headings.
func (f Field) Matches(text string) bool { return slices.Contains(f.keys, cell.Key(text)) }

// Or returns the field with more headings, which are preferred to those it has.
func (f Field) Or(headings ...string) Field {
	preferred := f.Headed(headings...)
	preferred.keys = append(preferred.keys, f.keys...)
	return preferred
}

// Settings are what the user says about a file. The zero value leaves everything to the file.
type Settings struct {
	table.Options
	// Name is what the file is called in reports.
	Name string
	// Entity names the entity of a file that has none, or renames its only one.
	Entity string
	// AsOf dates a file that has no date.
	AsOf *cell.Moment
	// Layouts are the candidates, in order of precedence. Narrowed is set if the user named their kind, and
	// Forced if the user named the one layout.
	Layouts          []*Layout
	Narrowed, Forced bool
	// General says that the table is not market data, so that no mapping under sources applies to it.
	General bool

	Sheet      string
	HeaderLine int
	NoHeader   bool
	Transpose  bool
	// Wide maps the fields of a table with a column for each entity to their sheets.
	Wide map[string]string
	// Columns, Scale and Constants are keyed by field name.
	Columns   map[string]string
	Scale     map[string]float64
	Constants map[string]string
	Ignore    []string

	Zone      schemas.Zone
	DateOrder cell.Order
	Mark      cell.Mark
}

// The reasons for which a row is rejected.
const (
	MalformedRow schemas.Reason = "malformed_row"
	MissingValue schemas.Reason = "missing_value"
	BadNumber    schemas.Reason = "bad_number"
	BadDate      schemas.Reason = "bad_date"
	BadValue     schemas.Reason = "bad_value"
	OutOfRange   schemas.Reason = "out_of_range"
	Duplicate    schemas.Reason = "duplicate"
	NonStandard  schemas.Reason = "non_standard_contract"
	BadCurve     schemas.Reason = "bad_curve"
)
