package cds

import (
	"slices"

	"github.com/recal/recal/internal/fit/curvefit"
	"github.com/recal/recal/internal/fit/levered"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// volIsFixed reports whether the parameter that sets the assets' volatility today is fixed.
func volIsFixed(parameters []models.Parameter) bool {
	for _, name := range []string{"asset_vol", "v0", "sigma"} {
		if at := curvefit.PlaceOf(name, parameters); at >= 0 {
			return parameters[at].Lower == parameters[at].Upper
		}
	}
	return false
}

// fixScale holds the leverage, which CDS cannot tell from the volatility: at the setting, else at the default point over
// itself and the equity, else at its typical value unless the volatility is fixed. One that the user has fixed or bounded
// is left alone. It reports whether either of the two is then fixed.
func (f *curveFit) fixScale(leverage *models.Parameter, volFixed bool) bool {
	if _, bounded := f.settings.Bounds[leverage.Name]; bounded || leverage.Lower == leverage.Upper {
		return volFixed || leverage.Lower == leverage.Upper
	}
	if given := f.settings.Leverage; given != nil {
		curvefit.Hold(leverage, *given)
		return true
	}
	switch structure, err := levered.ReadStructure(f.view, f.settings, f.outcome); {
	case err == nil:
		assets := structure.Equity + structure.DefaultPoint
		curvefit.Hold(leverage, structure.DefaultPoint/assets)
		f.outcome.Add("asset_value", assets, schemas.StateFixed)
		f.outcome.Add("default_point", structure.DefaultPoint, schemas.StateFixed)
	case !volFixed:
		f.outcome.Flag(target.FlagDefaultLeverage)
		curvefit.Hold(leverage, leverage.Typical)
	}
	return true
}

// disown marks estimates that have no scale as unidentified, however sharp a minimum their errors happen to have.
func disown(estimates []schemas.Parameter) {
	for i := range estimates {
		if p := &estimates[i]; p.State != schemas.StateFixed {
			p.State, p.StdError = schemas.StateUnidentified, nil
		}
	}
}

// disownLoading does the same for a loading on a common factor, since one name's curve says nothing of correlation.
func disownLoading(estimates []schemas.Parameter) {
	if at := slices.IndexFunc(estimates, func(p schemas.Parameter) bool { return p.Name == "loading" }); at >= 0 {
		disown(estimates[at : at+1])
	}
}
