// Package knockout fits a [models.KnockOut] to the options on a firm's shares, and says where its barrier lies.
package knockout

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/recal/recal/internal/fit/curvefit"
	"github.com/recal/recal/internal/fit/levered"
	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/num/black"
	"github.com/recal/recal/internal/num/images"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// noise is the time value, over √(FK), below which a model's price gives no vol.
const noise = levered.LeastTimeValue

// A chain is the least-squares target of a model on the options on a firm's shares. It serves one goroutine.
type chain struct {
	model   models.KnockOut
	inPrice bool
	quotes  []quote
	// expiries divide the quotes.
	expiries []expiry
	// calls are the model's, and their derivatives.
	calls    search.Residuals
	fineness float64
	// own picks the model's values out of those that are sought.
	own func(p []float64) []float64
}

// A quote is in units of its forward.
type quote struct {
	strike, logStrike, rootYears float64
	// vol is the market's, and timeValue and vega are at that vol.
	vol, timeValue, vega float64
	weight               float64
}

type expiry struct {
	years   float64
	strikes []float64
	// totalVol is the market's nearest the money.
	totalVol float64
	// rule is good at one leverage.
	rule     *images.Rule
	leverage float64
}

// newChain returns the target of weighted option quotes, which are in order of expiry. Of the model's parameters it
// differentiates those that are not fixed, and the leverage may be among them.
func newChain(model models.KnockOut, parameters []models.Parameter, rows []schemas.Residual, errors target.Errors) *chain {
	c := &chain{model: model, inPrice: errors == target.ErrorsPrice, quotes: make([]quote, len(rows)), fineness: 1}
	c.own = func(p []float64) []float64 { return p }
	nearest := math.Inf(1)
	for i := range rows {
		q := newQuote(&rows[i])
		if i == 0 || rows[i].ExpiryYears != rows[i-1].ExpiryYears {
			c.expiries, nearest = append(c.expiries, expiry{years: rows[i].ExpiryYears}), math.Inf(1)
		}
		e := &c.expiries[len(c.expiries)-1]
		if c.quotes[i], e.strikes = q, append(e.strikes, q.strike); math.Abs(q.logStrike) < nearest {
			nearest, e.totalVol = math.Abs(q.logStrike), q.vol*q.rootYears
		}
	}
	c.calls = curvefit.Differenced(len(rows), parameters, 1e-5, c.searchCalls)
	return c
}

func newQuote(row *schemas.Residual) quote {
	q := quote{strike: *row.Strike / *row.Forward, rootYears: math.Sqrt(row.ExpiryYears), vol: row.MarketValue, weight: row.Weight}
	q.logStrike = math.Log(q.strike)
	q.timeValue, q.vega = math.Sqrt(q.strike)*black.TimeValue(q.logStrike, q.vol*q.rootYears), q.vegaAt(q.vol)
	return q
}

func (q *quote) vegaAt(vol float64) float64 {
	return math.Sqrt(q.strike) * q.rootYears * black.Vega(q.logStrike, vol*q.rootYears)
}

// implied returns the vol of a call. If that is too near a limit to resolve, it returns the nearest that is not.
func (q *quote) implied(call float64) (vol float64, resolved bool) {
	root := math.Sqrt(q.strike)
	value := (call - max(1-q.strike, 0)) / root
	limited := min(max(value, noise), (1-noise)*min(root, 1/root))
	return black.TotalVol(q.logStrike, limited) / q.rootYears, limited == value
}

// searchCalls prices by a rule that is fixed for as long as the leverage is, if the model has a transform.
func (c *chain) searchCalls(dst, p []float64) {
	model, hasTransform := c.model.(models.IntegratedVariance)
	if !hasTransform {
		c.exactCalls(dst, p)
		return
	}
	p = c.own(p)
	transform := func(dst, arguments, years []float64) { model.LogLaplace(dst, arguments, years, p) }
	for i := range c.expiries {
		e := &c.expiries[i]
		if leverage := p[0]; e.rule == nil || e.leverage != leverage {
			e.rule, e.leverage = images.NewRule(e.strikes, e.years, -math.Log(leverage), (1-leverage)*e.totalVol, c.fineness), leverage
		}
		e.rule.Calls(dst, transform)
		dst = dst[len(e.strikes):]
	}
}

func (c *chain) exactCalls(dst, p []float64) {
	p = c.own(p)
	for _, e := range c.expiries {
		c.model.Calls(dst[:len(e.strikes)], e.strikes, e.years, p)
		dst = dst[len(e.strikes):]
	}
}

// Len implements [search.Residuals].
func (c *chain) Len() int { return len(c.quotes) }

// Eval implements [search.Residuals]. An error in price is divided by the market's vega, which its weight includes.
func (c *chain) Eval(r []float64, jac *mat.Dense, p []float64) {
	c.calls.Eval(r, jac, p)
	for i, call := range r {
		q, slope := &c.quotes[i], 0.0
		if c.inPrice {
			slope = q.weight / q.vega
			r[i] = slope * (call - max(1-q.strike, 0) - q.timeValue)
		} else {
			vol, resolved := q.implied(call)
			if r[i] = q.weight * (vol - q.vol); resolved && jac != nil {
				slope = q.weight / q.vegaAt(vol)
			}
		}
		if jac != nil {
			row := jac.RawRowView(i)
			for j := range row {
				row[j] *= slope
			}
		}
	}
}

// Reprice sets the model values of the rows that the chain was made from, by the model's own accurate prices. It returns
// the places of those whose price is too near zero to give a vol, and whose value is therefore an upper limit.
func (c *chain) Reprice(rows []schemas.Residual, p []float64) (unresolved []int, _ error) {
	calls := make([]float64, len(c.quotes))
	c.exactCalls(calls, p)
	if i := slices.IndexFunc(calls, math.IsNaN); i >= 0 {
		return nil, fmt.Errorf("the fitted model cannot price %s; narrow its bounds", rows[i].QuoteID)
	}
	for i, call := range calls {
		var resolved bool
		if rows[i].ModelValue, resolved = c.quotes[i].implied(call); !resolved {
			unresolved = append(unresolved, i)
		}
	}
	return unresolved, nil
}

// refine reports whether the search's prices at p are too far from the accurate ones, and if so makes them finer. A
// search that ended at p should then go on from there.
func (c *chain) refine(p []float64) bool {
	const volTolerance, finest = 1e-5, 64
	fast, exact := make([]float64, len(c.quotes)), make([]float64, len(c.quotes))
	c.searchCalls(fast, p)
	c.exactCalls(exact, p)
	for i, q := range c.quotes {
		if c.fineness < finest && math.Abs(fast[i]-exact[i]) > max(volTolerance*q.vega, noise) {
			c.fineness *= 4
			for j := range c.expiries {
				c.expiries[j].rule = nil
			}
			return true
		}
	}
	return false
}

// Start returns a first guess at a leverage: the typical values, with the assets' volatility or variances scaled to
// the market's vols nearest the money.
func (c *chain) Start(leverage float64) []float64 {
	variance := func(e expiry) float64 { return (1 - leverage) * (1 - leverage) * e.totalVol * e.totalVol / e.years }
	short, long := variance(c.expiries[0]), variance(c.expiries[len(c.expiries)-1])
	guesses := map[string]float64{
		models.Leverage().Name: leverage, "asset_vol": math.Sqrt(long), "barrier_std": -math.Log(leverage) / 4,
		"v0": 1.2 * short, "theta": 1.2 * long, "sigma": math.Sqrt(long),
		"v0_2": 0.8 * short, "theta_2": 0.8 * long, "sigma_2": math.Sqrt(long), "kappa_2": 4, "angle": math.Pi / 4,
	}
	parameters := c.model.Spec().Parameters
	start := make([]float64, len(parameters))
	for i, p := range parameters {
		guess, ok := guesses[p.Name]
		if start[i] = guess; !ok {
			start[i] = p.Typical
		}
	}
	return start
}
