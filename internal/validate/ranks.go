package validate

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/recal/recal/internal/num/valid"
)

// ranks numbers values from 1 up, and gives equal ones the mean of their places.
func ranks(values []float64) []float64 {
	order := make([]int, len(values))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(values[a], values[b]) })
	ranked := make([]float64, len(values))
	for from, to := 0, 0; from < len(order); from = to {
		for to = from + 1; to < len(order) && values[order[to]] == values[order[from]]; {
			to++
		}
		for _, i := range order[from:to] {
			ranked[i] = float64(from+1+to) / 2
		}
	}
	return ranked
}

// spearman is the correlation of the ranks. It is NaN if either side never varies.
func spearman(x, y []float64) float64 { return stat.Correlation(ranks(x), ranks(y), nil) }

// auc is the chance that a positive scores above a negative, with a tie as a half: the statistic of Mann and Whitney.
// It is NaN without both.
func auc(positives, negatives []float64) float64 {
	m, n, sum := float64(len(positives)), float64(len(negatives)), 0.0
	for _, rank := range ranks(slices.Concat(positives, negatives))[:len(positives)] {
		sum += rank
	}
	return (sum - m*(m+1)/2) / (m * n)
}

// median sorts the values, of which there must be some.
func median(values []float64) float64 {
	slices.Sort(values)
	return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
}

// known is nil for what is not a number.
func known(x float64) *float64 {
	if !valid.Finite(x) {
		return nil
	}
	return &x
}
