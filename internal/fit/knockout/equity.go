package knockout

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/recal/recal/internal/fit/cds"
	"github.com/recal/recal/internal/fit/curvefit"
	"github.com/recal/recal/internal/fit/equity"
	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// EquityTarget is the target of equity, with the rule of the CreditGrades technical document for a [models.KnockOut] of
// constant volatility: the assets' is the shares' historical one, times their part of the assets today.
type EquityTarget struct{ equity.Target }

// volAt returns the place of such a model's volatility among its parameters, and -1 for any other model.
func volAt(model models.Model) int {
	if _, ok := model.(models.KnockOut); !ok {
		return -1
	}
	return curvefit.PlaceOf("asset_vol", model.Spec().Parameters)
}

// Methods implements [target.Target].
func (t EquityTarget) Methods(model models.Model) []schemas.Method {
	if volAt(model) < 0 {
		return t.Target.Methods(model)
	}
	return []schemas.Method{schemas.MethodAuto, schemas.MethodMoments}
}

// Fit implements [target.Target].
func (t EquityTarget) Fit(ctx context.Context, request *target.Request, outcome *target.Outcome) error {
	model, _ := request.Model.(models.KnockOut)
	at := volAt(request.Model)
	if at < 0 {
		return t.Target.Fit(ctx, request, outcome)
	}
	firm, err := readFirm(request, outcome)
	if err != nil {
		return err
	}
	stop := outcome.Timed()
	shareVol := stat.StdDev(firm.LogReturns(), nil) / math.Sqrt(request.Settings.Step)
	relativeError := 1 / math.Sqrt(2*float64(len(firm.Returns)-1))
	values := unlever(request.Parameters, at, firm.Now.Debt/(firm.Now.Debt+firm.Now.Equity), shareVol)
	stop()
	outcome.Method, outcome.Evaluations = schemas.MethodMoments, 1
	publishUnlevered(request, values, at, relativeError, outcome)
	outcome.Parameters = append(outcome.Parameters,
		schemas.Parameter{Name: "equity_vol", Value: shareVol, StdError: new(relativeError * shareVol), State: schemas.StateDerived},
		schemas.Parameter{Name: "equity_value", Value: firm.Now.Equity, State: schemas.StateFixed})
	publishBarrier(firm.Now.Equity, values[0], outcome)
	judgeImmediateDefault(model, values, outcome)

	contracts, err := cds.ReadMarket(request.View, request.Settings, request.View.DiscountOrZero(), outcome)
	if err == nil {
		err = contracts.PublishSpreads(model, values)
	}
	if vol := request.Parameters[at]; vol.Lower < vol.Upper {
		band(outcome.DefaultProbabilities, math.Exp(search.Z90*relativeError), func(dst []float64, factor float64) {
			moved := slices.Clone(values)
			moved[at] *= factor
			writeDefaults(dst, model, moved, request.Settings.Horizons)
		})
	}
	return err
}

func readFirm(request *target.Request, outcome *target.Outcome) (equity.Reading, error) {
	settings := request.Settings.For(request.Model)
	if barrier := settings.DebtPerShare; barrier != nil {
		return equity.ReadShare(request.View, &settings.EquitySettings, 0, *barrier, outcome)
	}
	return equity.Read(request.View, &settings.EquitySettings, 0, outcome)
}

// unlever returns the model's values, each within its bounds. Those that shares say nothing of are typical.
func unlever(parameters []models.Parameter, volAt int, leverage, shareVol float64) []float64 {
	values := make([]float64, len(parameters))
	for i, p := range parameters {
		value := p.Typical
		switch i {
		case 0:
			value = leverage
		case volAt:
			value = shareVol * (1 - values[0])
		}
		values[i] = min(max(value, p.Lower), p.Upper)
	}
	return values
}

func publishUnlevered(request *target.Request, values []float64, volAt int, relativeError float64, outcome *target.Outcome) {
	for i, p := range request.Parameters {
		published := schemas.Parameter{Name: p.Name, Value: values[i], State: schemas.StateFixed}
		switch {
		case i != volAt || p.Lower == p.Upper:
		case values[i] == p.Lower || values[i] == p.Upper:
			published.State = schemas.StateAtBound
			outcome.Doubt(target.FlagAtBound, "%s is at its bound, %g (bounds.%[1]s, fix.%[1]s)", p.Name, values[i])
		default:
			published.State, published.StdError = schemas.StateFree, new(relativeError*values[i])
		}
		outcome.Parameters = append(outcome.Parameters, published)
	}
}

// flagImmediateDefault: much of the barrier's assumed law lies above the assets.
const flagImmediateDefault schemas.Flag = "immediate_default"

// judgeImmediateDefault doubts probabilities that owe more to an assumed uncertainty than to the firm, as a bank's do.
func judgeImmediateDefault(model models.KnockOut, values []float64, outcome *target.Outcome) {
	const plausible = 0.1
	var atOnce [1]float64
	if writeDefaults(atOnce[:], model, values, []float64{0}); atOnce[0] > plausible {
		outcome.Doubt(flagImmediateDefault, "at so high a leverage the uncertain barrier puts the firm in default already, with a probability "+
			"above %g; lower fix.barrier_std or global_recovery, or use creditgrades_constant", plausible)
	}
}

// band gives the rows the default probabilities at a volatility that is lower and higher by a factor.
func band(rows []schemas.DefaultProbability, factor float64, atMultiple func(dst []float64, factor float64)) {
	if len(rows) == 0 {
		return
	}
	low, high := make([]float64, len(rows)), make([]float64, len(rows))
	atMultiple(low, 1/factor)
	atMultiple(high, factor)
	for i := range rows {
		search.SetBand(&rows[i], low[i], high[i])
	}
}
