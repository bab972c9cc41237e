package exposure

import (
	"errors"
	"math"
	"slices"

	"github.com/recal/recal/internal/num/black"
	"github.com/recal/recal/internal/num/fourier"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/process"
	"github.com/recal/recal/optimize"
)

// Payoff is the kind of a [Claim].
type Payoff uint8

// The payoffs. Options are European.
const (
	Forward Payoff = iota
	Call
	Put
)

// Claim is a forward or an option. Its quantity is negative if it was sold.
type Claim struct {
	Payoff                  Payoff
	Quantity, Strike, Years float64
}

func (c Claim) intrinsic(forward float64) float64 {
	switch c.Payoff {
	case Call:
		return max(forward-c.Strike, 0)
	case Put:
		return max(c.Strike-forward, 0)
	}
	return forward - c.Strike
}

// Claims is the forwards and options on one price, whose model is also a [models.Characteristic].
type Claims struct {
	Process
	Forward, Discount func(years float64) float64
	// Smile values options before they expire. A lognormal price needs none.
	Smile  *Smile
	Trades []Claim
}

// Lognormal returns the process of a geometric Brownian motion.
func Lognormal(vol float64) Process {
	return Process{Model: process.Merton{}, Values: []float64{vol, 0}}
}

// Vol returns the volatility of a lognormal price, and 0 for any other.
func (p Process) Vol() float64 {
	if _, ok := p.Model.(process.Merton); ok {
		return p.Values[0]
	}
	return 0
}

func (p Process) pricer() *fourier.Pricer {
	return fourier.New(p.Model.(models.Characteristic).Cumulant, len(p.Values))
}

func (c Claims) process() Process { return c.Process }

func (c Claims) maturities() (years []float64) {
	for _, claim := range c.Trades {
		years = append(years, claim.Years)
	}
	return years
}

// live is a claim that has not expired, with its forward today and its quantity discounted to today.
type live struct {
	Claim
	forward, logStrike, weight float64
}

func (c Claims) liveAt(t float64) (claims []live) {
	for _, claim := range c.Trades {
		if claim.Years >= t {
			forward := c.Forward(claim.Years)
			claims = append(claims, live{claim, forward, math.Log(claim.Strike / forward), claim.Quantity * c.Discount(claim.Years)})
		}
	}
	return claims
}

func (c Claims) valuer(t float64) func(*models.Path) (value, discount float64) {
	claims, today, vol := c.liveAt(t), c.Discount(t), c.Vol()
	return func(path *models.Path) (value, discount float64) {
		growth := math.Exp(path.LogPrice)
		for i := range claims {
			claim := &claims[i]
			forward := claim.forward * growth
			price := claim.intrinsic(forward)
			if left := claim.Years - t; claim.Payoff != Forward && left > 0 {
				logStrike, implied := claim.logStrike-path.LogPrice, vol
				if vol == 0 {
					implied = c.Smile.vol(logStrike, left, path)
				}
				price += math.Sqrt(forward*claim.Strike) * black.TimeValue(logStrike, implied*math.Sqrt(left))
			}
			value += claim.weight * price
		}
		return value / today, today
	}
}

func (c Claims) areForwards() bool {
	return !slices.ContainsFunc(c.Trades, func(claim Claim) bool { return claim.Payoff != Forward })
}

// linear returns the discounted value of forwards as scale × exp(log price) - strike.
func (c Claims) linear(t float64) (scale, strike float64) {
	for _, claim := range c.liveAt(t) {
		scale, strike = scale+claim.weight*claim.forward, strike+claim.weight*claim.Strike
	}
	return scale, strike
}

// timeValuer returns the undiscounted time value of an option, or NaN.
func (c Claims) timeValuer() func(forward, strike, years float64) float64 {
	const tolerance = 1e-10
	pricer, columns := c.pricer(), fourier.Columns(1, 1)
	return func(forward, strike, years float64) float64 {
		logStrike := math.Log(strike / forward)
		if vol := c.Vol(); vol > 0 {
			columns[0][0] = black.TimeValue(logStrike, vol*math.Sqrt(years))
		} else if pricer.TimeValues(columns, fourier.NewExpiry(years, []float64{logStrike}), c.Values, tolerance) != nil {
			return math.NaN()
		}
		return math.Sqrt(forward*strike) * max(columns[0][0], 0)
	}
}

// formula prices the exposure of forwards as an option. That of options which are all bought, or all sold, never
// changes sign, so its discounted mean is today's price.
func (c Claims) formula() (func(t float64) parts, error) {
	timeValue := c.timeValuer()
	undiscounted := func(value, timeValue, t float64) parts {
		discount := c.Discount(t)
		return discounted((max(value, 0)+timeValue)/discount, (max(-value, 0)+timeValue)/discount, discount)
	}
	if c.areForwards() {
		return func(t float64) parts {
			scale, strike := c.linear(t)
			if scale*strike <= 0 {
				return undiscounted(scale-strike, 0, t)
			}
			return undiscounted(scale-strike, timeValue(math.Abs(scale), math.Abs(strike), t), t)
		}, nil
	}
	prices := map[Claim]float64{}
	for _, claim := range c.liveAt(0) {
		if claim.Payoff == Forward || claim.Quantity*c.Trades[0].Quantity < 0 {
			return nil, errors.New("it has no closed form for bought options together with sold ones, or with forwards")
		}
		prices[claim.Claim] = claim.intrinsic(claim.forward) + timeValue(claim.forward, claim.Strike, claim.Years)
	}
	return func(t float64) parts {
		var value float64
		for _, claim := range c.liveAt(t) {
			value += claim.weight * prices[claim.Claim]
		}
		return undiscounted(value, 0, t)
	}, nil
}

func (c Claims) moved(probability, horizon float64) (Position, error) {
	const firstStep, reach = 0.1, 30
	pricer, forward := c.pricer(), c.Forward
	miss := func(x float64) float64 {
		below, err := pricer.ProbabilityWithin(x, horizon, c.Values, 1e-10)
		if err != nil {
			return math.NaN()
		}
		return below - probability
	}
	lower, upper, err := optimize.Bracket(miss, 0, firstStep, math.Copysign(reach, -miss(0)))
	if err != nil {
		return nil, err
	}
	logPrice, err := optimize.Brent(miss, lower, upper, 1e-9)
	growth := math.Exp(logPrice) * forward(horizon) / forward(0)
	c.Forward = func(years float64) float64 { return growth * forward(years) }
	return c, err
}
