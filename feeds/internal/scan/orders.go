package scan

import (
	"cmp"
	"strings"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/table"
	"github.com/recal/recal/schemas"
)

// orderSet has the bit 1<<order for each order in which a text is a date.
type orderSet uint8

var allOrders = [...]cell.Order{cell.DayFirst, cell.MonthFirst, cell.YearFirst}

// ordersOf returns nothing for a text that needs no order.
func ordersOf(text string) (set orderSet) {
	if m, _ := cell.ParseMoment(text, 0); m.Form&cell.Ordered == 0 {
		return 0
	}
	candidates := allOrders[:2]
	if len(text) >= len("06-01-02") && text[2] == '-' && text[5] == '-' { // No one writes 06/1/2 unasked.
		candidates = allOrders[:]
	}
	for _, order := range candidates {
		if _, ok := cell.ParseMoment(text, order); ok {
			set |= 1 << order
		}
	}
	return set
}

// orderVotes counts a column's dates by the orders that they allow.
type orderVotes [2 << cell.YearFirst]int

// winner returns the order that the most dates allow. There is none if another does as well, or if the dates that
// contradict it are too many to be slips.
func (v *orderVotes) winner() (best cell.Order, mixed bool) {
	// only counts the dates that allow a but not b.
	only := func(a, b cell.Order) (n int) {
		for set, count := range v {
			if set&(1<<a) != 0 && set&(1<<b) == 0 {
				n += count
			}
		}
		return n
	}
	best = allOrders[0]
	for _, order := range allOrders[1:] {
		if only(order, best) > only(best, order) {
			best = order
		}
	}
	tied := false
	for _, other := range allOrders {
		const slipsOneIn = 10
		mixed = mixed || slipsOneIn*only(other, best) > only(best, other)
		tied = tied || other != best && only(best, other) == 0
	}
	if mixed || tied {
		return 0, mixed
	}
	return best, false
}

// countOrders takes a pass over the whole table, for every column of dates at once.
func (s *Sheet) countOrders() {
	s.orders = make([]orderVotes, len(s.columns))
	var dated []*Column
	for _, c := range s.columns {
		if c.field.Shape == Dates {
			dated = append(dated, c)
		}
	}
	sets := map[string]orderSet{}
	lastText, lastSet := make([]string, len(dated)), make([]orderSet, len(dated))
	s.eachRaw(func(row *table.Row) bool {
		for i, c := range dated {
			if text := c.in(row); text != lastText[i] {
				set, found := sets[text]
				if !found {
					set = ordersOf(text)
					remember(sets, strings.Clone(text), set)
				}
				lastText[i], lastSet[i] = text, set
			}
			s.orders[c.Index][lastSet[i]]++
		}
		return true
	})
}

// settleOrder goes by the whole column, then by the table's other dates, and then by habit.
func (c *Column) settleOrder(text string) {
	s := c.sheet
	if c.order = s.file.DateOrder; c.order != 0 {
		return
	}
	if s.orders == nil {
		s.countOrders()
	}
	order, mixed := s.orders[c.Index].winner()
	var all orderVotes
	for _, votes := range s.orders {
		for set, count := range votes {
			all[set] += count
		}
	}
	shared, _ := all.winner()
	habit := s.layout.DateOrder
	if i := strings.IndexAny(text, "./-"); i >= 0 && text[i] == '.' {
		habit = cell.DayFirst
	}
	switch c.order = cmp.Or(order, shared, habit); {
	case mixed:
		s.Refuse("%s has dates with the day first and dates with the month first: mend it, or set date_order to dmy or mdy", c)
	case order != 0: // The column proves it, so nothing is assumed.
	case shared != 0:
		s.Assume("dates such as %s are read %s, as the table's other dates are", quote(text), c.order)
	case habit != 0:
		s.Assume("dates such as %s are read %s, as is usual for them; set date_order if not", quote(text), c.order)
	default:
		s.Refuse("%s has dates such as %s, and none tells the day from the month: set date_order to dmy, mdy or ymd", c, quote(text))
	}
}

// sameEitherWay reads a date such as 01/01/2020, which needs no order.
func sameEitherWay(text string) (cell.Moment, bool) {
	day, ok := cell.ParseMoment(text, cell.DayFirst)
	month, _ := cell.ParseMoment(text, cell.MonthFirst)
	return day, ok && day == month && ordersOf(text)&(1<<cell.YearFirst) == 0
}

func (c *Column) parseMoment(text string) (cell.Moment, bool) {
	if text == c.lastDate {
		return c.lastMoment, true
	}
	m, ok := c.moments[text]
	if !ok {
		if m, ok = c.parseNewMoment(text); !ok {
			return m, false
		}
		if c.moments == nil {
			c.moments = map[string]cell.Moment{}
		}
		remember(c.moments, strings.Clone(text), m)
	}
	c.lastDate, c.lastMoment = text, m
	return m, true
}

func (c *Column) parseNewMoment(text string) (cell.Moment, bool) {
	m, ok := cell.ParseMoment(text, c.order)
	if !ok && c.order == 0 && m.Form&cell.Ordered != 0 && cell.IsDate(text, false) {
		if m, ok = sameEitherWay(text); !ok {
			c.settleOrder(text)
			m, ok = cell.ParseMoment(text, c.order)
		}
	}
	if year, _, _ := m.Date.Civil(); year >= 1980 && year < 2040 {
		m.Form &^= cell.ShortYear // No other century could be meant.
	}
	if fresh := m.Form &^ c.forms; ok && fresh != 0 {
		c.forms |= fresh
		c.reportForm(fresh, text, m.Date)
	}
	return m, ok
}

func (c *Column) reportForm(form cell.Form, text string, date schemas.Date) {
	switch {
	case form&cell.ShortYear != 0:
		c.sheet.Assume("two-digit years are read as 1950 to 2049")
	case form&cell.Serial != 0:
		c.sheet.Assume("%s counts days as spreadsheets do, so that %s is %s", c, text, date)
	case form&cell.Epoch != 0:
		c.sheet.Assume("%s counts from 1970 in UTC, so that %s is on %s", c, text, date)
	}
}
