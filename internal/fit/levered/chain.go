package levered

import (
	"context"
	"fmt"
	"math"

	"github.com/recal/recal/internal/fit/curvefit"
	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/internal/fit/surface"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// Chain is the least-squares target of a firm on the implied vols of options on its shares. At each trial the assets are
// those at which the equity is worth the share price. It serves one goroutine.
type Chain struct {
	search.Residuals
	request target.Request
	quotes  Quotes
	capital *Capital
	issuer  *Issuer
}

// NewChain returns the target of a request. It fails if the firm's debt is not known.
func NewChain(request *target.Request, quotes Quotes, outcome *target.Outcome) (*Chain, error) {
	outcome.Underlying = schemas.UnderlyingAssets
	if !CanIssue(request.Model) {
		return nil, fmt.Errorf("underlying: %s has more state than one variance or regime, so it cannot price options on a levered firm; "+
			"merton, jump_diffusion, rsjd, vg, nig, heston, bates and svcj can, and underlying=stock suits every process", request.Model.Spec().Name)
	}
	if err := CheckLeverage(request.Settings); err != nil {
		return nil, err
	}
	debt, err := DebtPerShare(request, quotes.Spot, outcome)
	if err != nil {
		return nil, err
	}
	c := &Chain{request: *request, quotes: quotes}
	if c.capital, err = quotes.Capital(debt, request, outcome); err != nil {
		return nil, err
	}
	c.issuer = NewIssuer(request.Model, c.capital.Maturity, c.capital.Discount)
	c.request.Parameters = c.issuer.Sought(request.Parameters)
	c.Residuals = curvefit.Differenced(quotes.Len(), c.request.Parameters, 1e-5, func(r, p []float64) {
		quotes.Errors(r, c.issuer, c.issuer.Solve(c.capital.Ratio(), p))
	})
	return c, nil
}

// CheckLeverage refuses settings that would set the leverage of a firm whose share price must.
func CheckLeverage(settings *target.Settings) error {
	name := models.Leverage().Name
	_, fixed := settings.Fix[name]
	if _, bounded := settings.Bounds[name]; fixed || bounded || settings.Leverage != nil {
		return fmt.Errorf("%s: it follows from the share price and the debt in this fit; set debt_per_share instead", name)
	}
	return nil
}

// Fit makes the search. A global one would take minutes, so auto is a local search from a first guess.
func (c *Chain) Fit(ctx context.Context, huberAt float64, halfWidths []float64, outcome *target.Outcome) (search.Estimate, error) {
	defer outcome.Timed()()
	quest := c.request.Search(c.start(ctx), schemas.MethodLeastSquares, outcome)
	if quest.HuberAt, quest.HalfWidths = huberAt, halfWidths; quest.Method == schemas.MethodAuto {
		quest.Method, outcome.Method = schemas.MethodLeastSquares, schemas.MethodLeastSquares
	}
	return search.LeastSquares(ctx, c, quest)
}

// start is the process's own reading of the unlevered smiles. Regimes have many minima, so theirs is a global fit to
// those smiles, which is cheap.
func (c *Chain) start(ctx context.Context) []float64 {
	guess := c.quotes.Guess(c.issuer, c.capital)
	if process, ok := c.request.Model.(models.TwoRegimes); ok && c.request.Prior == nil {
		quest := search.Request{Method: schemas.MethodAuto, Parameters: c.request.Parameters, Start: guess, Seed: c.request.Settings.Seed}
		if estimate, err := surface.New(process, c.quotes.Sketch().unlevered(c.capital)).Fit(ctx, quest); err == nil {
			return estimate.Values
		}
	}
	return guess
}

// ModelVols returns the model's vol for each quote, in the order of the smiles, and the places of those whose price is
// too near zero to give one, and whose vol is therefore an upper limit.
func (c *Chain) ModelVols(p []float64) (vols []float64, unresolved []int) {
	vols = make([]float64, c.Len())
	c.quotes.Vols(vols, c.issuer, c.issuer.Solve(c.capital.Ratio(), p))
	return vols, c.quotes.Unresolved(vols)
}

// Unresolved returns the places of the vols that are only upper limits.
func (q *Quotes) Unresolved(vols []float64) (unresolved []int) {
	i := 0
	for _, s := range q.Smiles {
		for _, strike := range s.Strikes {
			if vols[i] <= volOf(0, math.Log(strike/s.Forward), s.Years) {
				unresolved = append(unresolved, i)
			}
			i++
		}
	}
	return unresolved
}

// Publish adds to the outcome the curves, and the fitted firm with its default probabilities. Money is per share.
func (c *Chain) Publish(estimate search.Estimate, outcome *target.Outcome) error {
	settings, values := c.request.Settings, c.issuer.Solve(c.capital.Ratio(), estimate.Values)
	c.capital.Publish(c.issuer, estimate, outcome)
	outcome.DefaultProbabilities, outcome.Curves = c.capital.Probabilities(c.issuer, values, settings), c.capital.Knots
	c.capital.Band(c.issuer, estimate, settings, outcome)
	if curve, ok := c.issuer.Curve.(AtMaturity); ok {
		return curve.Firm(values, c.capital.Discount, settings.SharpeRatio).PublishClaims(c.capital.Maturity, outcome)
	}
	return nil
}
