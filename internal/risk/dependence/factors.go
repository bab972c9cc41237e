package dependence

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/recal/recal/internal/num/loadings"
	"github.com/recal/recal/internal/risk"
)

// MostFactors bounds the factors that are fitted to a matrix.
const MostFactors = 20

// Factors returns the loadings, with a row for each firm, that come nearest to some correlations. It tells the book
// how near that is.
func Factors(book *risk.Book, correlations *mat.SymDense, firms []string, factors int) (*mat.Dense, error) {
	const poor = 0.1
	if factors >= len(firms) {
		return nil, fmt.Errorf("factors: there must be fewer than the %d firms", len(firms))
	}
	found, err := loadings.Fit(correlations, factors)
	if err != nil {
		return nil, err
	}
	misfit, widest := loadings.Misfit(correlations, found)
	words := fmt.Sprintf("the %d-factor model misses the asset correlations by %.3f as a root mean square, and by %.2f for %s and %s",
		factors, misfit, math.Abs(widest.Size), firms[widest.First], firms[widest.Second])
	if misfit > poor {
		book.Doubt("%s; raise factors", words)
	} else {
		book.Note("%s", words)
	}
	return found, nil
}

// loadingErrors returns the standard errors of some loadings on their own axes. It is the jackknife, which leaves out
// one stretch of dates at a time.
func (c *Correlations) loadingErrors(found *mat.Dense) *mat.Dense {
	const stretches = 10
	var refits [stretches]*mat.Dense
	for k := range refits {
		refits[k] = loadings.Refit(c.without(k, stretches), found)
	}
	var stdErrors mat.Dense
	stdErrors.Apply(func(i, j int, _ float64) float64 {
		var values [stretches]float64
		for k, refit := range refits {
			values[k] = refit.At(i, j)
		}
		return math.Sqrt(stretches-1) * stat.PopStdDev(values[:], nil)
	}, found)
	return &stdErrors
}

// without returns the correlations without one of so many equal stretches of each pair's returns.
func (c *Correlations) without(stretch, of int) *mat.SymDense {
	values := mat.NewSymDense(len(c.panel.returns), nil)
	var x, y []float64
	for i := range c.panel.returns {
		values.SetSym(i, i, 1)
		for j := range i {
			x, y = c.panel.shared(i, j, x[:0], y[:0])
			from, end := stretch*len(x)/of, (stretch+1)*len(x)/of
			values.SetSym(i, j, stat.Correlation(append(x[:from], x[end:]...), append(y[:from], y[end:]...), nil))
		}
	}
	return values
}
