package joint

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/schemas"
)

// A descent on a sketch of the options ends when rough is the share of the loss left to gain, and the last when fine is.
const rough, fine = 1e-5, 1e-6

// found holds the fit to every market, and the values of the fit without the CDS.
type found struct {
	search.Estimate
	withoutCDS []float64
}

// A stage is one loss to minimise. Its sketch has fewer options, and is nil if there are none.
type stage struct {
	parts, sketch []part
	anchor        []float64
}

// search fits the markets for the shares first, and then adds the CDS, with that fit for its anchor.
func (f *fit) search(ctx context.Context) (found, error) {
	defer f.outcome.Timed()()
	s, err := f.sharesStage(ctx)
	if err != nil {
		return found{}, err
	}
	request := f.Search(s.anchor, schemas.MethodLeastSquares, f.outcome)
	if len(f.credit.Quoted) == 0 {
		estimate, err := f.estimate(ctx, s, request)
		return found{estimate, estimate.Values}, err
	}
	alone, err := f.minimise(ctx, s, request.Start)
	if err != nil {
		return found{}, err
	}
	credit, err := f.creditPart()
	if err != nil {
		return found{}, err
	}
	if s.parts, s.anchor = append(s.parts, credit), alone.Values; s.sketch != nil {
		s.sketch = append(s.sketch, credit)
	}
	if !f.outcome.Warm {
		if request.Start, err = f.startWithCDS(ctx, s); err != nil {
			return found{}, err
		}
	}
	estimate, err := f.estimate(ctx, s, request)
	return found{estimate, alone.Values}, err
}

// minimise descends on the sketch, and then on every quote.
func (f *fit) minimise(ctx context.Context, s stage, start []float64) (search.Estimate, error) {
	if s.sketch != nil && !f.outcome.Warm {
		near, err := f.descend(ctx, f.loss(s.sketch, s.anchor), start, rough)
		if err != nil {
			return search.Estimate{}, err
		}
		start = near.Values
	}
	loss := f.loss(s.parts, s.anchor)
	first, err := f.descend(ctx, loss, start, fine)
	if err != nil || first.Converged {
		return first, err
	}
	// The pricer's own noise can stall a descent that has arrived, and a fresh one then gains next to nothing.
	const negligible = 1e-3
	again, err := f.descend(ctx, loss, first.Values, fine)
	again.Converged = again.Converged || again.Objective > (1-negligible)*first.Objective
	return again, err
}

// estimate runs the request's method. A global search would take minutes, so auto is a local one.
func (f *fit) estimate(ctx context.Context, s stage, request search.Request) (search.Estimate, error) {
	if request.Method == schemas.MethodAuto {
		request.Method = schemas.MethodLeastSquares
	}
	if f.outcome.Method = request.Method; request.Method == schemas.MethodLeastSquares && request.Pull == nil {
		best, err := f.minimise(ctx, s, request.Start)
		if err != nil {
			return search.Estimate{}, err
		}
		return f.assess(ctx, s, best)
	}
	best, err := search.LeastSquares(ctx, f.loss(s.parts, s.anchor), request)
	if f.outcome.Evaluations += best.Evaluations; err != nil {
		return search.Estimate{}, err
	}
	return f.assess(ctx, s, best)
}

// assess gives a point its states and its uncertainty. Those come from each market's noise, and not from the scatter of
// the residuals: a fit passes through a lone CDS quote however uncertain that is.
func (f *fit) assess(ctx context.Context, s stage, at search.Estimate) (search.Estimate, error) {
	loss := f.loss(s.parts, s.anchor)
	residuals, linear := make([]float64, loss.Len()), tangent{at.Values, mat.NewDense(loss.Len(), len(at.Values), nil)}
	loss.Eval(residuals, linear.slopes, at.Values)
	estimate, err := search.LeastSquares(ctx, linear, search.Request{
		Method: schemas.MethodLeastSquares, Parameters: f.Parameters, Start: at.Values, HalfWidths: halfWidths(s.parts, residuals),
	})
	estimate.Converged = at.Converged
	return estimate, err
}
