package loadings

import (
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func correlationsOf(loadings mat.Matrix) *mat.SymDense {
	var correlations mat.SymDense
	correlations.SymOuterK(1, loadings)
	for i := range correlations.SymmetricDim() {
		correlations.SetSym(i, i, 1)
	}
	return &correlations
}

func TestFitGivesBackTheLoadingsOfAFactorModel(t *testing.T) {
	for _, want := range []*mat.Dense{
		mat.NewDense(4, 1, []float64{0.9, 0.5, -0.3, 0.7}),
		mat.NewDense(2, 1, []float64{0.6, 0.6}),
		mat.NewDense(3, 1, nil),
		mat.NewDense(6, 2, []float64{0.8, -0.3, 0.8, -0.3, 0.8, -0.3, 0.6, 0.4, 0.6, 0.4, 0.6, 0.4}),
	} {
		_, factors := want.Dims()
		if got, err := Fit(correlationsOf(want), factors); err != nil || !mat.EqualApprox(got, want, 1e-4) {
			t.Errorf("got %v (%v), want %v", mat.Formatted(got), err, mat.Formatted(want))
		}
	}
}

func TestExactLoadingsGiveEveryCorrelation(t *testing.T) {
	correlations := mat.NewSymDense(3, []float64{1, 0.5, -0.2, 0, 1, 0.4, 0, 0, 1})
	got, err := Exact(correlations, nil)
	if err != nil {
		t.Fatal(err)
	}
	if misfit, _ := Misfit(correlations, got); misfit > 1e-12 || mat.Norm(got.RowView(1), 2) >= 1 {
		t.Errorf("got %v", mat.Formatted(got))
	}
}

func TestAnImpossibleMatrixNamesItsCulprits(t *testing.T) {
	correlations := mat.NewSymDense(4, []float64{1, 0, 0, 0, 0, 1, 0.9, 0.9, 0, 0, 1, -0.9, 0, 0, 0, 1})
	_, err := Exact(correlations, []string{"W", "X", "Y", "Z"})
	if err == nil || !strings.Contains(err.Error(), "eigenvalue is -0.8") || !strings.Contains(err.Error(), "Y") || strings.Contains(err.Error(), "W") {
		t.Errorf("got %v", err)
	}
}
