package american

import (
	"math"

	"github.com/recal/recal/internal/num/black"
)

// Verdict says whether a price has an implied vol.
type Verdict int

// The verdicts.
const (
	Found Verdict = iota
	// TooLow is a price under the option's value at the least vol.
	TooLow
	// AtExercise is a price that is just what exercise is sure to pay.
	AtExercise
	// TooHigh is a price over the option's value at the greatest vol.
	TooHigh
)

// The range of vol √T that is searched.
const (
	minTotalVol = 1e-4
	maxTotalVol = 8
)

// Implied returns the vol that gives a price. A guess of 0 stands for Black's vol, which is too high by about the
// early-exercise premium.
func (p *Pricer) Implied(right Right, strike, price, guess float64) (float64, Verdict) {
	exercise, sure := max(p.exercise(right, strike), 0), p.sureValue(right, strike)
	switch noise := 1e-9 * exercise; {
	case price < exercise-noise, !(p.forward > 0 && p.forward < math.MaxFloat64):
		return 0, TooLow
	case price <= exercise+noise:
		return 0, AtExercise
	case price < sure*(1-1e-9):
		return 0, TooLow
	case price <= sure:
		return 0, AtExercise
	}
	root := math.Sqrt(p.Years)
	x, scale := math.Log(p.forward/strike), p.discount*math.Sqrt(p.forward*strike)
	if guess == 0 {
		intrinsic := p.discount * max(float64(right)*(p.forward-strike), 0)
		if guess = black.TotalVol(x, (price-intrinsic)/scale) / root; math.IsNaN(guess) {
			guess = 1 / root
		}
	}
	s := inversion{price: price, exercise: exercise, least: minTotalVol / root, most: maxTotalVol / root}
	s.moveTo(guess)
	s.slope = scale * root * black.Vega(x, s.vol*root)
	var verdict Verdict
	if c := p.contract(right, strike); p.needsLattice(c) {
		verdict = p.refine(&s, c, price-max(exercise, sure))
	} else {
		value := func(vol float64) float64 { return p.value(c, vol) }
		p.twiceIfDelicate(c, func() { verdict = s.solve(value, p.grade.volTolerance, 0) })
	}
	if verdict != Found {
		return 0, verdict
	}
	return s.vol, Found
}

// sureValue is the most that an option is worth at no vol, by exercise at a dividend or at expiry.
func (p *Pricer) sureValue(right Right, strike float64) float64 {
	best, spot, time := p.discount*float64(right)*(p.forward-strike), p.Spot, 0.0
	for _, d := range p.Dividends {
		before := spot * math.Exp((p.Rate-p.Yield)*(d.Years-time))
		spot, time = before-d.Amount, d.Years
		best = max(best, math.Exp(-p.Rate*time)*max(float64(right)*(before-strike), float64(right)*(spot-strike)))
	}
	return best
}

// refine inverts on lattices of twice the steps each time, until their extrapolated vols agree. Each starts from the
// vol and slope that the coarser ones predict, so that most are valued just once.
func (p *Pricer) refine(s *inversion, c contract, timeValue float64) Verdict {
	const (
		firstSteps = 24
		// Over this share of the time value, the price is as good as linear in the vol.
		linear = 0.02
		// Two limits can agree by chance, so this share of the extrapolation counts as error too.
		distrust = 0.2
	)
	ladder, leastSteps := p.grade.ladder, 4*firstSteps
	if c.anyTime {
		leastSteps = ladder.leastSteps
	}
	if s.vol*s.vol*c.Years > 1 { // Over so wide a range of spots, coarse lattices converge erratically.
		leastSteps = 4 * ladder.leastSteps
	}
	var lastVol, lastLimit float64
	for steps := firstSteps; ; steps *= 2 {
		verdict := s.solve(func(vol float64) float64 { return p.lattice.value(c, vol, steps) }, 1e-6, linear*timeValue)
		if verdict != Found && steps >= leastSteps {
			return verdict
		}
		vol, limit := s.vol, s.vol
		if steps > firstSteps {
			limit = c.limit(lastVol, vol)
		}
		doubt := max(math.Abs(limit-lastLimit), distrust*math.Abs(limit-vol))
		enough := min(ladder.volError, ladder.priceError*max(c.Spot, c.strike)/s.slope)
		if steps >= ladder.mostSteps || steps >= leastSteps && doubt < enough {
			s.moveTo(limit)
			return Found
		}
		lastVol, lastLimit = vol, limit
		s.moveTo((vol + limit) / 2)
	}
}
