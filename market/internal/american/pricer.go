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
	// volTolerance is the relative change at which the search for an implied vol on a boundary ends.
	volTolerance float64
	ladder       ladder
	// finer, if set, takes over where the boundary is delicate.
	finer *Grade
}

// ladder says which lattices an implied vol is sought on.
type ladder struct {
	// A lattice is fine enough at these estimated errors: in the vol, and in the price over the spot or strike.
	volError, priceError float64
	// leastSteps holds for an option that may be exercised at any time.
	leastSteps, mostSteps int
}

// The grades.
var (
	// Fine is for prices and implied vols.
	Fine = &Grade{
		scheme: newScheme(6, 6, 20), boundaryTolerance: 5e-4, volTolerance: 2e-4, ladder: ladder{4e-5, 8e-6, 192, 3072},
		finer: &Grade{scheme: newScheme(8, 8, 32), boundaryTolerance: 2e-5, volTolerance: 1e-4},
	}
	// Coarse is for premiums that are only to be taken off a market's bid and ask.
	Coarse = &Grade{scheme: newScheme(4, 4, 10), boundaryTolerance: 5e-3, volTolerance: 3e-3, ladder: ladder{1e-4, 1e-4, 96, 384}}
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

// Value returns an option's price at a positive vol.
func (p *Pricer) Value(right Right, strike, vol float64) (price float64) {
	c := p.contract(right, strike)
	p.twiceIfDelicate(c, func() { price = p.value(c, vol) })
	return price
}

// twiceIfDelicate does some work, and does it again at a finer grade if the exercise boundary calls for that.
func (p *Pricer) twiceIfDelicate(c contract, work func()) {
	work()
	if grade := p.grade; grade.finer != nil && p.boundaryOf(c.right).delicate() {
		p.Reset(p.Expiry, grade.finer)
		work()
		p.Reset(p.Expiry, grade)
	}
}

func (p *Pricer) value(c contract, vol float64) float64 {
	var price float64
	switch {
	case p.needsLattice(c):
		price = p.onLattice(c, vol)
	case c.anyTime:
		price = p.onBoundary(c.right, c.strike, vol)
	default:
		price = p.black(c.right, c.strike, vol)
	}
	return max(price, p.exercise(c.right, c.strike), 0)
}

// European returns the price of the option without its right to early exercise.
func (p *Pricer) European(right Right, strike, vol float64) float64 {
	const steps = 144
	if len(p.Dividends) == 0 {
		return p.black(right, strike, vol)
	}
	return p.lattice.value(contract{Expiry: &p.Expiry, right: right, strike: strike}, vol, steps)
}

// contract finds when exercise can pay. Between dividends it must earn more interest or yield than it gives up.
func (p *Pricer) contract(right Right, strike float64) contract {
	c := contract{Expiry: &p.Expiry, right: right, strike: strike, atDividends: right == Call && len(p.Dividends) > 0}
	earned, lost := p.flows(right)
	c.anyTime = earned > 0 || lost < earned
	return c
}

// flows returns the rate on what exercise receives and on what it pays.
func (e *Expiry) flows(right Right) (earned, lost float64) {
	if right == Call {
		return e.Yield, e.Rate
	}
	return e.Rate, e.Yield
}

// needsLattice reports cash dividends, or a boundary that may have two branches since exercise earns nothing.
func (p *Pricer) needsLattice(c contract) bool {
	earned, _ := p.flows(c.right)
	return len(p.Dividends) > 0 || c.anyTime && earned <= 0
}

// onLattice doubles the steps until the price settles to a millionth of the spot.
func (p *Pricer) onLattice(c contract, vol float64) (limit float64) {
	const firstSteps, leastSteps, tolerance = 192, 768, 1e-6
	var last float64
	for steps := firstSteps; ; steps *= 2 {
		value, lastLimit := p.lattice.value(c, vol, steps), limit
		limit, last = c.limit(last, value), value
		settled := steps >= leastSteps && math.Abs(limit-lastLimit) < tolerance*p.Spot && !p.lattice.straddlesBoundary()
		if settled || steps >= p.grade.ladder.mostSteps {
			return limit
		}
	}
}

// onBoundary values an option from its exercise boundary, or as a European one if it is to be exercised at once.
func (p *Pricer) onBoundary(right Right, strike, vol float64) float64 {
	// A call is a put with spot and strike exchanged, and rate and yield (McDonald and Schroder, 1998).
	edge, putSpot, putStrike := p.boundaryOf(right), p.Spot, strike
	if right == Call {
		putSpot, putStrike = strike, p.Spot
	}
	if !edge.ready {
		earned, lost := p.flows(right)
		edge.reset(p.grade.scheme, p.Years, earned, lost)
	}
	edge.solve(vol, p.grade.boundaryTolerance)
	return p.black(right, strike, vol) + putStrike*max(edge.premium(putSpot/putStrike), 0)
}

func (p *Pricer) boundaryOf(right Right) *boundary {
	if right == Call {
		return &p.calls
	}
	return &p.puts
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

// black is Black's formula, which is exact only without cash dividends.
func (p *Pricer) black(right Right, strike, vol float64) float64 {
	timeValue := black.TimeValue(math.Log(p.forward/strike), vol*math.Sqrt(p.Years))
	return p.discount * (max(float64(right)*(p.forward-strike), 0) + math.Sqrt(p.forward*strike)*timeValue)
}
