package knockout

import (
	"fmt"
	"math"
	"slices"

	"github.com/recal/recal/internal/fit/cds"
	"github.com/recal/recal/internal/fit/curvefit"
	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// FirmNumber names the parameter that says whether a member of a pair is the model's first firm or its second.
const FirmNumber = "firm_number"

// Blame names the i-th firm in its error, if the request is a group's.
func Blame(request *target.Request, i int, err error) error {
	if len(request.Members) == 0 {
		return err
	}
	return fmt.Errorf("%s: %w", request.Members[i].View.Entity, err)
}

// Reprice is [chain.Reprice] for the rows of the i-th firm.
func (f *Fit) Reprice(i int, p []float64) (unresolved []int, _ error) {
	return f.stack[i].Reprice(f.firms[i].Rows, p)
}

// Publish adds the model's parameters to the outcome, and all else to each firm's. The firms' rows have been repriced.
func (f *Fit) Publish(estimate *search.Estimate, outcome *target.Outcome) error {
	shared := len(f.model.Spec().Parameters)
	var derived []schemas.Parameter
	if pair, ok := f.model.(models.FirmPair); ok && len(f.firms) > 1 {
		derived = append(f.publishCorrelation(pair, estimate, outcome), priceRMSE(f.firms...))
	}
	outcome.Parameters = append(append(outcome.Parameters, estimate.Parameters[1:shared]...), derived...)
	for i, firm := range f.firms {
		leverage := estimate.Parameters[i*shared]
		leverage.Name = models.Leverage().Name
		firm.Outcome.Parameters = append(firm.Outcome.Parameters, leverage)
		if len(f.firms) > 1 {
			firm.Outcome.Add(FirmNumber, float64(i+1), schemas.StateFixed)
		}
		if err := f.publishFirm(i, estimate); err != nil {
			return Blame(&f.Request, i, err)
		}
	}
	return nil
}

func (f *Fit) publishFirm(i int, estimate *search.Estimate) error {
	firm, values := f.firms[i], f.valuesOf(i, estimate.Values)
	outcome, spot := firm.Outcome, firm.Quotes.Spot
	outcome.Add("spot", spot, schemas.StateFixed)
	capital, err := firm.Quotes.Capital(publishBarrier(spot, values[0], outcome), firm.Request, outcome)
	if err != nil {
		return err
	}
	var credit target.Outcome
	contracts, err := cds.ReadMarket(firm.Request.View, firm.Request.Settings, capital.Discount, &credit)
	if err == nil {
		err = contracts.Publish(f.model, values)
	}
	if err != nil {
		return err
	}
	for _, flag := range credit.Flags {
		outcome.Flag(flag)
	}
	survival := slices.DeleteFunc(credit.Curves, func(knot schemas.Knot) bool { return knot.Kind != schemas.CurveSurvival })
	outcome.Parameters = append(append(outcome.Parameters, credit.Parameters...), priceRMSE(firm))
	outcome.Residuals, outcome.Curves, outcome.DefaultProbabilities = firm.Rows, slices.Concat(capital.Knots, survival), credit.DefaultProbabilities
	if horizons := firm.Request.Settings.Horizons; horizons[len(horizons)-1] > firm.Rows[len(firm.Rows)-1].ExpiryYears {
		outcome.Flag(target.FlagExtrapolated)
	}
	estimate.Uncertainty.BandDefaults(outcome.DefaultProbabilities, func(dst, p []float64) {
		writeDefaults(dst, f.model, f.valuesOf(i, p), firm.Request.Settings.Horizons)
	})
	return nil
}

// writeDefaults needs no discounts, since the barrier grows with the assets.
func writeDefaults(dst []float64, model models.KnockOut, values, horizons []float64) {
	curvefit.Defaults(dst, model, horizons, values, nil)
}

// publishBarrier returns the barrier, in the units of the equity.
func publishBarrier(equity, leverage float64, outcome *target.Outcome) float64 {
	assets := equity / (1 - leverage)
	outcome.Add("default_point", leverage*assets, schemas.StateDerived)
	outcome.Add("asset_value", assets, schemas.StateDerived)
	return leverage * assets
}

// priceRMSE is in money, and net of any premium for early exercise.
func priceRMSE(firms ...Firm) schemas.Parameter {
	var sum, n float64
	for _, firm := range firms {
		for i := range firm.Rows {
			r := &firm.Rows[i]
			option := market.European{Type: schemas.Call, Forward: *r.Forward, Strike: *r.Strike, Years: r.ExpiryYears, Discount: *r.Discount}
			miss := option.Price(r.ModelValue) - option.Price(r.MarketValue)
			sum, n = sum+miss*miss, n+1
		}
	}
	return schemas.Parameter{Name: "price_rmse", Value: math.Sqrt(sum / n), State: schemas.StateDerived}
}
