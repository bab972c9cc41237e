package surface

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/internal/num/black"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/process"
)

var _ search.Residuals = (*Target)(nil)

func evaluate(target *Target, p []float64) ([]float64, *mat.Dense) {
	r, jac := make([]float64, target.Len()), mat.NewDense(target.Len(), len(p), nil)
	target.Eval(r, jac, p)
	return r, jac
}

func checkAgainstPublished(t *testing.T, smiles []Smile, p []float64, tolerance float64) {
	t.Helper()
	vols, _ := evaluate(New(process.Heston{}, smiles), p)
	floats.Add(vols, marketVols(smiles))
	if gap := floats.Distance(vols, modelVols(t, smiles, p), math.Inf(1)); !(gap <= tolerance) {
		t.Errorf("the search's vols are %g from the published ones", gap)
	}
}

func inBounds(t *rapid.T) (p []float64) {
	for _, parameter := range (process.Heston{}).Spec().Parameters {
		share := float64(rapid.Uint64().Draw(t, parameter.Name)*0x9e3779b97f4a7c15%101) / 100
		if parameter.Log {
			p = append(p, parameter.Lower*math.Pow(parameter.Upper/parameter.Lower, share))
		} else {
			p = append(p, parameter.Lower+(parameter.Upper-parameter.Lower)*share)
		}
	}
	return p
}

func TestEvalIsFiniteAndRightThroughoutTheBounds(t *testing.T) {
	smiles := simulate(t, index, 7, 2.5)
	target, market := New(process.Heston{}, smiles), marketVols(smiles)
	testenv.Check(t, func(t *rapid.T) {
		p := inBounds(t)
		r, jac := evaluate(target, p)
		if sum := floats.Sum(r) + mat.Sum(jac); math.IsNaN(sum) || math.IsInf(sum, 0) {
			t.Fatalf("at %v the residuals are %v", p, r)
		}
		row := 0
		for _, s := range target.smiles {
			values := target.columns[:1]
			if err := target.pricer.PreciseTimeValues(values, s.expiry, p); err != nil {
				t.Fatalf("at %v and %v years: %v", p, s.Years, err)
			}
			for i, k := range s.logStrikes {
				value, got := values[0][i], r[row]+market[row]
				want := black.TotalVol(k, value) / s.rootYears
				if value > 1e-8 && value < s.expiry.Ceilings()[i]-1e-6 && math.Abs(got-want) > volLimit {
					t.Fatalf("at %v quote %d has vol %v, want %v", p, row, got, want)
				}
				row++
			}
		}
	})
}

func TestEvalResolvesQuotesFarInTheWings(t *testing.T) {
	p := []float64{0.04, 2, 0.04, 0.1, -0.3}
	checkAgainstPublished(t, simulate(t, p, 9, 14), []float64{0.041, 2, 0.04, 0.11, -0.3}, volTolerance)
}

func TestASketchIsWithinItsToleranceOfTheTarget(t *testing.T) {
	target := New(process.Heston{}, simulate(t, index, 9, 2.5))
	sketch, got := target.Sketch(), make([]float64, target.Len())
	for _, p := range [][]float64{index, {0.04, 1, 0.09, 1.5, -0.5}, {0.3, 20, 0.1, 6, -0.2}} {
		want, _ := evaluate(target, p)
		sketch.Eval(got, nil, p)
		for i := range got {
			if !(math.Abs(got[i]-want[i]) <= sketchTolerance) {
				t.Errorf("at %v the sketch misses quote %d by %g, and the target by %g", p, i, got[i], want[i])
			}
		}
	}
}

func TestJacobianMatchesDifferences(t *testing.T) {
	smiles := simulate(t, index, 9, 2.5)
	smiles[1].Weights = []float64{1, 2, 3, 0, 5, 6, 7, 8, 9}
	target, p := New(process.Heston{}, smiles), []float64{0.05, 2, 0.04, 1.1, -0.5}
	_, jac := evaluate(target, p)
	for j := range p {
		up, down, step := slices.Clone(p), slices.Clone(p), 1e-5*math.Abs(p[j])
		up[j], down[j] = p[j]+step, p[j]-step
		above, _ := evaluate(target, up)
		below, _ := evaluate(target, down)
		for i := range above {
			if want := (above[i] - below[i]) / (2 * step); math.Abs(jac.At(i, j)-want) > 1e-5*(1+math.Abs(want)) {
				t.Errorf("quote %d in parameter %d: got %v, want %v", i, j, jac.At(i, j), want)
			}
		}
	}
}

func TestWeightsScaleTheResiduals(t *testing.T) {
	smiles, p := simulate(t, index, 3, 2)[:1], []float64{0.05, 2, 0.04, 1.1, -0.5}
	want, _ := evaluate(New(process.Heston{}, smiles), p)
	smiles[0].Weights = []float64{2, 0, 0.5}
	floats.Mul(want, smiles[0].Weights)
	if got, _ := evaluate(New(process.Heston{}, smiles), p); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestEvalKeepsNoMemoryAndAllocatesNothing(t *testing.T) {
	target := New(process.Heston{}, simulate(t, index, 9, 2.5))
	want, jac := evaluate(target, index)
	got, wild := make([]float64, target.Len()), []float64{1e-4, 0.01, 1e-4, 30, -0.999}
	if allocations := testing.AllocsPerRun(2, func() {
		target.Eval(got, jac, wild)
		target.Eval(got, nil, index)
	}); allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, then %v", want, got)
	}
}

func TestBadSmilesAreNamed(t *testing.T) {
	one := []float64{1}
	for want, s := range map[string]Smile{
		"1 strikes, 0 vols":   {Years: 1, Forward: 1, Strikes: one},
		"smile at 0 years":    {Forward: 1, Strikes: one, Vols: one},
		"forward, -1":         {Years: 1, Forward: -1, Strikes: one, Vols: one},
		"strike 1 has vol Na": {Years: 1, Forward: 1, Strikes: one, Vols: []float64{math.NaN()}},
		"weight -2":           {Years: 1, Forward: 1, Strikes: one, Vols: one, Weights: []float64{-2}},
	} {
		target := New(process.Heston{}, []Smile{s})
		if r, _ := evaluate(target, target.Start()); !math.IsNaN(r[0]) {
			t.Errorf("%s: the residual is %v", want, r[0])
		}
		if _, err := target.ModelVols(index); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestModelVolsRefusesAPriceThatUnderflows(t *testing.T) {
	target := New(process.Heston{}, []Smile{{Years: 0.01, Forward: 100, Strikes: []float64{300}, Vols: []float64{5}}})
	if vols, err := target.ModelVols([]float64{1e-4, 1, 1e-4, 0.01, -0.9}); err == nil {
		t.Errorf("got %v", vols)
	}
}

// lognormal has a characteristic function and nothing else.
type lognormal struct{}

func (lognormal) Spec() models.Spec {
	return models.Spec{Parameters: []models.Parameter{{Name: "vol", Lower: 0.01, Upper: 2, Typical: 0.3}}}
}

func (lognormal) Cumulant(z, years models.Expr, p []models.Expr) models.Expr {
	return p[0].Mul(p[0]).Mul(years).Times(0.5).Mul(z).Mul(z.Plus(-1))
}

func TestAProcessNeedsOnlyItsCumulant(t *testing.T) {
	smiles := simulate(t, index, 5, 2)
	target := New(lognormal{}, smiles)
	r, jac := evaluate(target, target.Start())
	for i, vol := range marketVols(smiles) {
		if math.Abs(r[i]+vol-0.3) > volTolerance || math.Abs(jac.At(i, 0)-1) > 1e-4 {
			t.Errorf("quote %d has vol %v and derivative %v, want 0.3 and 1", i, r[i]+vol, jac.At(i, 0))
		}
	}
}

func TestStartCopesWithFewQuotes(t *testing.T) {
	for _, strikes := range [][]float64{{100}, {90, 110}, {100, 100, 100}, {90, 100, 110}} {
		smiles := []Smile{
			{Years: 0.1, Forward: 100},
			{Years: 0.5, Forward: 100, Strikes: strikes, Vols: slices.Repeat([]float64{0.5}, len(strikes))},
		}
		target := New(process.Heston{}, smiles)
		if r, _ := evaluate(target, target.Start()); !(floats.Norm(r, math.Inf(1)) < 0.02) {
			t.Errorf("strikes %v: the start %v misses by %v", strikes, target.Start(), r)
		}
	}
}
