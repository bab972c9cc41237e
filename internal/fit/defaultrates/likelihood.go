package defaultrates

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/schemas"
)

// leastChance keeps the likelihood finite where a model rules out what was seen.
const leastChance = 1e-300

// A cell is those of a cohort who outlived one of the table's horizons and not a later one.
type cell struct {
	// from and to are places among the horizons. The start is -1, and never is one past the last.
	from, to        int
	count, obligors float64
}

func (c cell) chance(survival []float64) float64 {
	before, after := 1.0, 0.0
	if c.from >= 0 {
		before = survival[c.from]
	}
	if c.to < len(survival) {
		after = survival[c.to]
	}
	return max(before-after, leastChance)
}

// deviance returns the signed root of the cell's share of twice the log-likelihood that the model gives up.
func (c cell) deviance(survival []float64) float64 {
	expected := c.obligors * c.chance(survival)
	if c.count == 0 {
		return math.Sqrt(2 * expected)
	}
	return math.Copysign(math.Sqrt(2*max(c.count*math.Log(c.count/expected)-c.count+expected, 0)), expected-c.count)
}

// cells divides each cohort by when its obligors defaulted, or says why the records are not counts of cohorts.
func (t *table) cells() (cells []cell, _ error) {
	if !t.counted {
		return nil, errors.New("the data has no numbers of obligors")
	}
	for _, c := range t.cohorts {
		obligors, from, before := float64(*c[0].Obligors), -1, 0.0
		for _, r := range c {
			defaults := math.Round(r.Rate * obligors)
			if r.Defaults != nil {
				defaults = float64(*r.Defaults)
			}
			switch {
			case *r.Obligors != *c[0].Obligors:
				return nil, fmt.Errorf("the obligors of %s change with the horizon", r.Date)
			case defaults < before:
				return nil, fmt.Errorf("the cumulative defaults of %s fall at %g years", r.Date, r.HorizonYears)
			case math.Abs(defaults-r.Rate*obligors) > 0.5+0.05*defaults:
				return nil, fmt.Errorf("%g defaults among the %g obligors of %s are not a rate of %g", defaults, obligors, r.Date, r.Rate)
			}
			to := slices.Index(t.years, r.HorizonYears)
			cells = append(cells, cell{from, to, defaults - before, obligors})
			from, before = to, defaults
		}
		cells = append(cells, cell{from, len(t.years), obligors - before, obligors})
	}
	return cells, nil
}

// maximiseLikelihood fits the multinomial law of each cohort. Least squares in the deviances find its maximum, and a
// local search from there measures its curvature.
func (f *fit) maximiseLikelihood(ctx context.Context, request search.Request) (search.Estimate, error) {
	if request.Method == schemas.MethodMLE {
		request.Method = schemas.MethodAuto
	}
	found, err := search.LeastSquares(ctx, f.residuals(len(f.cells), func(r, survival []float64) {
		for i, c := range f.cells {
			r[i] = c.deviance(survival)
		}
	}), request)
	if err != nil {
		return found, err
	}
	dispersion := f.dispersion(found.Values)
	if dispersion > 1 {
		f.out.Flag(flagOverdispersed)
	}
	request.Method, request.Start = schemas.MethodMLE, found.Values
	request = f.request.Pulled(request, schemas.MethodMLE, f.out)
	estimate, err := search.Likelihood(ctx, func(p []float64) float64 { return f.logLikelihood(p) / dispersion }, request)
	estimate.Evaluations += found.Evaluations
	estimate.Converged = estimate.Converged || found.Converged
	f.out.LogLikelihood = new(estimate.Objective * dispersion)
	return estimate, err
}

func (f *fit) logLikelihood(p []float64) (sum float64) {
	survival := f.survival(f.table.years, p)
	for _, c := range f.cells {
		sum += c.count * math.Log(c.chance(survival))
	}
	return sum
}

// dispersion returns how many times the variance of independent obligors the counts show, and at least 1: Pearson's
// statistic over its degrees of freedom. Defaults come in waves, so errors that ignored it would be far too small.
func (f *fit) dispersion(values []float64) float64 {
	survival, pearson, freedom := f.survival(f.table.years, values), 0.0, len(f.cells)-len(f.table.cohorts)
	for _, c := range f.cells {
		expected := c.obligors * c.chance(survival)
		pearson += (c.count - expected) * (c.count - expected) / expected
	}
	for _, p := range f.parameters {
		if p.Lower < p.Upper {
			freedom--
		}
	}
	if freedom <= 0 {
		return 1
	}
	return max(pearson/float64(freedom), 1)
}
