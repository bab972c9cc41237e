package table

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/recal/recal/feeds/internal/cell"
)

// Transpose swaps rows and columns, leaving out the title rows and footnotes, which fill one cell at most. The line of
// a row is then the number of its column.
func (t *Table) Transpose() (*Table, error) {
	var rows, titles []Row
	width := 0
	tooLarge := func() bool { return len(rows) > maxColumns || len(rows)*width > maxMemoryCells }
	err := t.Each(func(row *Row) bool {
		if row.Filled() > 1 {
			rows, width = append(rows, row.Clone()), max(width, len(row.Cells))
		} else if len(rows) == 0 && len(titles) < maxColumns {
			titles = append(titles, row.Clone())
		}
		return !tooLarge()
	})
	if err != nil {
		return nil, err
	}
	if tooLarge() {
		return nil, fmt.Errorf("once transposed, %w", errTooManyColumns)
	}
	columns := make([]Row, width)
	for i := range columns {
		columns[i] = Row{Line: i + 1, Cells: make([]string, len(rows))}
		for j := range rows {
			columns[i].Cells[j] = rows[j].Cell(i)
		}
	}
	if last := width - 1; last > 0 && isPeriod(&columns[0]) && isLabels(&columns[last]) {
		columns = slices.Concat(columns[last:], columns[:last]) // The labels are on the right.
	}
	return &Table{Member: t.Member, Sheet: t.Sheet, Separator: t.Separator, Transposed: true, Titles: titles, Garbled: t.Garbled,
		Assumptions: slices.Clone(t.Assumptions), rows: stored(columns)}, nil
}

func isPeriod(column *Row) bool {
	return cell.IsDate(column.Cell(0), false) && slices.ContainsFunc(column.Cells[1:], cell.IsNumber)
}

func isLabels(column *Row) bool {
	return !cell.IsDate(column.Cell(0), true) && !slices.ContainsFunc(column.Cells[1:], func(text string) bool { return cell.Missing(text) || cell.IsNumber(text) })
}

// NumberColumns puts a header of column numbers, from 1, above a table that has none.
func (t *Table) NumberColumns() {
	rows := t.rows
	t.rows = func(yield func(*Row) bool) error {
		var header Row
		return rows(func(row *Row) bool {
			if header.Cells == nil && row.Filled() > 0 {
				for i := range row.Cells {
					header.Cells = append(header.Cells, strconv.Itoa(i+1))
				}
				if !yield(&header) {
					return false
				}
			}
			return yield(row)
		})
	}
}

// Wide is a table of one field, with dates down one column and an entity at the head of each other one.
type Wide struct {
	Field string
	Table *Table
}

// Melt joins wide tables into a long one, with the columns entity, date and each field. A header is on headerLine, or
// if that is 0 on the first line that fills two cells. Columns whose headings are skipped are left out.
func Melt(parts []Wide, headerLine int, skip func(heading string) bool) (*Table, error) {
	m := melter{headerLine: headerLine, skip: skip, rows: []Row{{Cells: []string{"entity", "date"}}}, rowOf: map[meltKey]int{}}
	for _, part := range parts {
		m.rows[0].Cells = append(m.rows[0].Cells, part.Field)
	}
	for i, part := range parts {
		if err := m.add(part.Table, 2+i); err != nil {
			return nil, err
		}
	}
	long := *parts[0].Table
	long.rows = stored(m.rows)
	return &long, nil
}

type melter struct {
	headerLine int
	skip       func(heading string) bool
	rows       []Row
	rowOf      map[meltKey]int
}

// meltKey is an entity and a date, however a sheet spells them. A date with several readings stays text.
type meltKey struct {
	entity, text string
	moment       cell.Moment
}

func dateKey(text string) meltKey {
	var readings []cell.Moment
	for _, order := range []cell.Order{cell.DayFirst, cell.MonthFirst, cell.YearFirst} {
		if m, ok := cell.ParseMoment(text, order); ok {
			m.Form = 0
			readings = append(readings, m)
		}
	}
	if readings = slices.Compact(readings); len(readings) != 1 {
		return meltKey{text: text}
	}
	return meltKey{moment: readings[0]}
}

// DateColumn finds the dates of a wide table from its headings and its first row, or returns -1.
func DateColumn(headings []string, first *Row) int {
	if at := slices.IndexFunc(headings, func(heading string) bool { return cell.Key(heading) == "date" }); at >= 0 {
		return at
	}
	if at := slices.IndexFunc(first.Cells, func(text string) bool { return text != "" }); at >= 0 && cell.IsDate(first.Cells[at], true) {
		return at
	}
	return -1
}

func (m *melter) add(wide *Table, field int) error {
	var entities []string
	dates := -1
	full := func() bool { return len(m.rows)*len(m.rows[0].Cells) > maxMemoryCells }
	err := wide.Each(func(row *Row) bool {
		switch {
		case entities == nil:
			if row.Line >= m.headerLine && row.Filled() > 1 {
				entities = slices.Clone(row.Cells)
			}
		case row.Fault != "":
			m.rows = append(m.rows, row.Clone())
		case wide.Separator != 0 && len(row.Cells) != len(entities):
			fault := fmt.Sprintf("the row has %d cells and the header %d", len(row.Cells), len(entities))
			m.rows = append(m.rows, Row{Line: row.Line, Fault: fault})
		default:
			if dates < 0 {
				dates = max(DateColumn(entities, row), 0)
			}
			m.spread(row, entities, dates, field)
		}
		return !full()
	})
	if full() {
		return errors.New("the wide table is too large to reshape: split it by date")
	}
	return err
}

func (m *melter) spread(row *Row, entities []string, dates, field int) {
	key := dateKey(row.Cell(dates))
	for i := range entities {
		if i == dates || entities[i] == "" || m.skip(entities[i]) || cell.Missing(row.Cell(i)) {
			continue
		}
		key.entity = strings.ToUpper(entities[i])
		at, found := m.rowOf[key]
		if !found || m.rows[at].Cells[field] != "" {
			at, m.rowOf[key] = len(m.rows), len(m.rows)
			m.rows = append(m.rows, Row{Line: row.Line, Cells: make([]string, len(m.rows[0].Cells))})
			m.rows[at].Cells[0], m.rows[at].Cells[1] = entities[i], row.Cell(dates)
		}
		m.rows[at].Cells[field] = row.Cell(i)
	}
}
