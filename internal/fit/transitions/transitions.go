// Package transitions fits a model of credit quality to a matrix of rating transitions, at one horizon or several. Its
// results are under the physical measure, and each rating is a member of them.
package transitions

import (
	"context"
	"fmt"
	"slices"

	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// Target fits any [models.Migration].
type Target struct{}

// Adapt implements [target.Adapter].
func (Target) Adapt(model models.Model) models.Model {
	if migrating, ok := model.(models.Migrating); ok {
		return migrating.Migration()
	}
	return model
}

// Methods implements [target.Target]. With two unknowns for each rating, the global methods would take minutes.
func (t Target) Methods(model models.Model) []schemas.Method {
	if _, ok := t.Adapt(model).(models.Migration); ok {
		return []schemas.Method{schemas.MethodAuto, schemas.MethodLeastSquares}
	}
	return nil
}

// Underlying implements [target.Target].
func (Target) Underlying(models.Model) schemas.Underlying { return schemas.UnderlyingDefaultTime }

// fit is one request under way.
type fit struct {
	settings *target.Settings
	out      *target.Outcome
	matrix   *matrix
	model    models.Migration
	ladder   ladder
	// parameters are the model's, and then the ladder's gaps.
	parameters []models.Parameter
}

// Fit implements [target.Target].
func (Target) Fit(ctx context.Context, request *target.Request, outcome *target.Outcome) error {
	model, ok := request.Model.(models.Migration)
	if !ok {
		return fmt.Errorf("%s has no rating migrations, so it cannot be fitted to transitions", request.Model.Spec().Name)
	}
	matrix, err := readMatrix(request.View.Transitions, request.Settings, outcome)
	if err != nil {
		return err
	}
	f := &fit{settings: request.Settings, out: outcome, matrix: matrix, model: model, ladder: newLadder(matrix, len(request.Parameters))}
	f.parameters = slices.Concat(request.Parameters, f.ladder.gaps())
	estimate, err := f.search(ctx)
	if err != nil {
		return err
	}
	f.publish(estimate)
	f.judge()
	return nil
}

// search descends on rough probabilities, and then on fine ones.
func (f *fit) search(ctx context.Context) (estimate search.Estimate, err error) {
	defer f.out.Timed()()
	for _, within := range []accuracy{rough, fine} {
		f.out.Evaluations += estimate.Evaluations
		request := search.Request{Method: schemas.MethodLeastSquares, Parameters: f.parameters, Start: estimate.Values, Seed: f.settings.Seed}
		if estimate, err = search.LeastSquares(ctx, misses{f, within}, request); err != nil {
			break
		}
	}
	f.out.Method = schemas.MethodLeastSquares
	return estimate, err
}
