package dependence

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/recal/recal/internal/fit/equity"
	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/schemas"
)

const (
	// fewestShared is the least number of common returns that gives a correlation. Fewer than soundShared are doubted.
	fewestShared, soundShared = 30, 60
	// MostFirms bounds the size of a correlation matrix.
	MostFirms = 1000
)

// Correlations are those of some firms' asset returns, in the order of their fits. Each pair's is over the returns
// that the two share, so if their dates differ the matrix need not be positive definite.
type Correlations struct {
	Values *mat.SymDense
	// StdErrors allow for fat tails. Shared counts each pair's returns.
	StdErrors, Shared *mat.SymDense

	panel panel
}

// AssetCorrelations estimates the correlations of the asset returns that some fits imply. Each fit must pass
// [GivesReturns]. It tells the book what it assumed, and doubts an overlap that is short.
func AssetCorrelations(ctx context.Context, book *risk.Book, fits []*risk.Fit) (*Correlations, error) {
	if len(fits) < 2 || len(fits) > MostFirms {
		return nil, fmt.Errorf("asset correlations take from 2 to %d firms, not %d", MostFirms, len(fits))
	}
	series, err := seriesOf(ctx, book, fits)
	if err != nil {
		return nil, err
	}
	n := len(fits)
	c := &Correlations{mat.NewSymDense(n, nil), mat.NewSymDense(n, nil), mat.NewSymDense(n, nil), align(series)}
	var x, y []float64
	var shortest overlap
	for i := 0; i < n && ctx.Err() == nil; i++ {
		c.Values.SetSym(i, i, 1)
		for j := range i {
			x, y = c.panel.shared(i, j, x[:0], y[:0])
			shortest = shortest.orShorter(overlap{fits[j].Name, fits[i].Name, len(x)})
			r, stdError := correlate(x, y)
			c.Values.SetSym(i, j, r)
			c.StdErrors.SetSym(i, j, stdError)
			c.Shared.SetSym(i, j, float64(len(x)))
		}
	}
	return c, cmp.Or(ctx.Err(), shortest.judge(book, &c.panel))
}

func seriesOf(ctx context.Context, book *risk.Book, fits []*risk.Fit) (_ []map[equity.Span]float64, err error) {
	runs := make([]schemas.Run, len(fits))
	for i, f := range fits {
		runs[i] = f.Run
	}
	inputs, err := book.Source.Inputs(ctx, runs)
	if err != nil {
		return nil, err
	}
	series := make([]map[equity.Span]float64, len(fits))
	for i, set := range inputs {
		f := fits[i]
		if series[i], err = assetReturns(f, set); cmp.Or(err, ctx.Err()) != nil {
			return nil, fmt.Errorf("the asset returns of %s (%s): %w", f.Name, f.Calibration, cmp.Or(err, ctx.Err()))
		}
	}
	return series, nil
}

// correlate returns the sample correlation r, and the standard error that follows from its influence function,
// xy - r(x² + y²)/2 in standard units.
func correlate(x, y []float64) (r, stdError float64) {
	if len(x) < fewestShared {
		return 0, 0
	}
	meanX, scaleX := stat.PopMeanStdDev(x, nil)
	meanY, scaleY := stat.PopMeanStdDev(y, nil)
	r = min(max(stat.Correlation(x, y, nil), -1), 1)
	var squares float64
	for i := range x {
		u, v := (x[i]-meanX)/scaleX, (y[i]-meanY)/scaleY
		influence := u*v - r*(u*u+v*v)/2
		squares += influence * influence
	}
	return r, math.Sqrt(squares) / float64(len(x))
}

// overlap is the number of returns that two series share.
type overlap struct {
	first, second string
	returns       int
}

func (o overlap) orShorter(other overlap) overlap {
	if o.first == "" || other.returns < o.returns {
		return other
	}
	return o
}

// judge takes the shortest overlap of a panel.
func (o overlap) judge(book *risk.Book, p *panel) error {
	const remedy = "fit them to the same dates, with the same step and a longer window"
	switch {
	case o.returns < fewestShared:
		return fmt.Errorf("%s and %s have returns on %d common dates, and a correlation needs %d; %s",
			o.first, o.second, o.returns, fewestShared, remedy)
	case o.returns < soundShared:
		book.Doubt("%s and %s have returns on only %d common dates; %s", o.first, o.second, o.returns, remedy)
	}
	book.Note("asset correlations are estimated from the returns that the equity fits imply from %s to %s, at least %d for each pair",
		p.spans[0].From, p.spans[len(p.spans)-1].To, o.returns)
	return nil
}

// panel is some series of returns, side by side. Where a series has no return it holds NaN.
type panel struct {
	spans   []equity.Span
	returns [][]float64
}

func align(series []map[equity.Span]float64) panel {
	all := map[equity.Span]float64{}
	for _, returns := range series {
		maps.Copy(all, returns)
	}
	p := panel{spans: slices.SortedFunc(maps.Keys(all), func(a, b equity.Span) int {
		return cmp.Or(cmp.Compare(a.To, b.To), cmp.Compare(a.From, b.From))
	})}
	for _, returns := range series {
		row := make([]float64, len(p.spans))
		for at, span := range p.spans {
			var known bool
			if row[at], known = returns[span]; !known {
				row[at] = math.NaN()
			}
		}
		p.returns = append(p.returns, row)
	}
	return p
}

// shared appends to x and y the returns that two series both have.
func (p *panel) shared(i, j int, x, y []float64) (_, _ []float64) {
	for at, a := range p.returns[i] {
		if b := p.returns[j][at]; !math.IsNaN(a + b) {
			x, y = append(x, a), append(y, b)
		}
	}
	return x, y
}
