package rates

import (
	"context"
	"maps"

	"github.com/recal/recal/internal/fit/curvefit"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

const (
	// flagBlockFitted: the model's short rate was fitted to the discount curve.
	flagBlockFitted schemas.Flag = "short_rate_from_curve"
	// flagBlockAssumed: the discount curve has too few tenors for that, so it gives the level alone.
	flagBlockAssumed schemas.Flag = "short_rate_assumed"
)

// Block returns, by name, the parameters of a model's short rate, fitted to the view's discount curve. A curve of too
// few tenors gives only the level, and the rest are typical values. It leaves out those that the user has set, and
// with no rates at all it returns nothing.
func Block(ctx context.Context, driven models.RateDriven, request *target.Request, outcome *target.Outcome) (map[string]float64, error) {
	view := request.View
	if len(view.Rates) == 0 {
		outcome.Flag(flagBlockAssumed)
		return nil, nil
	}
	model := driven.ShortRate()
	spec := model.Spec()
	f := fit{&target.Request{Parameters: spec.Parameters, Settings: new(target.Defaults()), View: view}, model, new(target.Outcome)}
	zeros, flag := zeroRatesOf(f.latest()), flagBlockFitted
	if n := len(zeros.rates); n < fewestTenors {
		flag = flagBlockAssumed
		curvefit.Hold(&f.Parameters[r0], zeros.rates[0])
		curvefit.Hold(&f.Parameters[kappa], f.Parameters[kappa].Typical)
		curvefit.Hold(&f.Parameters[theta], zeros.rates[n-1])
	}
	estimate, err := f.searchCurve(ctx, zeros)
	if err != nil {
		return nil, err
	}
	outcome.Flag(flag)
	fitted := map[string]float64{}
	for _, p := range estimate.Parameters {
		fitted[p.Name] = p.Value
	}
	block, err := driven.Inherit(spec.Name, fitted)
	maps.DeleteFunc(block, func(name string, _ float64) bool {
		_, fixed := request.Settings.Fix[name]
		_, bounded := request.Settings.Bounds[name]
		return fixed || bounded
	})
	return block, err
}
