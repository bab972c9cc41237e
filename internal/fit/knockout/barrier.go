package knockout

import (
	"cmp"
	"slices"

	"github.com/recal/recal/internal/fit/curvefit"
	"github.com/recal/recal/internal/fit/equity"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/models"
)

// Barrier returns the barrier per share: the setting, or else the global recovery times the debt per share.
func Barrier(request *target.Request, spot float64, outcome *target.Outcome) (float64, error) {
	settings := request.Settings.For(request.Model)
	if given := settings.DebtPerShare; given != nil {
		return *given, nil
	}
	var read target.Outcome
	firm, err := equity.ReadStructure(request.View, &settings.EquitySettings, spot, &read)
	if err != nil {
		return 0, outcome.Fail(target.FlagNoData, "options cannot locate the default barrier, so set barrier_per_share or debt_per_share, "+
			"or give a balance sheet: %w", err)
	}
	for _, flag := range read.Flags {
		outcome.Flag(flag)
	}
	outcome.Doubts = append(outcome.Doubts, read.Doubts...)
	return cmp.Or(firm.Price, spot) * firm.Now.Debt / firm.Now.Equity, nil
}

// Parameters returns the request's, with the leverage held at the [Barrier] unless the settings fix or bound it.
func Parameters(request *target.Request, spot float64, outcome *target.Outcome) ([]models.Parameter, error) {
	parameters := slices.Clone(request.Parameters)
	leverage := &parameters[0]
	if _, bounded := request.Settings.Bounds[leverage.Name]; bounded || leverage.Lower == leverage.Upper {
		return parameters, nil
	}
	barrier, err := Barrier(request, spot, outcome)
	curvefit.Hold(leverage, barrier/(barrier+spot))
	return parameters, err
}

// HoldUnseen fixes the parameters of which the prices of so many firms say nothing, unless the settings fix or bound
// them. Those of a [models.FirmPair] that set its correlation take the one given.
func HoldUnseen(model models.Model, parameters []models.Parameter, settings *target.Settings, firms int, correlation float64) {
	pair, ok := model.(models.FirmPair)
	if !ok {
		return
	}
	unseen := pair.Unseen(firms, correlation)
	for i := range parameters {
		_, bounded := settings.Bounds[parameters[i].Name]
		if value, ok := unseen[parameters[i].Name]; ok && !bounded {
			curvefit.Hold(&parameters[i], value)
		}
	}
}
