package knockout

import (
	"fmt"
	"slices"

	"github.com/recal/recal/internal/fit/curvefit"
	"github.com/recal/recal/internal/fit/levered"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/models"
)

// barrierOf returns the barrier per share: the setting, or else the global recovery times the debt per share.
func barrierOf(request *target.Request, spot float64, outcome *target.Outcome) (float64, error) {
	own := *request
	own.Settings = request.Settings.For(request.Model)
	barrier, err := levered.DebtPerShare(&own, spot, outcome)
	if err != nil {
		return 0, fmt.Errorf("%w or barrier_per_share", err)
	}
	return barrier, nil
}

// atBarrier returns the request's parameters, with the leverage held at the barrier unless the settings fix or bound it.
func atBarrier(request *target.Request, spot float64, outcome *target.Outcome) ([]models.Parameter, error) {
	parameters := slices.Clone(request.Parameters)
	leverage := &parameters[0]
	if _, bounded := request.Settings.Bounds[leverage.Name]; bounded || leverage.Lower == leverage.Upper {
		return parameters, nil
	}
	barrier, err := barrierOf(request, spot, outcome)
	curvefit.Hold(leverage, barrier/(barrier+spot))
	return parameters, err
}

// Sought returns the parameters of a request with only those free that one firm's options must determine.
func Sought(request *target.Request) []models.Parameter {
	parameters := slices.Clone(request.Parameters)
	hold(&parameters[0], request.Settings, parameters[0].Typical)
	HoldUnseen(request.Model, parameters, request.Settings, 1, 0)
	return parameters
}

// hold fixes a parameter, unless the settings bound it.
func hold(p *models.Parameter, settings *target.Settings, value float64) {
	if _, bounded := settings.Bounds[p.Name]; !bounded {
		curvefit.Hold(p, value)
	}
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
		if value, ok := unseen[parameters[i].Name]; ok {
			hold(&parameters[i], settings, value)
		}
	}
}
