package feeds

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

// Shape is what a column of a [Table] holds.
type Shape uint8

// The shapes.
const (
	Text Shape = iota
	// Name is text in which NA or NONE is a ticker, and no missing value.
	Name
	Date
	// Number takes no unit.
	Number
	// Amount is money or a count. A heading or a suffix may put it in thousands or millions.
	Amount
	// Fraction may be written in percent or basis points, if the heading or the cell says so.
	Fraction
)

var scanShapes = map[Shape]scan.Shape{Text: scan.Text, Name: scan.Text, Date: scan.Dates, Number: scan.Plain, Amount: scan.Amount, Fraction: scan.Fraction}

// Column describes a column to look for.
type Column struct {
	// Name is the column's first heading. Headings are its others, matched without regard to case, spaces or punctuation.
	Name     string
	Headings []string
	Shape    Shape
	// Required columns must be there, and filled in every row.
	Required bool
}

// Table is a small table that is not market data, such as a portfolio.
type Table struct {
	// Found has the names of the columns that were asked for and are there.
	Found []string
	// Others has the headings of the columns that were not asked for, in the file's order. Their cells are
	// among a row's Texts, and among its Numbers too if they are numbers.
	Others []string
	Rows   []Row
	// Assumptions are the facts that the file does not state, such as the order of its dates.
	Assumptions []string
}

// Row holds the cells that are not blank, by the name of their column or the heading of another one.
type Row struct {
	Line    int
	Texts   map[string]string
	Numbers map[string]float64
	Dates   map[string]schemas.Date
	// Units has the size of the unit, such as 0.01 for percent, in which a number of another column is said to be written.
	Units map[string]float64
}

// ParseHeading returns what all spellings of a heading share, and the size of the unit that it states, or 0.
func ParseHeading(heading string) (key string, unit float64) {
	key, stated := cell.Heading(heading)
	return key, sizeOf(stated)
}

func sizeOf(unit cell.Unit) float64 {
	if unit == cell.Unstated {
		return 0
	}
	return math.Pow10(unit.Exponent())
}

// ReadTable reads a table of the given columns from a file in any format that [Read] takes. Unlike Read it accepts the
// table only whole: the error lists the rows that cannot be read.
func ReadTable(ctx context.Context, path string, columns []Column, mapping Mapping) (*Table, error) {
	settings, err := mapping.settings()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	t := new(Table)
	layout := &scan.Layout{Name: "table", Bind: func(s *scan.Sheet) func() { return t.bind(s, columns) }}
	settings.Name, settings.Layouts, settings.General = path, []*scan.Layout{layout}, true
	var faults []error
	source, err := scan.ReadFile(ctx, path, settings, func(_ schemas.Records, rejects []schemas.Reject) error {
		for _, reject := range rejects {
			faults = append(faults, fmt.Errorf("%s: line %d: %s", path, *reject.Line, reject.Detail))
		}
		return nil
	})
	const mostShown = 10
	switch {
	case err != nil:
		return nil, err
	case len(faults) > mostShown:
		return nil, errors.Join(append(faults[:mostShown], fmt.Errorf("and %d more rows", len(faults)-mostShown))...)
	case len(faults) > 0:
		return nil, errors.Join(faults...)
	case source.Error != "":
		return nil, fmt.Errorf("%s: %s", path, source.Error)
	}
	t.Assumptions = source.Assumptions
	return t, nil
}

// boundColumn is a column that the file has.
type boundColumn struct {
	Column
	at *scan.Column
}

func (t *Table) bind(s *scan.Sheet, columns []Column) (read func()) {
	var bound []boundColumn
	for _, c := range columns {
		find := s.Want
		if c.Required {
			find = s.Need
		}
		if at := find(scan.NewField(c.Name, scanShapes[c.Shape], c.Headings...)); at != nil {
			bound = append(bound, boundColumn{c, at})
		}
	}
	others := slices.DeleteFunc(slices.Clone(s.Columns()), func(c *scan.Column) bool { return c.Claimed() || len(c.Sample()) == 0 })
	if len(bound) == 0 && len(slices.DeleteFunc(slices.Clone(others), func(c *scan.Column) bool { return c.Heading == "" })) < 2 {
		s.Lack("a row of headings")
	}
	return func() {
		if t.Rows != nil {
			s.Refuse("it holds more than one such table; save the one that is meant on its own")
			return
		}
		for _, c := range bound {
			t.Found = append(t.Found, c.Name)
		}
		for _, c := range others {
			if c.Heading != "" && slices.Contains(slices.Concat(t.Found, t.Others), c.Heading) {
				s.Refuse("two columns are headed %q", c.Heading)
			}
			t.Others = append(t.Others, c.Heading)
		}
		for r := range s.Rows() {
			t.Rows = append(t.Rows, readRow(r, bound, others))
			r.Accept()
		}
	}
}

func readRow(r *scan.Row, columns []boundColumn, others []*scan.Column) Row {
	row := Row{
		Line: r.Line, Texts: map[string]string{}, Numbers: map[string]float64{}, Dates: map[string]schemas.Date{}, Units: map[string]float64{},
	}
	for _, c := range columns {
		switch {
		case (c.Shape == Name || c.Required && c.Shape == Text) && r.Raw(c.at) != "":
			row.Texts[c.Name] = r.Name(c.at)
		case r.Blank(c.at):
			if c.Required {
				r.RejectCell(scan.MissingValue, c.at, "stands for no value")
			}
		case c.Shape == Text:
			row.Texts[c.Name] = r.Text(c.at)
		case c.Shape == Date:
			row.Dates[c.Name] = r.Date(c.at)
		default:
			row.Numbers[c.Name] = r.Number(c.at)
		}
	}
	for _, c := range others {
		if !r.Blank(c) {
			row.Texts[c.Heading] = r.Keep(r.Raw(c))
		}
		if value, ok := r.AnyNumber(c); ok {
			row.Numbers[c.Heading] = value
			if unit := sizeOf(r.StatedUnit(c)); unit != 0 {
				row.Units[c.Heading] = unit
			}
		}
	}
	return row
}
