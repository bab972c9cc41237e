package options

import (
	"math"
	"slices"
	"testing"

	"github.com/recal/recal/internal/fit/curvefit"
	"github.com/recal/recal/models/process"
	"github.com/recal/recal/schemas"
)

// With next to no debt the assets are the stock, and exact mids leave the widths as the only noise.
func TestALeveredFirmIsKnownNoBetterThanItsBidsAndAsks(t *testing.T) {
	errorOf := func(underlying schemas.Underlying) float64 {
		request := hestonRequest(schemas.Records{Options: trueChain(t, 91, 182)})
		request.Settings.Underlying, request.Settings.DebtPerShare = underlying, new(0.001)
		for i := 1; i < len(truth); i++ {
			curvefit.Hold(&request.Parameters[i], truth[i])
		}
		return *mustFit(t, request).Parameters[0].StdError
	}
	if stock, assets := errorOf(schemas.UnderlyingStock), errorOf(schemas.UnderlyingAssets); !(math.Abs(assets/stock-1) < 0.05) {
		t.Errorf("v0 has an error of %g as the assets', and of %g as the stock's", assets, stock)
	}
}

func TestALeveredFirmWhosePricesGiveNoVolIsDoubted(t *testing.T) {
	for vol, want := range map[float64]bool{0.25: false, 0.03: true} {
		request := hestonRequest(schemas.Records{Options: trueChain(t, 91, 182)})
		request.Model, request.Parameters = process.Merton{}, process.Merton{}.Spec().Parameters
		request.Settings.Underlying, request.Settings.DebtPerShare = schemas.UnderlyingAssets, new(10.0)
		curvefit.Hold(&request.Parameters[0], vol)
		if flags := mustFit(t, request).Flags; slices.Contains(flags, flagUnresolved) != want {
			t.Errorf("at a volatility of %g the flags are %v", vol, flags)
		}
	}
}
