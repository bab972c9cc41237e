// Package equity fits models of a firm's assets to the history of its equity and its balance sheets.
package equity

import (
	"context"
	"fmt"
	"slices"

	"github.com/recal/recal/internal/fit/firm"
	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/process"
	"github.com/recal/recal/schemas"
)

// Target fits to equity any model that has a form as a [models.Firm].
type Target struct{}

var (
	_ target.Target  = Target{}
	_ target.Adapter = Target{}
	_ target.Grouper = Target{}
)

// Adapt implements [target.Adapter].
func (Target) Adapt(model models.Model) models.Model {
	if form, ok := firm.Of(model); ok {
		return form
	}
	return model
}

// Underlying implements [target.Target].
func (Target) Underlying(models.Model) schemas.Underlying { return schemas.UnderlyingAssets }

// Methods implements [target.Target].
func (Target) Methods(model models.Model) []schemas.Method {
	form, ok := firm.Of(model)
	if !ok {
		return nil
	}
	methods := slices.Clone(search.LikelihoodMethods())
	switch _, switching := form.(firm.Switching); {
	case switching:
		return append(methods, schemas.MethodEM)
	case form == process.Merton{}:
		return append(methods, schemas.MethodKMV, schemas.MethodTwoEquation, schemas.MethodNaive)
	case form == process.VarianceGamma{}.Firm():
		return append(methods, schemas.MethodMoments, schemas.MethodTwoEquation)
	}
	return methods
}

// Fit implements [target.Target].
func (Target) Fit(ctx context.Context, request *target.Request, outcome *target.Outcome) error {
	if len(request.Members) > 0 {
		return fitGroup(ctx, request, outcome)
	}
	f, err := newFit(ctx, request, outcome)
	if err != nil {
		return err
	}
	defer spareReturns.Put(f.returns)
	defer f.history.Release()
	return f.publish()
}

// newFit cleans one firm's data and estimates its model.
func newFit(ctx context.Context, request *target.Request, outcome *target.Outcome) (*fit, error) {
	model, ok := request.Model.(models.Firm)
	if !ok {
		return nil, fmt.Errorf("%s does not describe a firm's assets, so it cannot be fitted to equity", request.Model.Spec().Name)
	}
	data, err := newSample(request.View, &request.Settings.EquitySettings, outcome)
	if err != nil {
		return nil, err
	}
	f := &fit{Request: request, sample: data, model: model, out: outcome}
	return f, f.estimate(ctx)
}

// fit is one request under way.
type fit struct {
	*target.Request
	*sample
	model models.Firm
	out   *target.Outcome

	// values are the model's parameters, and estimates the same as they are published.
	values    []float64
	estimates []schemas.Parameter
	// A general search leaves the bounds that it kept to, and the Merton model's fit to the same history.
	bounds []models.Parameter
	merton *firm.Estimate

	history *firm.History
	// outlook is the firm on the as-of date.
	outlook firm.Outlook
	spread  spread
}
