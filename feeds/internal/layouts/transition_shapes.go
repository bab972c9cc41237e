package layouts

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/recal/recal/feeds/internal/scan"
)

// leastStates is the fewest ratings that are taken for a matrix.
const leastStates = 3

// labelledMatrix finds ratings both down the side and across the top.
func labelledMatrix(s *scan.Sheet) (m matrixShape, ok bool) {
	for _, c := range s.Columns() {
		if state := stateOf(c.Heading); state != "" && m.label != nil {
			m.cells, m.to = append(m.cells, c), append(m.to, state)
		} else if m.label == nil && c.Mostly(isRating) {
			m.label = c
		}
	}
	// A matrix on its side has its ratings' columns sum to one, and default among its rows alone.
	return m, len(m.to) >= leastStates && (slices.Contains(m.to, defaultState) ||
		!slices.ContainsFunc(m.label.Sample(), func(text string) bool { return stateOf(text) == defaultState }))
}

// matrixWithoutHeader finds ratings down the side alone. The columns are then in the same order.
func matrixWithoutHeader(s *scan.Sheet) (m matrixShape, ok bool) {
	if m.label = s.Columns()[0]; !isRating(m.label.Heading) {
		return m, false
	}
	rows := [][]string{headingsOf(s)}
	m.from = []string{stateOf(m.label.Heading)}
	for _, row := range s.Below() {
		state := stateOf(row.Cell(0))
		if state == "" || state == m.from[0] {
			break
		}
		rows, m.from = append(rows, row.Cells), append(m.from, state)
	}
	if !m.inferColumns(s, numbersOf(rows, 1), 1) {
		return m, false
	}
	s.NoHeader()
	m.assumed = "the columns have no labels, and are taken as " + strings.Join(m.to, ", ") + ", because the diagonal fits"
	return m, true
}

// unlabelledMatrix finds a matrix of the seven letter grades. Its header, if any, numbers the states, or lists the
// numbers of rows, columns and matrices and then the horizons.
func unlabelledMatrix(s *scan.Sheet) (m matrixShape, ok bool) {
	headings := headingsOf(s)
	var rows [][]string
	for _, row := range s.Below() {
		rows = append(rows, row.Cells)
	}
	first, sized := 0, len(rows) > 0 && s.Columns()[0].Key == "fromstates"
	headless := !sized && !numbersStates(headings)
	switch {
	case sized:
		if sizes := numbersOf(rows[:1], 0)[0]; len(sizes) > 3 {
			m.horizons = sizes[3:]
		}
		rows = rows[1:]
	case headless:
		rows = append([][]string{headings}, rows...)
	case headings[0] == "":
		first = 1 // The index that pandas saves.
	}
	m.from = letterGrades
	if !sized && len(rows) == len(letterGrades)+1 {
		m.from = append(slices.Clone(letterGrades), defaultState)
	}
	if len(rows) < len(m.from) || !sized && len(rows) != len(m.from) {
		return m, false
	}
	grid := numbersOf(rows[:len(m.from)], first)
	if !m.inferColumns(s, grid, first) || !riskRises(grid[:len(letterGrades)]) {
		return m, false
	}
	if sized {
		s.SkipRows(1)
	} else if headless {
		s.NoHeader()
	}
	m.assumed = "the matrix has no labels, and its states are taken as " + strings.Join(m.to, ", ") +
		", because the diagonal fits and default grows likelier down the rows"
	return m, true
}

// inferColumns takes the columns for the ratings of the rows, then default, then withdrawal. The proof is that in
// each row the likeliest rating is its own.
func (m *matrixShape) inferColumns(s *scan.Sheet, grid [][]float64, first int) bool {
	ratings := slices.DeleteFunc(slices.Clone(m.from), func(state string) bool { return !isRating(state) })
	width := len(grid[0])
	if len(ratings) < leastStates || width <= len(ratings) || width > len(ratings)+2 || first+width > len(s.Columns()) {
		return false
	}
	for i, row := range grid {
		if len(row) != width || i < len(ratings) && (row[i] <= 0 || row[i] < slices.Max(row[:len(ratings)])) {
			return false
		}
	}
	m.cells, m.to = s.Columns()[first:first+width], append(ratings, defaultState, unratedState)[:width]
	return true
}

// riskRises reports whether the chance of default never falls from one letter grade to the next.
func riskRises(grid [][]float64) bool {
	d := len(letterGrades)
	return grid[d-1][d] > grid[0][d] && slices.IsSortedFunc(grid, func(a, b []float64) int { return cmp.Compare(a[d], b[d]) })
}

func headingsOf(s *scan.Sheet) []string {
	headings := make([]string, len(s.Columns()))
	for i, c := range s.Columns() {
		headings[i] = c.Heading
	}
	return headings
}

// numbersStates reports whether headings count upwards, as 0, 1, 2 or V1, V2, V3 do.
func numbersStates(headings []string) bool {
	if len(headings) < leastStates {
		return false
	}
	a, errA := strconv.Atoi(strings.TrimLeft(headings[1], "VX"))
	b, errB := strconv.Atoi(strings.TrimLeft(headings[2], "VX"))
	return errA == nil && errB == nil && b == a+1
}

// numbersOf reads each row from a column on, as far as its numbers go.
func numbersOf(rows [][]string, first int) [][]float64 {
	grid := make([][]float64, len(rows))
	for i, row := range rows {
		for _, text := range row[min(first, len(row)):] {
			value, ok := roughValue(text)
			if !ok {
				break
			}
			grid[i] = append(grid[i], value)
		}
	}
	return grid
}
