package portfolio

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/internal/num/loadings"
	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/internal/risk/dependence"
)

// matrixFile is a table with names down its first column and across its headings. One triangle of it may be blank.
type matrixFile struct {
	*file
	rows     map[string]feeds.Row
	headings map[string]string
}

// readMatrix returns the correlations of some names, which must be positive definite. The file may hold more names.
func readMatrix(ctx context.Context, book *risk.Book, path string, names []string) (*mat.SymDense, error) {
	if len(names) > dependence.MostFirms {
		return nil, fmt.Errorf("correlations: a matrix takes at most %d names; give loadings in the portfolio's file", dependence.MostFirms)
	}
	m, err := openMatrix(ctx, book, path)
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		if _, ok := m.rows[name]; !ok || m.headings[name] == "" {
			m.faults = append(m.faults, fmt.Errorf("%s: it needs a row and a column for %s", path, name))
		}
	}
	if err := m.err(); err != nil {
		return nil, err
	}
	matrix := mat.NewSymDense(len(names), nil)
	for i, name := range names {
		for j, other := range names[:i+1] {
			matrix.SetSym(i, j, m.correlation(name, other))
		}
	}
	if err := m.err(); err != nil {
		return nil, err
	}
	if _, err := loadings.Exact(matrix, names); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return matrix, nil
}

func openMatrix(ctx context.Context, book *risk.Book, path string) (*matrixFile, error) {
	f, err := openFile(ctx, book, path, []feeds.Column{entityColumn}, risk.EveryHeading)
	if err != nil {
		return nil, err
	}
	m := &matrixFile{f, map[string]feeds.Row{}, map[string]string{}}
	all := slices.Concat(f.Found, f.Others)
	for _, heading := range all[1:] {
		m.headings[book.Entity(heading)] = heading
	}
	for _, row := range f.Rows {
		name := book.Entity(row.Texts[all[0]])
		if earlier, ok := m.rows[name]; ok {
			f.fault(row, name, fmt.Errorf("it has a row on line %d too", earlier.Line))
		}
		m.rows[name] = row
	}
	return m, nil
}

func (m *matrixFile) correlation(name, other string) float64 {
	const rounding = 1e-6
	row, allowed := m.rows[name], span{-1, 1, true}
	value := m.number(row, m.headings[other], allowed)
	if name == other {
		if value != nil && *value < 1-rounding {
			m.fault(row, other, fmt.Errorf("the diagonal holds %g; give correlations, not covariances", *value))
		}
		return 1
	}
	switch mirror := m.number(m.rows[other], m.headings[name], allowed); {
	case value == nil && mirror == nil:
		m.fault(row, other, errors.New("there is no correlation on either side of the diagonal"))
		return 0
	case value == nil:
		return *mirror
	case mirror != nil && math.Abs(*value-*mirror) > rounding:
		m.fault(row, other, fmt.Errorf("it is %g here and %g on line %d, so the matrix is not symmetric", *value, *mirror, m.rows[other].Line))
	}
	return *value
}
