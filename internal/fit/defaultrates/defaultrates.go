// Package defaultrates fits a default curve to the rates at which a group of obligors, usually a rating, has defaulted.
// Its results are under the physical measure.
package defaultrates

import (
	"context"
	"fmt"
	"slices"

	"github.com/recal/recal/internal/fit/curvefit"
	"github.com/recal/recal/internal/fit/exact"
	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/intensity"
	"github.com/recal/recal/schemas"
)

// step is the relative step of a derivative.
const step = 1e-6

// Target fits any [models.DefaultCurve], and a hazard rate to each horizon.
type Target struct{}

// Methods implements [target.Target].
func (Target) Methods(model models.Model) []schemas.Method {
	switch model.(type) {
	case intensity.Hazard, models.ImpliedBarrier, models.DefaultCurve:
		return slices.Insert(search.LeastSquaresMethods(), 2, schemas.MethodMLE)
	}
	return nil
}

// Underlying implements [target.Target].
func (Target) Underlying(model models.Model) schemas.Underlying {
	if find(model.Spec().Parameters, models.Leverage().Name) != nil {
		return schemas.UnderlyingAssets
	}
	return schemas.UnderlyingDefaultTime
}

// fit is one request under way.
type fit struct {
	request  *target.Request
	settings *target.Settings
	date     schemas.Date
	out      *target.Outcome
	table    table
	// cells are nil in a fit by least squares.
	cells []cell

	model      models.DefaultCurve
	parameters []models.Parameter
}

// Fit implements [target.Target].
func (Target) Fit(ctx context.Context, request *target.Request, outcome *target.Outcome) error {
	f := fit{request: request, settings: request.Settings, date: request.View.Date, out: outcome}
	if f.table = readTable(request.View.DefaultRates, f.settings.Method == schemas.MethodMLE, outcome); len(f.table.years) == 0 {
		return outcome.Fail(target.FlagNoData, "%s has no default rate at a horizon of a day or more", request.View.Entity)
	}
	if err := f.chooseObjective(); err != nil {
		return err
	}
	switch model := request.Model.(type) {
	case intensity.Hazard, models.ImpliedBarrier:
		f.model = f.table.segments()
		f.parameters = f.model.Spec().Parameters
	case models.DefaultCurve:
		f.model, f.parameters = model, slices.Clone(request.Parameters)
		f.fixScale()
		curvefit.LimitFreedom(model, f.parameters, len(f.table.years), f.settings, outcome)
	default:
		return fmt.Errorf("%s has no default curve, so it cannot be fitted to default rates", model.Spec().Name)
	}
	estimate, err := f.search(ctx)
	if err != nil {
		return err
	}
	curvefit.Take(estimate, outcome)
	f.publish(estimate.Values)
	f.band(estimate.Uncertainty)
	f.judge()
	if model, ok := request.Model.(models.ImpliedBarrier); ok {
		return exact.PublishBarrier(model, f.date, false, outcome)
	}
	return nil
}

// chooseObjective takes the likelihood wherever there are counts for it, unless least squares are asked for.
func (f *fit) chooseObjective() (err error) {
	switch method := f.settings.Method; method {
	case schemas.MethodLeastSquares:
	case schemas.MethodMLE:
		if f.cells, err = f.table.cells(); err != nil {
			return f.out.Fail(target.FlagNoData, "method: mle needs the counts of cohorts, but %w; use --method least_squares", err)
		}
	default:
		if f.cells, err = f.table.cells(); err != nil && f.table.counted {
			f.out.Flag(flagCountsUnused)
		}
		if f.cells != nil && method == schemas.MethodAuto {
			f.out.Method = schemas.MethodMLE
		}
	}
	return nil
}

func (f *fit) search(ctx context.Context) (search.Estimate, error) {
	defer f.out.Timed()()
	request := search.Request{Method: f.settings.Method, Parameters: f.parameters, Seed: f.settings.Seed}
	if f.cells != nil {
		return f.maximiseLikelihood(ctx, request)
	}
	return search.LeastSquares(ctx, f.residuals(len(f.table.years), func(r, survival []float64) {
		for i, rate := range f.table.rates {
			r[i] = 1 - survival[i] - rate
		}
	}), f.request.Pulled(request, schemas.MethodLeastSquares, f.out))
}

// residuals returns a target that depends on the model through its survival at the table's horizons.
func (f *fit) residuals(n int, of func(r, survival []float64)) search.Residuals {
	return sketched{curvefit.Differenced(n, f.parameters, step, func(r, p []float64) { of(r, f.survival(f.table.years, p)) })}
}

// sketched is its own sketch, which has auto explore by short local searches.
type sketched struct{ search.Residuals }

func (s sketched) Sketch() search.Residuals { return s.Residuals }

// noInterest is the discount curve of every fit; see [withDrift].
var noInterest = market.FlatCurve(0, 0)

func (f *fit) survival(years, p []float64) []float64 {
	survival := make([]float64, len(years))
	f.model.Survival(survival, years, p, noInterest)
	return survival
}
