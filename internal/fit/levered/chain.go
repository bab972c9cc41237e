package levered

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/internal/fit/curvefit"
	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/internal/fit/surface"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// flagMaturityExtended: debt_maturity was no later than the last expiry, so the debt is due in longMaturity years.
const flagMaturityExtended schemas.Flag = "debt_maturity_extended"

const longMaturity = 5

// Quotes are the options on a firm's shares.
type Quotes struct {
	Smiles []surface.Smile
	Spot   float64
	// Knots are the discounts and forwards of the expiries.
	Knots []schemas.Knot
}

// Chain is the least-squares target of a process, as a firm's assets, on the implied vols of options on its shares. At
// each trial the assets are those at which the equity is worth the share price. It serves one goroutine.
type Chain struct {
	search.Residuals
	request *target.Request
	quotes  Quotes
	shares  *Shares
	// debt is the face value per share, and is due in maturity years.
	debt, maturity float64
	discount       *market.Curve
}

// NewChain returns the target of a request, whose model is the process. It fails if the firm's debt is not known.
func NewChain(ctx context.Context, process models.Characteristic, request *target.Request, quotes Quotes, outcome *target.Outcome) (_ *Chain, err error) {
	outcome.Underlying = schemas.UnderlyingAssets
	if !HasShares(process) {
		return nil, fmt.Errorf("underlying: %s has more state than one variance, so it cannot price options on a levered firm; "+
			"merton, jump_diffusion, vg, nig, heston, bates and svcj can, and underlying=stock suits every process", process.Spec().Name)
	}
	c := &Chain{request: request, quotes: quotes, shares: NewShares(NewAssets(process)), maturity: request.Settings.DebtMaturity}
	last := quotes.Smiles[len(quotes.Smiles)-1].Years
	if c.maturity <= last {
		c.maturity = longMaturity
		outcome.Flag(flagMaturityExtended)
	}
	if c.maturity <= last {
		return nil, fmt.Errorf("debt_maturity: the debt must be due after the last expiry, which is in %.3g years", last)
	}
	if c.debt, err = debtPerShare(ctx, request, quotes.Spot, outcome); err != nil {
		return nil, err
	}
	c.Residuals = c.errors()
	return c, c.extendDiscounts()
}

// extendDiscounts carries the expiries' discounts on to the horizons, a year at a time: at the view's rates, or else at
// the last expiry's.
func (c *Chain) extendDiscounts() (err error) {
	view, horizons := c.request.View, c.request.Settings.Horizons
	var pillars []market.Pillar
	var last schemas.Knot
	for _, knot := range c.quotes.Knots {
		if knot.Kind == schemas.CurveDiscount && knot.Date > max(last.Date, view.Date) {
			pillars, last = append(pillars, market.Pillar{Date: knot.Date, Value: knot.Value}), knot
		}
	}
	beyond := view.Discount()
	if beyond == nil {
		beyond = market.FlatCurve(view.Date, -math.Log(last.Value)/last.Years)
	}
	c.quotes.Knots = slices.Clone(c.quotes.Knots)
	for years := math.Ceil(last.Years + 0.5); years < 1+max(c.maturity, horizons[len(horizons)-1]); years++ {
		knot := schemas.Knot{Kind: schemas.CurveDiscount, Date: view.Date + schemas.Date(365*years), Years: years, Value: beyond.At(years)}
		c.quotes.Knots, pillars = append(c.quotes.Knots, knot), append(pillars, market.Pillar{Date: knot.Date, Value: knot.Value})
	}
	c.discount, err = market.NewCurve(view.Date, pillars)
	return err
}

// equity is the share price over the present value of the debt per share.
func (c *Chain) equity() float64 { return c.quotes.Spot / (c.debt * c.discount.At(c.maturity)) }

// vols writes the model's vols, or NaN.
func (c *Chain) vols(dst, p []float64) {
	cover, rest := c.shares.assets.ImplyCover(c.equity(), c.maturity, p), dst
	for _, s := range c.quotes.Smiles {
		logStrikes := make([]float64, len(s.Strikes))
		for i, strike := range s.Strikes {
			logStrikes[i] = math.Log(strike / s.Forward)
		}
		if !c.shares.Vols(rest, logStrikes, cover, s.Years, c.maturity, p) {
			floats.AddConst(math.NaN(), dst)
			return
		}
		rest = rest[len(s.Strikes):]
	}
}

func (c *Chain) errors() search.Residuals {
	var quoted, weights []float64
	for _, s := range c.quotes.Smiles {
		quoted, weights = append(quoted, s.Vols...), append(weights, s.Weights...)
	}
	return curvefit.Differenced(len(quoted), c.request.Parameters, 1e-5, func(r, p []float64) {
		c.vols(r, p)
		floats.Sub(r, quoted)
		floats.Mul(r, weights)
	})
}

// Fit makes the search. A global one would take minutes, so auto is a local search from the process's own guess.
func (c *Chain) Fit(ctx context.Context, huberAt float64, outcome *target.Outcome) (search.Estimate, error) {
	defer outcome.Timed()()
	quest := c.request.Search(c.start(), schemas.MethodLeastSquares, outcome)
	if quest.HuberAt = huberAt; quest.Method == schemas.MethodAuto {
		quest.Method, outcome.Method = schemas.MethodLeastSquares, schemas.MethodLeastSquares
	}
	return search.LeastSquares(ctx, c, quest)
}

// start returns the process's guess from the smiles as they would be with no debt.
func (c *Chain) start() []float64 {
	share, smiles := c.equity()/(1+c.equity()), slices.Clone(c.quotes.Smiles)
	for i := range smiles {
		s := &smiles[i]
		s.Vols, s.Strikes = slices.Clone(s.Vols), slices.Clone(s.Strikes)
		floats.Scale(share, s.Vols)
		floats.Scale(share, s.Strikes)
		floats.AddConst((1-share)*s.Forward, s.Strikes)
	}
	return surface.New(c.shares.assets.process, smiles).Start()
}

// ModelVols returns the model's vol for each quote, in the order of the smiles.
func (c *Chain) ModelVols(p []float64) []float64 {
	vols := make([]float64, c.Len())
	c.vols(vols, p)
	return vols
}

// Publish adds to the outcome the curves, and the fitted firm with its default probabilities. Money is per share.
func (c *Chain) Publish(estimate search.Estimate, outcome *target.Outcome) error {
	settings, assets := c.request.Settings, c.shares.assets
	value := c.debt * c.discount.At(c.maturity) * math.Exp(assets.ImplyCover(c.equity(), c.maturity, estimate.Values))
	firm := Firm{Assets: assets, Values: estimate.Values, Leverage: c.debt / value, Discount: c.discount, SharpeRatio: settings.SharpeRatio}
	outcome.Parameters = append(outcome.Parameters, assets.Published(estimate.Parameters)...)
	add := adder(outcome)
	add("spot", c.quotes.Spot, schemas.StateFixed)
	add("default_point", c.debt, schemas.StateFixed)
	add("asset_value", value, schemas.StateDerived)
	add(models.Leverage().Name, firm.Leverage, schemas.StateDerived)
	outcome.DefaultProbabilities, outcome.Curves = firm.Probabilities(settings.Horizons), c.quotes.Knots
	return firm.PublishClaims(c.maturity, outcome)
}
