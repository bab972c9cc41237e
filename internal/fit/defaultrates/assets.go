package defaultrates

import (
	"slices"

	"github.com/recal/recal/internal/fit/curvefit"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
)

// Adapt implements [target.Adapter]. It frees the drift of a model whose assets grow at the riskless rate.
func (Target) Adapt(model models.Model) models.Model {
	if curve, ok := model.(models.DefaultCurve); ok && driftsAtRisklessRate(curve) {
		return withDrift{curve}
	}
	return model
}

func driftsAtRisklessRate(model models.DefaultCurve) bool {
	var values []float64
	for _, p := range model.Spec().Parameters {
		values = append(values, p.Typical)
	}
	var without, with [1]float64
	model.Survival(without[:], []float64{10}, values, noInterest)
	model.Survival(with[:], []float64{10}, values, market.FlatCurve(0, 0.05))
	return with != without
}

// withDrift is a model under the physical measure: its last parameter takes the place of the riskless rate.
type withDrift struct{ models.DefaultCurve }

func (m withDrift) Spec() models.Spec {
	spec := m.DefaultCurve.Spec()
	spec.Parameters = append(slices.Clip(spec.Parameters), models.Parameter{
		Name: "asset_drift", Meaning: "expected growth rate of the assets", Lower: -1, Upper: 1, Min: -5, Max: 5, Typical: 0.05,
	})
	return spec
}

func (m withDrift) Survival(dst, years, p []float64, _ *market.Curve) {
	last := len(p) - 1
	m.DefaultCurve.Survival(dst, years, p[:last], market.FlatCurve(0, p[last]))
}

// fixScale holds one of the leverage and the assets' volatility, which a default curve cannot tell apart. A rating has
// no balance sheet, so that is the volatility, unless the settings speak of either or the model has none.
func (f *fit) fixScale() {
	leverage, vol := find(f.parameters, models.Leverage().Name), find(f.parameters, "asset_vol")
	open := func(p *models.Parameter) bool {
		_, bounded := f.settings.Bounds[p.Name]
		return !bounded && p.Lower < p.Upper
	}
	switch {
	case leverage == nil || leverage.Lower == leverage.Upper:
	case f.settings.Leverage != nil:
		curvefit.Hold(leverage, *f.settings.Leverage)
	case vol != nil && open(vol):
		curvefit.Hold(vol, vol.Typical)
		f.out.Flag(flagDefaultAssetVol)
	case (vol == nil || vol.Lower < vol.Upper) && open(leverage):
		curvefit.Hold(leverage, leverage.Typical)
		f.out.Flag(target.FlagDefaultLeverage)
	}
}

// find returns the parameter of that name, or nil.
func find(parameters []models.Parameter, name string) *models.Parameter {
	if i := curvefit.PlaceOf(name, parameters); i >= 0 {
		return &parameters[i]
	}
	return nil
}
