// Package american values American options under constant volatility, with a continuous yield and cash dividends.
package american

import (
	"math"

	"github.com/recal/recal/internal/num/black"
)

// Right is the sign of the spot in an option's payoff.
type Right float64

// The rights.
const (
	Call Right = 1
	Put  Right = -1
)

// Dividend is cash by which the spot drops at a time in years.
type Dividend struct{ Years, Amount float64 }

// Expiry is what the options of one expiry share.
type Expiry struct {
	Spot, Years, Rate, Yield float64
	// Dividends are in time order, after 0 and before Years.
	Dividends []Dividend
}

// Forward returns the expected spot at expiry, were the spot never to fall short of a dividend.
func (e *Expiry) Forward() float64 {
	carry, spot := e.Rate-e.Yield, e.Spot
	for _, d := range e.Dividends {
		spot -= d.Amount * math.Exp(-carry*d.Years)
	}
	return spot * math.Exp(carry*e.Years)
}

// Grade trades accuracy for time.
type Grade struct {
	scheme *scheme
	// boundaryTolerance is the change in the exercise boundary, in units of vol √T, at which its iteration ends.
	boundaryTolerance float64
	// latticeSteps is the number of time steps of the coarser of two lattices.
	latticeSteps int
	// volTolerance is the relative change at which the search for an implied vol ends.
	volTolerance float64
}

// The grades.
var (
	// Fine is for prices and implied vols.
	Fine = &Grade{newScheme(6, 6, 20), 5e-4, 400, 2e-4}
	// Coarse is for premiums that are only to be taken off a market's bid and ask.
	Coarse = &Grade{newScheme(4, 4, 10), 5e-3, 20, 3e-3}
)

// Pricer values the options of one expiry. It keeps its exercise boundaries from one call to the next, since they
// do not depend on the strike, so it is for one goroutine.
type Pricer struct {
	Expiry
	grade             *Grade
	forward, discount float64
	calls, puts       boundary
	lattice           lattice
}

// Reset moves the pricer to an expiry. The zero Pricer is ready for it.
func (p *Pricer) Reset(expiry Expiry, grade *Grade) {
	p.Expiry, p.grade = expiry, grade
	p.forward, p.discount = expiry.Forward(), math.Exp(-expiry.Rate*expiry.Years)
	p.calls.ready, p.puts.ready = false, false
}

// Value returns an option's price at a positive vol, and the part of it that is owed to early exercise.
func (p *Pricer) Value(right Right, strike, vol float64) (price, premium float64) {
	// A call is a put with spot and strike exchanged, and rate and yield (McDonald and Schroder, 1998).
	edge, putSpot, putStrike, rate, yield := &p.puts, p.Spot, strike, p.Rate, p.Yield
	if right == Call {
		edge, putSpot, putStrike, rate, yield = &p.calls, strike, p.Spot, p.Yield, p.Rate
	}
	var european float64
	switch {
	case len(p.Dividends) == 0 && p.NeverEarly(right, strike):
		return p.european(right, strike, vol), 0
	case len(p.Dividends) > 0 || rate <= 0: // With no positive rate the boundary may have two branches.
		price, european = p.lattice.extrapolate(&p.Expiry, right, strike, vol, p.grade.latticeSteps)
	default:
		if !edge.ready {
			edge.reset(p.grade.scheme, p.Years, rate, yield)
		}
		edge.solve(vol, p.grade.boundaryTolerance)
		european = p.european(right, strike, vol)
		if premium, held := edge.premium(putSpot / putStrike); held {
			price = european + putStrike*premium
		}
	}
	price = max(price, european, p.exercise(right, strike), 0)
	return price, price - european
}

// NeverEarly reports that early exercise cannot pay at any vol. For a call, each dividend must be less than the
// interest on the strike until the next chance to exercise (Merton, 1973).
func (e *Expiry) NeverEarly(right Right, strike float64) bool {
	if right == Put {
		return e.Rate <= 0 && e.Yield >= e.Rate
	}
	next := e.Years
	for i := len(e.Dividends) - 1; i >= 0; i-- {
		d := e.Dividends[i]
		if d.Amount > -strike*math.Expm1(-e.Rate*(next-d.Years)) {
			return false
		}
		next = d.Years
	}
	return e.Yield <= 0 && e.Rate >= e.Yield
}

func (e *Expiry) exercise(right Right, strike float64) float64 {
	return float64(right) * (e.Spot - strike)
}

// european is Black's formula, which is exact only without cash dividends.
func (p *Pricer) european(right Right, strike, vol float64) float64 {
	timeValue := black.TimeValue(math.Log(p.forward/strike), vol*math.Sqrt(p.Years))
	return p.discount * (max(float64(right)*(p.forward-strike), 0) + math.Sqrt(p.forward*strike)*timeValue)
}
