package surface

import (
	"context"
	"fmt"
	"slices"

	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// Fit makes the search. Under auto it first fits the models nested in this one, as it would fit each by itself, and
// ends no worse than any of them that the request's own constraints allow.
func (t *Target) Fit(ctx context.Context, request search.Request) (search.Estimate, error) {
	f := family{fitted: map[string]search.Estimate{}}
	estimate, err := f.fit(ctx, t, request)
	estimate.Evaluations = f.evaluations
	return estimate, err
}

// family is the fits of a model and of all those nested in it, each of which is made once.
type family struct {
	fitted      map[string]search.Estimate
	evaluations int
}

// A specialCase is a nested model's fit, as values of the outer model's parameters.
type specialCase struct {
	// released has the outer model's own parameters at their typical values, since a search from the special case
	// itself may have no slope to follow.
	values, released []float64
	loss             float64
	// free is the number of parameters that the nested fit could move.
	free int
}

// isWhole reports whether the bounds leave nothing of the outer model but this case, which has been explored already.
func (c specialCase) isWhole(parameters []models.Parameter) bool {
	free := 0
	for i, p := range parameters {
		if c.values[i] < p.Lower || c.values[i] > p.Upper {
			return false
		}
		if p.Lower < p.Upper {
			free++
		}
	}
	return free <= c.free
}

func (f *family) fit(ctx context.Context, t *Target, request search.Request) (search.Estimate, error) {
	cases := f.specialCases(ctx, t, request)
	for _, c := range cases {
		request.Hints = append(slices.Clip(request.Hints), c.values, c.released)
		if c.isWhole(request.Parameters) {
			request.Method, request.Start = schemas.MethodLeastSquares, c.values
		}
	}
	best, err := f.search(ctx, t, request)
	for _, c := range cases {
		if err != nil || best.Objective <= c.loss {
			continue
		}
		local := request
		local.Method, local.Start = schemas.MethodLeastSquares, c.values
		local.Parameters = widened(request.Parameters, t.model.Spec().Parameters, c.values)
		if again, err := f.search(ctx, t, local); err == nil && again.Objective < best.Objective {
			best = again
		}
	}
	return best, err
}

func (f *family) specialCases(ctx context.Context, t *Target, request search.Request) (cases []specialCase) {
	nesting, ok := t.model.(models.Nesting)
	if !ok || request.Method != schemas.MethodAuto {
		return nil
	}
	for _, nest := range nesting.Nested() {
		inner, err := f.fitNested(ctx, t, nest, request)
		if err != nil {
			continue // A nested model that cannot be fitted sets no standard.
		}
		c := specialCase{values: nest.Embed(request.Parameters, inner.Values), loss: inner.Objective}
		nest.At = func([]float64) map[string]float64 { return nil }
		c.released = nest.Embed(request.Parameters, inner.Values)
		for _, p := range inner.Parameters {
			if p.State != schemas.StateFixed {
				c.free++
			}
		}
		cases = append(cases, c)
	}
	return cases
}

func (f *family) search(ctx context.Context, t *Target, request search.Request) (search.Estimate, error) {
	estimate, err := search.LeastSquares(ctx, t, request)
	f.evaluations += estimate.Evaluations
	return estimate, err
}

// fitNested fits a nested model, under those of the request's own constraints that are on parameters of the same name.
func (f *family) fitNested(ctx context.Context, outer *Target, nest models.Nest, request search.Request) (search.Estimate, error) {
	spec, defaults := nest.Model.Spec(), outer.model.Spec().Parameters
	model, ok := nest.Model.(models.Characteristic)
	if !ok {
		return search.Estimate{}, fmt.Errorf("%s has no characteristic function", spec.Name)
	}
	for i, p := range request.Parameters {
		if j := slices.IndexFunc(spec.Parameters, func(q models.Parameter) bool { return q.Name == p.Name }); j >= 0 && p != defaults[i] {
			spec.Parameters[j] = p
		}
	}
	key := fmt.Sprint(spec.Name, spec.Parameters)
	if estimate, ok := f.fitted[key]; ok {
		return estimate, nil
	}
	inner := outer.with(model)
	request.Parameters, request.Start, request.Hints = Visible(model, spec.Parameters), inner.Start(), nil
	estimate, err := f.fitInner(ctx, inner, request)
	if err == nil {
		f.fitted[key] = estimate
	}
	return estimate, err
}

// fitInner spares the global search where options see one parameter. That is a level of vol, with one best value.
func (f *family) fitInner(ctx context.Context, inner *Target, request search.Request) (search.Estimate, error) {
	if seen := slices.DeleteFunc(Unseen(inner.model), func(unseen bool) bool { return unseen }); len(seen) == 1 {
		local := request
		local.Method = schemas.MethodLeastSquares
		if estimate, err := f.search(ctx, inner, local); err == nil && estimate.Converged && !estimate.OnBound {
			return estimate, nil
		}
	}
	return f.fit(ctx, inner, request)
}

// widened moves the default bounds out as far as the values, since a special case may lie just beyond them.
func widened(parameters, defaults []models.Parameter, values []float64) []models.Parameter {
	parameters = slices.Clone(parameters)
	for i := range parameters {
		if p := &parameters[i]; *p == defaults[i] && p.Lower < p.Upper {
			p.Lower, p.Upper = min(p.Lower, values[i]), max(p.Upper, values[i])
		}
	}
	return parameters
}
