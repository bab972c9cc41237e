package scan

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/table"
)

// markVotes is the lead of the numbers that need a decimal point over those that need a comma.
type markVotes int

func (v *markVotes) add(text string) {
	switch mark, _ := cell.MarkOf(text); mark {
	case cell.Point:
		*v++
	case cell.Comma:
		*v--
	}
}

func (v markVotes) winner() cell.Mark {
	switch {
	case v > 0:
		return cell.Point
	case v < 0:
		return cell.Comma
	}
	return 0
}

// parseNumber settles the column's decimal mark at the first number that has a point or a comma.
func (c *Column) parseNumber(text string) (cell.Number, bool) {
	if c.sheet.table.Separator == 0 {
		if n, ok := cell.ParsePlain(text, cell.Point); ok {
			return n, true
		}
	}
	if c.mark == 0 {
		mark, doubtful := cell.MarkOf(text)
		if mark == 0 && !doubtful {
			return cell.ParseNumber(text, cell.Point)
		}
		c.settleMark(text, mark)
	}
	return cell.ParseNumber(text, c.mark)
}

// settleMark goes by the column's sample, then by the number at hand, and then by the whole table.
func (c *Column) settleMark(text string, own cell.Mark) {
	s := c.sheet
	var votes markVotes
	for _, value := range c.Sample() {
		votes.add(value)
	}
	if c.mark = cmp.Or(s.file.Mark, votes.winner()); c.mark == 0 {
		c.mark = s.tableMark(own)
	}
	switch {
	case c.mark == cell.Comma && s.file.Mark == 0:
		s.Assume("the decimal mark is a comma")
	case c.mark == 0:
		c.mark = cell.Point
		s.Refuse("%s has %s, and nothing in the file tells whether that has a decimal mark or a digit group: set decimal_mark", c, quote(text))
	}
}

// tableMark settles the mark from all columns, reading on past the sample if the number at hand is in doubt too.
func (s *Sheet) tableMark(own cell.Mark) cell.Mark {
	var votes markVotes
	count := func(row *table.Row) bool {
		for _, text := range row.Cells {
			votes.add(text)
		}
		return votes == 0
	}
	for i := 0; s.mark == 0 && i < len(s.below); i++ {
		count(&s.below[i])
	}
	if s.mark = cmp.Or(s.mark, votes.winner(), own); s.mark == 0 {
		s.eachRaw(count)
		s.mark = votes.winner()
	}
	if separator := s.table.Separator; s.mark == 0 && (separator == ',' || separator == 0) {
		s.mark = cell.Point
		s.Assume("the decimal mark is a point, though no number shows it; set decimal_mark if not")
	}
	return s.mark
}

// Number reads a number from outside the columns, such as a price in a title.
func (s *Sheet) Number(text string) (float64, bool) {
	own, _ := cell.MarkOf(text)
	n, ok := cell.ParseNumber(text, cmp.Or(own, s.file.Mark, s.tableMark(own), cell.Point))
	return n.Float(n.Unit.Exponent()), ok
}

// Sizes are the absolute values of some numbers, in ascending order.
type Sizes []float64

// Quantile returns the size that a share of the others lie below, or 0 if there are none.
func (s Sizes) Quantile(share float64) float64 {
	if len(s) == 0 {
		return 0
	}
	return s[min(len(s)-1, int(share*float64(len(s))))]
}

// Sizes takes a pass over the whole table for the evidence of a unit: the numbers, as written, that are not 0 and
// state no unit themselves, in those columns whose unit is not known. A long table is thinned evenly.
func (s *Sheet) Sizes(columns ...*Column) Sizes {
	const most = 1 << 14
	columns = slices.DeleteFunc(slices.Clone(columns), func(c *Column) bool { return c == nil || c.UnitKnown() })
	if len(columns) == 0 {
		return nil
	}
	var sizes Sizes
	rows, stride := 0, 1
	s.eachRaw(func(row *table.Row) bool {
		if rows++; rows%stride != 0 || s.fault(row) != "" || strings.EqualFold(row.Cell(0), "total") {
			return true
		}
		for _, c := range columns {
			if n, ok := c.parseNumber(c.in(row)); ok && n.Unit == cell.Unstated && n.Float(0) != 0 {
				sizes = append(sizes, math.Abs(n.Float(0)))
			}
		}
		if len(sizes) >= most {
			for i := range len(sizes) / 2 {
				sizes[i] = sizes[2*i]
			}
			sizes, stride = sizes[:len(sizes)/2], 2*stride
		}
		return true
	})
	slices.Sort(sizes)
	return sizes
}
