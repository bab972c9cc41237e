package options

import (
	"math"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/num/curvature"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

const (
	// flagSingleExpiry: the expiries are one, or so close together that they show no term structure.
	flagSingleExpiry schemas.Flag = "single_expiry"
	// flagInconsistent: so many quotes contradict each other that those left may be the wrong ones.
	flagInconsistent schemas.Flag = "inconsistent_quotes"
	// flagUnresolved: the model's price of some quote is too small to give a vol.
	flagUnresolved schemas.Flag = "unresolved_price"
	// flagAccepted and flagNotAccepted: the result of the bid-ask test.
	flagAccepted    schemas.Flag = "bid_ask_test_passed"
	flagNotAccepted schemas.Flag = "bid_ask_test_failed"
)

// judge raises the doubts that a fit calls for, and corrects the states of its parameters.
func judge(request *target.Request, s *sample, objective search.Residuals, estimate *search.Estimate, outcome *target.Outcome) {
	outcome.Condition = estimate.Uncertainty.Condition()
	if !estimate.Converged {
		outcome.Doubt(target.FlagNotConverged, "the search did not converge; try another --method")
	}
	outcome.Misses(request.Settings, relativeMiss(s.residuals), "its vol", "")
	testAgainstWidths(s, request.Settings.MinWidth, outcome)
	judgeConsistency(outcome)
	judgeParameters(request, s, objective, estimate, outcome)
}

// testAgainstWidths applies the acceptance test of Radnev (2012), section 4.3, whatever the objective was. In prices,
// and with w = 1/(ask - bid), a fit passes if Σ w (model - mid)² is at most Σ w (ask - bid)².
func testAgainstWidths(s *sample, minWidth float64, outcome *target.Outcome) {
	var misses, widths float64
	for i := range s.residuals {
		r := &s.residuals[i]
		if width := widthOf(r, target.ErrorsPrice, minWidth); width > 0 {
			miss := europeanOf(r).Price(r.ModelValue) - europeanOf(r).Price(r.MarketValue)
			misses, widths = misses+miss*miss/width, widths+width
		}
	}
	if misses > widths {
		outcome.Flag(flagNotAccepted)
	} else if widths > 0 {
		outcome.Flag(flagAccepted)
	}
}

func judgeConsistency(outcome *target.Outcome) {
	const mostContradicted = 0.25
	contradicted := 0
	for i := range outcome.Rejects {
		switch outcome.Rejects[i].Reason {
		case market.DropConflicting, market.DropStrikeArbitrage, market.DropCalendarArbitrage:
			contradicted++
		}
	}
	if all := contradicted + outcome.Observations; float64(contradicted) > mostContradicted*float64(all) {
		outcome.Doubt(flagInconsistent, "%d of %d quotes contradict others; check that they are of one underlying at one time",
			contradicted, all)
	}
}

func judgeParameters(request *target.Request, s *sample, objective search.Residuals, estimate *search.Estimate, outcome *target.Outcome) {
	evidence := "the quotes do"
	if s.singleExpiry() {
		outcome.Flag(flagSingleExpiry)
		markInterchangeable(request.Parameters, s, objective, estimate)
		evidence = "a single expiry does"
	}
	var unidentified []string
	for i, p := range estimate.Parameters {
		_, chosen := request.Settings.Bounds[p.Name]
		// No wider bound exists where the model itself ends, as at an intensity of zero.
		natural := p.Value == 0 && request.Parameters[i].Min == 0
		switch {
		case p.State == schemas.StateUnidentified:
			unidentified = append(unidentified, p.Name)
		case p.State == schemas.StateAtBound && (chosen || natural):
			outcome.Flag(target.FlagAtBound)
		case p.State == schemas.StateAtBound:
			outcome.Doubt(target.FlagAtBound, "%s is at its bound, %g (bounds.%[1]s, fix.%[1]s)", p.Name, p.Value)
		}
	}
	if len(unidentified) > 0 {
		outcome.Doubt(target.FlagUnidentified, "%s not pin down %s; give more expiries, or set fix.<parameter>",
			evidence, strings.Join(unidentified, ", "))
	}
}

// relativeMiss returns the root mean square of the distances from the model's vol to the market's bid and ask, each
// over the market's vol. So it means the same in a calm market as in a crash, and a wide market is not held against
// the model.
func relativeMiss(residuals []schemas.Residual) float64 {
	var sum float64
	for i := range residuals {
		r := &residuals[i]
		bid, ask := r.MarketValue, r.MarketValue
		if r.Bid != nil {
			bid, ask = *r.Bid, *r.Ask
		}
		miss := max(bid-r.ModelValue, r.ModelValue-ask, 0) / r.MarketValue
		sum += miss * miss
	}
	return math.Sqrt(sum / float64(len(residuals)))
}

func (s *sample) singleExpiry() bool {
	const leastSpread = 1.25
	return s.smiles[len(s.smiles)-1].years < leastSpread*s.smiles[0].years
}

// markInterchangeable marks the parameters that one smile leaves open. A model's errors across strikes are smooth
// rather than independent, so standard errors, which shrink with each further strike, flatter it. Instead a parameter
// counts as known only if changing it by its own size, with the others free to make up for that, moves the smile by
// more than the model misses it by, and by more than a hundredth of its vol.
func markInterchangeable(parameters []models.Parameter, s *sample, objective search.Residuals, estimate *search.Estimate) {
	const resolution, maxInflation = 0.01, 1e12
	var free []int
	for i, p := range estimate.Parameters {
		if p.State != schemas.StateFixed {
			free = append(free, i)
		}
	}
	if len(free) == 0 {
		return
	}
	misses, jacobian := make([]float64, objective.Len()), mat.NewDense(objective.Len(), len(parameters), nil)
	objective.Eval(misses, jacobian, estimate.Values)
	var tolerance float64
	for i, miss := range misses {
		least := resolution * s.residuals[i].MarketValue * s.residuals[i].Weight
		tolerance += max(miss*miss, least*least)
	}
	var all, information mat.SymDense
	all.SymOuterK(1, jacobian.T())
	information.SubsetSym(&all, free)
	for j, variance := range curvature.Variances(&information, maxInflation) {
		p, published := parameters[free[j]], &estimate.Parameters[free[j]]
		size := math.Abs(published.Value)
		if !p.Log { // Zero is an ordinary value for it.
			size = max(size, (p.Upper-p.Lower)/2)
		}
		if !(tolerance*variance < size*size) {
			published.State, published.StdError = schemas.StateUnidentified, nil
		}
	}
}
