package scan

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/table"
	"github.com/recal/recal/schemas"
)

// Column is a column of a table. A nil Column is one that the table lacks, and reads as blank.
type Column struct {
	// Index counts from 0. It is -1 for a constant from the mapping.
	Index int
	// Heading is as written, and Key is its [cell.Key].
	Heading, Key string

	sheet    *Sheet
	field    Field // Set once the column is claimed.
	constant string
	unit     cell.Unit
	// scale, unless 0, is the mapping's factor, which replaces unit.
	scale float64
	// unitReason is reported when the assumed unit is first applied.
	unitReason string

	mark    cell.Mark
	order   cell.Order
	forms   cell.Form // Those already reported.
	moments map[string]cell.Moment
	// Cells repeat down a column, so the last that was read as text, and as a date, is kept with its reading.
	lastText, lastValue string
	lastDate            string
	lastMoment          cell.Moment
}

func (c *Column) String() string {
	if c.Heading == "" {
		return "column " + strconv.Itoa(c.Index+1)
	}
	return "column " + quote(c.Heading)
}

// Field returns the name of the field that the column was claimed for.
func (c *Column) Field() string { return c.field.Name }

// Claimed reports whether the layout has given the column a meaning.
func (c *Column) Claimed() bool { return c.field.Name != "" }

func (c *Column) in(row *table.Row) string {
	switch {
	case c == nil:
		return ""
	case c.Index < 0:
		return c.constant
	}
	return row.Cell(c.Index)
}

// Sample returns the column's values in the first rows, less the missing ones.
func (c *Column) Sample() []string {
	if c == nil {
		return nil
	}
	var values []string
	for i := range c.sheet.below {
		if text := c.in(&c.sheet.below[i]); !cell.Missing(text) {
			values = append(values, text)
		}
	}
	return values
}

// Mostly reports whether at least half of the first values pass a test. It is false if there are none.
func (c *Column) Mostly(test func(text string) bool) bool {
	const enough = 40
	values := c.Sample()
	values = values[:min(len(values), enough)]
	total := len(values)
	return total > 0 && 2*len(slices.DeleteFunc(values, test)) <= total
}

// HoldsDates reports whether the values are dates that could not be mistaken for plain numbers.
func (c *Column) HoldsDates() bool {
	return c.Mostly(func(text string) bool { return cell.IsDate(text, false) }) || c.holdsTradingSerials()
}

// holdsTradingSerials reports whether the values, as a spreadsheet's counts of days, run through weeks and skip their
// weekends. No count or price does that by chance.
func (c *Column) holdsTradingSerials() bool {
	const fewestDays, longestBreak = 15, 10
	var days []schemas.Date
	for _, text := range c.Sample() {
		m, ok := cell.ParseMoment(text, 0)
		if !ok || m.Form != cell.Serial || m.Date.Weekday() == time.Saturday || m.Date.Weekday() == time.Sunday {
			return false
		}
		days = append(days, m.Date)
	}
	slices.Sort(days)
	days = slices.Compact(days)
	for i := 1; i < len(days); i++ {
		if days[i]-days[i-1] > longestBreak {
			return false
		}
	}
	return len(days) >= fewestDays
}

// Canonical reports whether the column goes by its field's own name, whose unit is documented.
func (c *Column) Canonical() bool { return c != nil && c.Claimed() && c.Key == cell.Key(c.field.Name) }

// fits reports whether any value has the shape, so that one good row is enough to keep a file.
func (c *Column) fits(shape Shape) bool {
	values := c.Sample()
	switch {
	case len(values) == 0 || shape == Text:
		return true
	case shape == Dates:
		return slices.ContainsFunc(values, func(text string) bool { return cell.IsDate(text, true) })
	}
	return slices.ContainsFunc(values, cell.IsNumber)
}

// UnitKnown reports whether the heading, the mapping or [Column.Assume] has given the unit of bare numbers.
func (c *Column) UnitKnown() bool { return c.unit != cell.Unstated || c.scale != 0 }

// Assume sets the unit of bare numbers unless it is known. If any is read, the unit is reported with the reason,
// which follows "because". With no unit, numbers are taken to be in that of the field's shape.
func (c *Column) Assume(unit cell.Unit, because string) {
	if c != nil && !c.UnitKnown() {
		c.unit, c.unitReason = unit, because
	}
}

// assumedUnit is a unit that fields were read in for one reason.
type assumedUnit struct {
	unit    cell.Unit
	because string
	fields  []string
}

func (c *Column) reportUnit() {
	s := c.sheet
	i := slices.IndexFunc(s.units, func(u assumedUnit) bool { return u.unit == c.unit && u.because == c.unitReason })
	if i < 0 {
		i, s.units = len(s.units), append(s.units, assumedUnit{unit: c.unit, because: c.unitReason})
	}
	s.units[i].fields, c.unitReason = appendNew(s.units[i].fields, c.field.Name), ""
}

func (u assumedUnit) String() string {
	last := len(u.fields) - 1
	if last == 0 {
		return fmt.Sprintf("%s is read in %s, because %s; set scale.%[1]s if not", u.fields[0], u.unit, u.because)
	}
	return fmt.Sprintf("%s and %s are read in %s, because %s; set scale for each if not",
		strings.Join(u.fields[:last], ", "), u.fields[last], u.unit, u.because)
}

// convert returns a number in the unit of the column's shape.
func (c *Column) convert(n cell.Number) float64 {
	unit := n.Unit
	if unit == cell.Unstated {
		if c.scale != 0 {
			return scaled(n, c.scale)
		}
		if unit = c.unit; c.unitReason != "" {
			c.reportUnit()
		}
	}
	if c.field.Shape == BasisPoints && unit != cell.Unstated {
		return n.Float(unit.Exponent() - cell.BasisPoints.Exponent())
	}
	return n.Float(unit.Exponent())
}

// scaled is exact for a power of ten.
func scaled(n cell.Number, scale float64) float64 {
	if power := int(math.Round(math.Log10(math.Abs(scale)))); math.Pow10(power) == scale {
		return n.Float(power)
	}
	return n.Float(0) * scale
}

// quote shows a value in a message, cut short if it is long.
func quote(text string) string {
	const longest = 60
	if len(text) > longest {
		return strconv.Quote(text[:longest]) + "..."
	}
	return strconv.Quote(text)
}
