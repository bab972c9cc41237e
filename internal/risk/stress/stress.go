// Package stress is the analysis of a default probability under macroeconomic scenarios.
package stress

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/internal/risk/macro"
	"github.com/recal/recal/schemas"
)

// Kind offers the analysis.
var Kind = risk.Kind{
	Name: schemas.AnalysisStress, Arguments: "FILE",
	Short: "Default probabilities under a macroeconomic scenario",
	Long: "FILE has a column of dates and one for each covariate. The variance gamma macro model is fitted to an entity's published\n" +
		"default probabilities, or to a column of the file, and then gives the probability in each scenario.",
	Example: "  recal risk stress examples/stress/made_up_economy.csv --pd bad_loans --scenarios examples/stress/made_up_scenarios.csv\n" +
		"  recal backfill us-financials/ --entity JPM --model merton --from 2010-01-01 --until 2019-12-31 --every month\n" +
		"  recal risk stress examples/stress/made_up_economy.csv --entity JPM --covariates growth --lag 45 --shock growth=-2",
	New: func(arguments []string) (risk.Analysis, error) {
		if len(arguments) > 1 {
			return nil, errors.New("name one file of covariates")
		}
		s := &Settings{Common: risk.Defaults(), Horizon: 1}
		if len(arguments) == 1 {
			s.File = arguments[0]
		}
		return s, nil
	},
}

// Run implements [risk.Analysis].
func (s *Settings) Run(ctx context.Context, book *risk.Book) ([]risk.Section, error) {
	data, err := s.readSample(ctx, book)
	if err != nil {
		return nil, err
	}
	model, err := s.fit(ctx, book, data)
	if err != nil {
		return nil, err
	}
	scenarios, err := s.scenarios(ctx, book, data)
	if err != nil {
		return nil, err
	}
	for _, one := range scenarios {
		data.judge(book, one)
	}
	stressed, err := s.stressed(model, data.place, scenarios)
	return append([]risk.Section{stressed}, describe(model, data)...), err
}

func (s *Settings) fit(ctx context.Context, book *risk.Book, data *sample) (*macro.Model, error) {
	const usualNu, datesEach, leastDates, leastExplained = 0.3, 3, 8, 0.2
	if needed := max(leastDates, datesEach*(len(data.names)+1)); len(data.pds) < needed {
		_, today := book.AsOf()
		return nil, fmt.Errorf("only %d dates up to %s have both covariates and a default probability, and the fit needs %d; "+
			"give a longer series (recal backfill makes one), or fewer covariates", len(data.pds), today, needed)
	} else if slices.Min(data.pds) == slices.Max(data.pds) {
		return nil, errors.New("the default probability never changes, so there is nothing to explain")
	}
	law := macro.Return{Nu: *cmp.Or(s.Nu, new(usualNu)), Theta: *cmp.Or(s.Theta, new(0.0))}
	book.Note("the return's law is assumed, not fitted: sigma 1, nu %g, theta %g", law.Nu, law.Theta)
	if s.Loading > 0 {
		book.Note("the loading of %g is assumed, not fitted", s.Loading)
	}
	model, err := macro.Fit(ctx, law, mat.NewDense(len(data.pds), len(data.names), data.explained), data.pds)
	if collinear, ok := errors.AsType[macro.CollinearError](err); ok {
		return nil, fmt.Errorf("the covariate %s is collinear with %s; leave one out with covariates",
			data.names[collinear.Covariate], strings.Join(append([]string{"a constant"}, data.names[:collinear.Covariate]...), ", "))
	} else if err == nil && model.RSquared < leastExplained {
		book.Doubt("the covariates explain only %.0f%% of the variance of the default probability", 100*max(model.RSquared, 0))
	}
	return model, err
}

// stressed gives each probability the error that it has from the index: half its change over a standard error either way.
func (s *Settings) stressed(model *macro.Model, place schemas.RiskPlace, scenarios []scenario) (risk.Section, error) {
	section := risk.Section{Name: "scenarios", Title: "Default probability"}
	add := func(confidence *float64, pd func(index float64) float64) {
		for _, one := range scenarios {
			index, stdError := model.Index(one.values)
			place.Label, place.Confidence = one.name, confidence
			section.AddEstimate(place, "pd", schemas.UnitProbability, pd(index), (pd(index+stdError)-pd(index-stdError))/2)
		}
	}
	add(nil, model.PD)
	for _, level := range slices.Compact(slices.Sorted(slices.Values(s.Confidence))) {
		factor, err := model.Downturn(s.Loading, level)
		if err != nil {
			return section, fmt.Errorf("confidence: the factor's downturn at %g cannot be found: %w", level, err)
		}
		add(&level, func(index float64) float64 { return model.ConditionalPD(index, s.Loading, factor) })
	}
	return section, nil
}

func describe(model *macro.Model, data *sample) []risk.Section {
	coefficients, quality := risk.Section{Name: "coefficients", Title: "Index"}, risk.Section{Name: "fit", Title: "Fit"}
	value, stdError := model.Index(make([]float64, len(data.names)))
	coefficients.AddEstimate(schemas.RiskPlace{Label: "intercept"}, "coefficient", schemas.UnitNumber, value, stdError)
	for j, name := range data.names {
		value, stdError := model.Coefficient(j)
		coefficients.AddEstimate(schemas.RiskPlace{Label: name}, "coefficient", schemas.UnitNumber, value, stdError)
	}
	quality.Add(schemas.RiskPlace{}, "dates", schemas.UnitCount, float64(len(data.pds)))
	quality.Add(schemas.RiskPlace{}, "rmse", schemas.UnitProbability, model.RMSE)
	quality.Add(schemas.RiskPlace{}, "variance_explained", schemas.UnitFraction, model.RSquared)
	return []risk.Section{coefficients, quality}
}
