package search_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// line fits intercept + (slope + twin)·x to points.
type line struct{ x, y []float64 }

func noisyLine(points int, noise float64, seed uint64) (l line) {
	rng := rand.New(rand.NewPCG(seed, 2))
	for i := range points {
		x := float64(i+1) / float64(points)
		l.x, l.y = append(l.x, x), append(l.y, 1+2*x+noise*rng.NormFloat64())
	}
	return l
}

func (l line) Len() int { return len(l.x) }

func (l line) Eval(r []float64, jac *mat.Dense, p []float64) {
	for i, x := range l.x {
		if r[i] = p[0] + (p[1]+p[2])*x - l.y[i]; jac != nil {
			jac.SetRow(i, []float64{1, x, x})
		}
	}
}

// logLikelihood is that of normal errors of deviation 0.1, less a constant.
func (l line) logLikelihood(p []float64) float64 {
	r := make([]float64, l.Len())
	l.Eval(r, nil, p)
	return -50 * mat.Dot(mat.NewVecDense(len(r), r), mat.NewVecDense(len(r), r))
}

func lineParameters() []models.Parameter {
	return []models.Parameter{
		{Name: "intercept", Lower: -10, Upper: 10},
		{Name: "slope", Lower: 0.01, Upper: 100, Typical: 1, Log: true},
		{Name: "twin"},
	}
}

// fitters fit a line by least squares and by likelihood, which must agree.
var fitters = map[string]func(context.Context, line, search.Request) (search.Estimate, error){
	"LeastSquares": func(ctx context.Context, l line, request search.Request) (search.Estimate, error) {
		return search.LeastSquares(ctx, l, request)
	},
	"Likelihood": func(ctx context.Context, l line, request search.Request) (search.Estimate, error) {
		return search.Likelihood(ctx, l.logLikelihood, request)
	},
}

func TestEveryMethodGivesTheTextbookRegression(t *testing.T) {
	l := noisyLine(50, 0.1, 1)
	intercept, slope := stat.LinearRegression(l.x, l.y, nil, false)
	squares := -l.logLikelihood([]float64{intercept, slope, 0}) / 50
	spread := math.Sqrt(49 * stat.Variance(l.x, nil))
	for name, c := range map[string]struct {
		methods          []schemas.Method
		objective, noise float64
	}{
		"LeastSquares": {search.LeastSquaresMethods(), squares, math.Sqrt(squares / 48)},
		"Likelihood":   {search.LikelihoodMethods(), -50 * squares, 0.1},
	} {
		for _, method := range c.methods {
			got, err := fitters[name](t.Context(), l, search.Request{Method: method, Parameters: lineParameters()})
			if err != nil || !got.Converged || got.Parameters[1].StdError == nil {
				t.Fatalf("%s, %s: got %+v, %v", name, method, got, err)
			}
			if math.Abs(got.Values[0]-intercept) > 1e-5 || math.Abs(got.Parameters[1].Value-slope) > 1e-5 ||
				math.Abs(got.Objective/c.objective-1) > 1e-8 || math.Abs(*got.Parameters[1].StdError*spread/c.noise-1) > 1e-4 {
				t.Errorf("%s, %s: got %+v, with the slope's error %v", name, method, got, *got.Parameters[1].StdError)
			}
		}
	}
}

func TestStatesSayWhatTheDataDetermine(t *testing.T) {
	const free, fixed, atBound, loose = schemas.StateFree, schemas.StateFixed, schemas.StateAtBound, schemas.StateUnidentified
	type bounds = map[int][2]float64
	usual := noisyLine(50, 0.1, 1)
	for name, c := range map[string]struct {
		line   line
		bounds bounds
		want   []schemas.State
	}{
		"on a bound":                 {usual, bounds{1: {0.01, 1.5}}, []schemas.State{free, atBound, fixed}},
		"a logarithm from zero":      {usual, bounds{1: {0, 5}}, []schemas.State{free, free, fixed}},
		"narrow bounds":              {usual, bounds{0: {0.95, 1.05}, 1: {1.9, 2.1}}, []schemas.State{free, free, fixed}},
		"all fixed":                  {usual, bounds{0: {1, 1}, 1: {2, 2}}, []schemas.State{fixed, fixed, fixed}},
		"two that trade off":         {usual, bounds{2: {-1, 1}}, []schemas.State{free, loose, loose}},
		"the same, on exact data":    {noisyLine(50, 0, 1), bounds{2: {-1, 1}}, []schemas.State{free, loose, loose}},
		"too few points":             {noisyLine(1, 0, 1), nil, []schemas.State{loose, loose, fixed}},
		"an error that swamps range": {line{[]float64{1e-3, 0, -1e-3, 0}, []float64{0, 1.1, 0, 1}}, bounds{1: {1, 1}, 2: {-5, 5}}, []schemas.State{free, fixed, loose}},
	} {
		request := search.Request{Parameters: lineParameters()}
		for i, b := range c.bounds {
			request.Parameters[i].Lower, request.Parameters[i].Upper = b[0], b[1]
		}
		for by, fit := range fitters {
			got, err := fit(t.Context(), c.line, request)
			if err != nil || !got.Converged {
				t.Fatalf("%s, %s: got %+v, %v", name, by, got, err)
			}
			for i, p := range got.Parameters {
				onBound := p.Value == request.Parameters[i].Lower || p.Value == request.Parameters[i].Upper
				if p.State != c.want[i] || (p.StdError != nil) != (p.State == free) || (p.State == fixed || p.State == atBound) && !onBound {
					t.Errorf("%s, %s: got %+v, want %s", name, by, p, c.want[i])
				}
			}
		}
	}
}

func TestAsManyPointsAsParametersGiveValuesWithoutErrors(t *testing.T) {
	got, err := search.LeastSquares(t.Context(), noisyLine(2, 0, 1), search.Request{Parameters: lineParameters()})
	if p := got.Parameters[1]; err != nil || math.Abs(p.Value-2) > 1e-8 || p.State != schemas.StateFree || p.StdError != nil {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestHuberErrorsMatchTheSpreadOfEstimatesAmongOutliers(t *testing.T) {
	var slopes, errs []float64
	for seed := range uint64(400) {
		l := noisyLine(100, 0.1, seed)
		for i := 3; i < 100; i += 10 {
			l.y[i] = 1 + 2*l.x[i] + 20*(l.y[i]-1-2*l.x[i])
		}
		got, err := search.LeastSquares(t.Context(), l, search.Request{Method: schemas.MethodLeastSquares, Parameters: lineParameters(), HuberAt: 0.1})
		if err != nil || !got.Converged {
			t.Fatalf("got %+v, %v", got, err)
		}
		slopes, errs = append(slopes, got.Values[1]), append(errs, *got.Parameters[1].StdError)
	}
	if stated, seen := stat.Mean(errs, nil), stat.StdDev(slopes, nil); math.Abs(stated/seen-1) > 0.1 || seen > 0.06 {
		t.Errorf("the stated error is %v, and the estimates spread by %v", stated, seen)
	}
}

func TestAutoPaysForAGlobalSearchOnlyWhereThereAreManyMinima(t *testing.T) {
	parameters := slices.Repeat([]models.Parameter{{Lower: -4, Upper: 6, Typical: 4}}, 3)
	for ripple, limit := range map[float64]int{0: 200, 10: 20_000} {
		for seed := range int64(10) {
			got, err := search.Likelihood(t.Context(), func(p []float64) (sum float64) {
				for _, v := range p {
					sum -= 1 + v*v + ripple*(1-math.Cos(2*math.Pi*v))
				}
				return sum
			}, search.Request{Parameters: parameters, Seed: seed})
			if err != nil || !got.Converged || got.Objective < -3-1e-8 || got.Evaluations > limit {
				t.Errorf("ripple %g, seed %d: got %+v, %v", ripple, seed, got, err)
			}
		}
	}
}

func TestASearchThatDoesNotArriveSaysSoAndStatesNoErrors(t *testing.T) {
	for _, method := range search.LikelihoodMethods() {
		got, err := search.Likelihood(t.Context(), func(p []float64) float64 { return -p[0]*p[0] + 0*math.Sqrt(p[0]-1) },
			search.Request{Method: method, Parameters: []models.Parameter{{Lower: -5, Upper: 5, Typical: 3}}})
		if err != nil || got.Converged || got.Parameters[0].StdError != nil {
			t.Errorf("%s: got %+v, %v", method, got, err)
		}
	}
}

func TestErrorsNameTheirCause(t *testing.T) {
	usual, reversed := noisyLine(5, 0, 1), lineParameters()
	reversed[1].Upper = 0.001
	for by, fit := range fitters {
		for want, c := range map[string]struct {
			line    line
			request search.Request
		}{
			"the method kmv":      {usual, search.Request{Method: schemas.MethodKMV, Parameters: lineParameters()}},
			"bounds.slope":        {usual, search.Request{Parameters: reversed}},
			"the start has 1":     {usual, search.Request{Parameters: lineParameters(), Start: []float64{1}}},
			"cannot be evaluated": {line{[]float64{1}, []float64{math.NaN()}}, search.Request{Parameters: lineParameters()}},
		} {
			if _, err := fit(t.Context(), c.line, c.request); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s: got %v, want %q", by, err, want)
			}
		}
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		if _, err := fit(ctx, usual, search.Request{Parameters: lineParameters()}); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v, want it cancelled", by, err)
		}
	}
}
