package firm

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/recal/recal/internal/num/vgamma"
)

func TestAFactorIsRecoveredFromLawsThatAreExactSums(t *testing.T) {
	// A sum is variance gamma if its parts have one sigma² nu and one theta/sigma², as here.
	const factorNu = 0.02
	shares, vols := []float64{0.8, 0.6, -0.4, 0.5}, []float64{0.1, 0.3, 0.2, 0.05}
	laws, correlations := make([]vgamma.Law, len(shares)), mat.NewSymDense(len(shares), nil)
	for i, share := range shares {
		laws[i] = vgamma.Law{Sigma: vols[i], Nu: factorNu * share * share}
		for j := range i {
			correlations.SetSym(i, j, share*shares[j])
		}
	}
	split, err := SplitFactor(t.Context(), laws, correlations, daily)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "the factor's nu", split.Factor.Nu, factorNu, 1e-3)
	for i, name := range split.Names {
		near(t, "a loading", name.Loading, shares[i]*vols[i], 1e-6)
		if math.Abs(name.SkewnessError)+math.Abs(name.KurtosisError) > 1e-5 {
			t.Errorf("firm %d is %+v", i, name)
		}
	}
}
