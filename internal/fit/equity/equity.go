// Package equity fits models of a firm's assets to the history of its equity and its balance sheets.
package equity

import (
	"context"
	"fmt"
	"slices"

	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/process"
	"github.com/recal/recal/schemas"
)

// Target fits any [models.Firm] to equity.
type Target struct{}

var _ target.Target = Target{}

// Underlying implements [target.Target].
func (Target) Underlying(models.Model) schemas.Underlying { return schemas.UnderlyingAssets }

// Methods implements [target.Target].
func (Target) Methods(model models.Model) []schemas.Method {
	if _, ok := model.(models.Firm); !ok {
		return nil
	}
	methods := slices.Clone(search.LikelihoodMethods())
	if model == (process.Merton{}) {
		methods = append(methods, schemas.MethodKMV, schemas.MethodTwoEquation, schemas.MethodNaive)
	}
	return methods
}

// Fit implements [target.Target].
func (Target) Fit(ctx context.Context, request *target.Request, outcome *target.Outcome) error {
	model, ok := request.Model.(models.Firm)
	if !ok {
		return fmt.Errorf("%s does not describe a firm's assets, so it cannot be fitted to equity", request.Model.Spec().Name)
	}
	data, err := newSample(request.View, &request.Settings.EquitySettings, outcome)
	if err != nil {
		return err
	}
	f := fit{Request: request, sample: data, model: model, out: outcome}
	if err := f.estimate(ctx); err != nil {
		return err
	}
	return f.publish()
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
	// assets is the value of the assets on the as-of date.
	assets float64
}
