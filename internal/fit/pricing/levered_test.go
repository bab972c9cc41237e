package pricing_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/recal/recal/internal/fit/fittest"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/schemas"
)

func leveredCase(t *testing.T, model string) *fittest.Case {
	c := fittest.New(t, "A", model, target.Options, fittest.Monday)
	c.Settings.Underlying = schemas.UnderlyingAssets
	return c
}

func TestOptionsOnALeveredFirmAreReproducedWithOrWithoutAPriceHistory(t *testing.T) {
	for model, keepPrices := range map[string]bool{"merton": false, "heston": true} {
		c := leveredCase(t, model)
		if !keepPrices {
			c.Records.Equity = nil
		}
		result := c.Fit(t)
		reproduces(t, result)
		debt := result.Parameters[slices.IndexFunc(result.Parameters, func(p schemas.Parameter) bool { return p.Name == "default_point" })]
		if result.Underlying != schemas.UnderlyingAssets || len(result.DefaultProbabilities) == 0 || !(math.Abs(debt.Value-c.Firm.Debt) < 1e-6) {
			t.Errorf("%s describes the %s, with %+v", model, result.Underlying, debt)
		}
		firm, spot := rebuild(t, &result), *c.Records.Options[0].Spot
		volAt := func(spot float64) float64 {
			return *must(firm.Option(schemas.OptionTerms{Type: schemas.Call, Spot: spot, Strike: spot, ExpiryYears: 1}))(t).ImpliedVol
		}
		if volAt(spot/2) <= 1.1*volAt(spot) {
			t.Errorf("%s: halving the share price hardly raises its vol", model)
		}
	}
}

func TestALeveredFirmNeedsItsDebt(t *testing.T) {
	c := leveredCase(t, "merton")
	c.Records.BalanceSheets = nil
	if result := c.Fit(t); result.Status != schemas.Failed || !strings.Contains(*result.Reason, "no balance sheet") {
		t.Errorf("got %+v", result.Fit)
	}
	c.Settings.DebtPerShare = new(50.0)
	reproduces(t, c.Fit(t))
}

func TestTheLegsOfTheThesesAreReproduced(t *testing.T) {
	for _, model := range []string{"cir", "merton"} {
		c := fittest.New(t, "A", model, target.CDS, fittest.Monday)
		c.Settings.Legs = target.LegsThesis
		reproduces(t, c.Fit(t))
	}
}

func TestAWithheldPhysicalLawIsRefused(t *testing.T) {
	c := fittest.New(t, "A", "merton", target.CDS, fittest.Monday)
	c.Records.BalanceSheets = nil
	result := c.Fit(t)
	reproduces(t, result)
	_, err := rebuild(t, &result).Survival(schemas.SurvivalTerms{HorizonYears: 1, Measure: schemas.Physical})
	refused(t, err, schemas.CodeUnsupported, "give it a balance sheet or leverage")
}
