package levered

import (
	"fmt"
	"math"
	"slices"

	"github.com/recal/recal/internal/fit/curvefit"
	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// flagMaturityExtended: debt_maturity was no later than the last expiry, so the debt is due in longMaturity years.
const flagMaturityExtended schemas.Flag = "debt_maturity_extended"

// flagUnderwater: the assets are worth less than the face of the debt.
const flagUnderwater schemas.Flag = "assets_below_debt"

const longMaturity = 5

// Capital is a firm's equity and debt, with the terms on which they are valued.
type Capital struct {
	Structure
	// Maturity is the years until the debt is due.
	Maturity float64
	Discount *market.Curve
	// Knots, if the shares have options, are their forwards and the discounts. Money is then per share.
	Knots []schemas.Knot
}

// Capital returns that of the firm on whose shares the options are.
func (q *Quotes) Capital(debtPerShare float64, request *target.Request, outcome *target.Outcome) (*Capital, error) {
	c := &Capital{Structure: Structure{q.Spot, debtPerShare}, Maturity: request.Settings.DebtMaturity, Knots: slices.Clone(q.Knots)}
	last := q.Smiles[len(q.Smiles)-1].Years
	if _, perpetual := request.Model.(models.KnockOut); perpetual {
		last = 0
	}
	if c.Maturity <= last {
		c.Maturity = longMaturity
		outcome.Flag(flagMaturityExtended)
	}
	if c.Maturity <= last {
		return nil, fmt.Errorf("debt_maturity: the debt must be due after the last expiry, which is in %.3g years", last)
	}
	return c, c.extendDiscounts(request.View, request.Settings.Horizons)
}

// extendDiscounts carries the expiries' discounts on to the horizons, a year at a time, and then to the end of the
// view's curve: at its rates, or else at the last expiry's.
func (c *Capital) extendDiscounts(view *target.View, horizons []float64) (err error) {
	var pillars []market.Pillar
	var last schemas.Knot
	for _, knot := range c.Knots {
		if knot.Kind == schemas.CurveDiscount && knot.Date > max(last.Date, view.Date) {
			pillars, last = append(pillars, market.Pillar{Date: knot.Date, Value: knot.Value}), knot
		}
	}
	beyond := view.Discount()
	if beyond == nil {
		beyond = market.FlatCurve(view.Date, -math.Log(last.Value)/last.Years)
	}
	extend := func(date schemas.Date) {
		if date > last.Date {
			last = schemas.Knot{Kind: schemas.CurveDiscount, Date: date, Years: view.Date.YearsTo(date), Value: beyond.On(date)}
			c.Knots, pillars = append(c.Knots, last), append(pillars, market.Pillar{Date: date, Value: last.Value})
		}
	}
	for years := math.Ceil(last.Years + 0.5); years < 1+max(c.Maturity, horizons[len(horizons)-1]); years++ {
		extend(view.Date + schemas.Date(365*years))
	}
	for _, pillar := range beyond.Pillars() {
		extend(pillar.Date)
	}
	c.Discount, err = market.NewCurve(view.Date, pillars)
	return err
}

// Ratio is the equity over the debt's face.
func (s Structure) Ratio() float64 { return s.Equity / s.DefaultPoint }

// Publish adds to the outcome the estimates, and the firm that they and the capital imply.
func (c *Capital) Publish(issuer *Issuer, estimate search.Estimate, outcome *target.Outcome) {
	leverage := issuer.Solve(c.Ratio(), estimate.Values)[issuer.leverageAt]
	curve, isProcess := issuer.Curve.(AtMaturity)
	if isProcess {
		outcome.Parameters = append(outcome.Parameters, curve.Published(estimate.Parameters)...)
	} else {
		outcome.Parameters = slices.Concat(outcome.Parameters, estimate.Parameters[:issuer.leverageAt], estimate.Parameters[issuer.leverageAt+1:])
	}
	if leverage >= 1 {
		outcome.Doubt(flagUnderwater, "the assets are %.3g of the face of debt that is due in %g years, so default seems near certain at "+
			"short horizons; shorten debt_maturity, or fit a model with a barrier", 1/leverage, c.Maturity)
	}
	if c.Knots != nil {
		outcome.Add("spot", c.Equity, schemas.StateFixed)
	} else {
		outcome.Add("equity_value", c.Equity, schemas.StateFixed)
	}
	outcome.Add("default_point", c.DefaultPoint, schemas.StateFixed)
	outcome.Add("asset_value", c.DefaultPoint/leverage, schemas.StateDerived)
	outcome.Add(models.Leverage().Name, leverage, schemas.StateDerived)
	if _, ok := issuer.Curve.(models.BarrierFirm); ok { // The claims on a process include it.
		outcome.Add("debt_maturity", c.Maturity, schemas.StateFixed)
	}
}

// Probabilities returns the risk-neutral default probabilities at the values of a curve, and for a process the physical
// ones after them.
func (c *Capital) Probabilities(issuer *Issuer, values []float64, settings *target.Settings) []schemas.DefaultProbability {
	if curve, ok := issuer.Curve.(AtMaturity); ok {
		return curve.Firm(values, c.Discount, settings.SharpeRatio).Probabilities(settings.Horizons)
	}
	return curvefit.Rows(schemas.RiskNeutral, issuer.Curve, settings.Horizons, values, c.Discount)
}

// Band gives the outcome's default probabilities their intervals.
func (c *Capital) Band(issuer *Issuer, estimate search.Estimate, settings *target.Settings, outcome *target.Outcome) {
	rows := outcome.DefaultProbabilities
	estimate.Uncertainty.BandDefaults(rows, func(dst, p []float64) {
		all := c.Probabilities(issuer, issuer.Solve(c.Ratio(), p), settings)
		for i, row := range rows {
			dst[i] = math.NaN()
			if at := slices.IndexFunc(all, func(r schemas.DefaultProbability) bool {
				return r.Measure == row.Measure && r.HorizonYears == row.HorizonYears
			}); at >= 0 {
				dst[i] = all[at].PD
			}
		}
	})
}
