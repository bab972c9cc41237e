package fit

import (
	"cmp"
	"context"
	"math"

	"github.com/recal/recal/internal/fit/curvefit"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/schemas"
)

const (
	flagPulled schemas.Flag = "pulled"
	flagJump   schemas.Flag = "parameter_jump"
)

const (
	// A parameter has jumped if it has moved by more than jumpSize of its size.
	jumpSize = 0.5
	// A fit is nearly as good as another if its error is within nearError of it, or its log-likelihood within
	// nearLikelihood, which is the edge of a 90% interval.
	nearError, nearLikelihood = 0.02, 1.35
	// exact is the error, as a share of a quote, that is mere rounding.
	exact = 1e-7
)

// steady draws the outcome toward the previous result, and flags a jump from it that the quotes did not make.
func (a *attempt) steady(ctx context.Context, previous *schemas.Result) {
	a.prior = previous
	if share := *cmp.Or(a.settings.Pull, new(target.DefaultPull)); share > 0 {
		a.pull(ctx, valuesOf(previous), share)
	}
	if a.jumped(ctx, previous) {
		a.outcome.Flag(flagJump)
	}
}

// pull fits again from the free fit, with a pull. A search limits the cost in its own loss, which may weigh the quotes,
// so the published error is checked here. A pull never changes the verdict.
func (a *attempt) pull(ctx context.Context, toward map[string]float64, share float64) {
	const tries, slackening = 3, 3
	free := &a.outcome
	start := origin{prior: valuesOf(&schemas.Result{Parameters: free.Parameters}), pull: &target.Pull{Toward: toward, Share: share}}
	for range tries {
		pulled, err := a.refit(ctx, start)
		if err != nil || !pulled.Warm {
			return
		}
		if len(pulled.Doubts) == len(free.Doubts) && !(target.RMSE(pulled.Residuals) > (1+share)*target.RMSE(free.Residuals)) {
			pulled.Method, pulled.Evaluations, pulled.SearchTime = free.Method, free.Evaluations, free.SearchTime
			pulled.Flag(flagPulled)
			a.outcome = pulled
			return
		}
		start.pull.Share /= slackening
	}
}

// jumped reports whether some parameters are far from their previous values, although with those values, and the others
// free to follow the market, the model fits nearly as well.
func (a *attempt) jumped(ctx context.Context, previous *schemas.Result) bool {
	start, far := origin{prior: valuesOf(previous), held: map[string]float64{}}, false
	for _, now := range a.outcome.Parameters {
		i := curvefit.PlaceOf(now.Name, a.firms[0].parameters)
		was, known := start.prior[now.Name]
		if i < 0 || !known || now.Member != nil || now.State == schemas.StateDerived {
			continue
		}
		p := a.firms[0].parameters[i]
		if now.State == schemas.StateFixed {
			start.held[now.Name] = now.Value
		} else if math.Abs(now.Value-was) > jumpSize*min(curvefit.Size(p, was), curvefit.Size(p, now.Value)) {
			start.held[now.Name], far = was, true
		}
	}
	if !far {
		return false
	}
	stayed, err := a.refit(ctx, start)
	return err == nil && nearlyAsGood(&stayed, &a.outcome)
}

func nearlyAsGood(other, best *target.Outcome) bool {
	if other.LogLikelihood != nil && best.LogLikelihood != nil {
		return *other.LogLikelihood >= *best.LogLikelihood-nearLikelihood
	}
	return len(best.Residuals) > 0 && target.RMSE(other.Residuals) <= (1+nearError)*target.RMSE(best.Residuals)+exact*math.Abs(best.Residuals[0].MarketValue)
}

// refit makes a further fit, whose effort counts toward the outcome's.
func (a *attempt) refit(ctx context.Context, start origin) (target.Outcome, error) {
	outcome, err := a.fit(ctx, start)
	a.outcome.Evaluations += outcome.Evaluations
	a.outcome.SearchTime += outcome.SearchTime
	return outcome, err
}
