package layouts

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

// transitionMatrix has a row for each rating and a column for each state that it may move to. Matrices for several
// horizons may be stacked.
var transitionMatrix = scan.Layout{Name: "transition_matrix", Kind: schemas.KindTransitions, Bind: bindTransitionMatrix}

// matrixShape says what the rows and columns of a matrix stand for.
type matrixShape struct {
	// label is the column of the ratings moved from. Without one, the rows repeat from.
	label *scan.Column
	from  []string
	cells []*scan.Column
	to    []string
	// horizons are those of the stacked matrices, if the header lists them.
	horizons []float64
	horizon  *scan.Column
	// assumed says what the file leaves unlabelled.
	assumed string
}

type matrixRow struct {
	stamp   schemas.Stamp
	line    int
	from    string
	horizon float64
	values  []float64
}

func bindTransitionMatrix(s *scan.Sheet) func() {
	m, ok := labelledMatrix(s)
	if !ok {
		m, ok = matrixWithoutHeader(s)
	}
	if !ok {
		m, ok = unlabelledMatrix(s)
	}
	if !ok {
		s.Lack("ratings down the side and across the top")
		return nil
	}
	s.Claim(m.label, fromField)
	for _, c := range m.cells {
		s.Claim(c, probabilityField)
	}
	s.WantDate(dateField)
	if m.label != nil {
		m.horizon = s.Want(horizonField)
	}
	return func() {
		dateHistory(s)
		if m.assumed != "" {
			s.Assume("%s", m.assumed)
		}
		m.add(s, m.distinct(s, m.read(s)))
	}
}

func (m *matrixShape) read(s *scan.Sheet) (rows []matrixRow) {
	titled, count := horizonIn(captionOf(s)), 0
	for r := range s.Rows() {
		if !slices.ContainsFunc(m.cells, func(c *scan.Column) bool { return !r.Blank(c) }) {
			titled = cmp.Or(horizonIn(strings.Join(r.Cells, " ")), titled)
			continue
		}
		row := matrixRow{stamp: r.Stamp(), line: r.Line, from: stateOf(r.Raw(m.label)), horizon: titled}
		if m.label == nil {
			row.from = m.from[count%len(m.from)]
			if block := count / len(m.from); block < len(m.horizons) {
				row.horizon = m.horizons[block]
			}
		} else if row.from == "" {
			r.RejectCell(scan.BadValue, m.label, "is not a rating")
		}
		if count++; m.horizon != nil {
			row.horizon = horizonAt(r, m.horizon)
		}
		if row.values = m.probabilities(s, r); !r.Failed() {
			rows = append(rows, row)
		}
	}
	if m.label == nil && count != len(m.from)*max(1, len(m.horizons)) {
		s.Refuse("the matrix has no labels and %d rows that can be read, so they cannot be told apart: label its rows and columns", count)
	}
	return rows
}

// horizonAt reads a horizon that is a number of years or a tenor.
func horizonAt(r *scan.Row, c *scan.Column) float64 {
	if tenor, ok := cell.ParseTenor(r.Raw(c)); ok {
		return tenor.Years()
	}
	return r.Number(c)
}

// probabilities reads a row as fractions. Its sum tells its unit, and falls short if withdrawn ratings are left out.
func (m *matrixShape) probabilities(s *scan.Sheet, r *scan.Row) []float64 {
	const leastSum, mostSum, nearlyAll = 0.2, 1.02, 0.98
	values, sum := make([]float64, len(m.cells)), 0.0
	for i, c := range m.cells {
		if value := r.Optional(c); value != nil {
			values[i], sum = *value, sum+*value
		}
	}
	if sum >= 100*leastSum && sum <= 100*mostSum {
		s.Assume("rows that sum to about 100 are read in percent")
		for i := range values {
			values[i] = math.Round(values[i]*1e10) / 1e12 // Dividing alone would leave noise in the last digit.
		}
		sum /= 100
	}
	if sum < leastSum || sum > mostSum || slices.Min(values) < 0 {
		r.Reject(scan.OutOfRange, "the row sums to %.4g, and is not probabilities in percent or as fractions", sum)
	} else if sum < nearlyAll {
		s.Assume("rows that sum to less than 100%% leave out withdrawn ratings, and are kept as they are")
	}
	return values
}

// distinct gives each row a horizon, and drops the rows of a matrix that is repeated, as in another unit.
func (m *matrixShape) distinct(s *scan.Sheet, rows []matrixRow) (kept []matrixRow) {
	type key struct {
		date    schemas.Date
		from    string
		horizon float64
	}
	seen := map[key][]float64{}
	for _, row := range rows {
		if row.horizon == 0 && m.horizon == nil {
			row.horizon = 1
			s.Assume("the horizon is one year; add a column horizon_years if not")
		}
		k := key{row.stamp.Date, row.from, row.horizon}
		switch earlier, found := seen[k]; {
		case !found:
			seen[k], kept = row.values, append(kept, row)
		case slices.EqualFunc(earlier, row.values, func(a, b float64) bool { return math.Abs(a-b) < 1e-4 }):
			s.Assume("the matrix is given twice, and is read once")
		default:
			s.Refuse("line %d starts another matrix for the same horizon: add a column horizon_years, or split the file", row.line)
		}
	}
	return kept
}

// add adds the transitions. With several horizons, the column for default is a table of default rates too.
func (m *matrixShape) add(s *scan.Sheet, rows []matrixRow) {
	several := slices.ContainsFunc(rows, func(row matrixRow) bool { return row.horizon != rows[0].horizon })
	for _, row := range rows {
		s.At(row.line, func(r *scan.Row) {
			for i, to := range m.to {
				r.AddTransition(schemas.Transition{Stamp: row.stamp, From: row.from, To: to, HorizonYears: row.horizon, Probability: row.values[i]})
			}
			if i := slices.Index(m.to, defaultState); several && i >= 0 && isRating(row.from) {
				s.Assume("the column for default is also read as cumulative default rates")
				row.stamp.Entity = row.from
				r.AddDefaultRate(schemas.DefaultRate{Stamp: row.stamp, HorizonYears: row.horizon, Rate: row.values[i]})
			}
		})
	}
}
