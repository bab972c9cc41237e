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
	// AtExercise is a price that is the exercise value.
	AtExercise
	// TooHigh is a price over the option's value at the greatest vol.
	TooHigh
)

// The range of vol √T that is searched.
const (
	minTotalVol = 1e-4
	maxTotalVol = 8
)

// Implied returns the vol that gives a price, and the early-exercise premium at that vol. A guess of 0 stands for
// Black's vol, which is too high by about the premium.
func (p *Pricer) Implied(right Right, strike, price, guess float64) (vol, premium float64, verdict Verdict) {
	exercise := max(p.exercise(right, strike), 0)
	switch noise := 1e-9 * exercise; {
	case price < exercise-noise, !(p.forward > 0 && p.forward < math.MaxFloat64):
		return 0, 0, TooLow
	case price <= exercise+noise:
		return 0, 0, AtExercise
	}
	root := math.Sqrt(p.Years)
	x, scale := math.Log(p.forward/strike), p.discount*math.Sqrt(p.forward*strike)
	if guess == 0 {
		intrinsic := p.discount * max(float64(right)*(p.forward-strike), 0)
		if price <= intrinsic {
			return 0, 0, TooLow
		}
		if guess = black.TotalVol(x, (price-intrinsic)/scale) / root; math.IsNaN(guess) {
			guess = 1 / root
		}
	}
	least, most := minTotalVol/root, maxTotalVol/root
	search := bracket{high: math.Inf(1)}
	vol = min(max(guess, least), most)
	for range 100 {
		value, premium := p.Value(right, strike, vol)
		switch {
		case value > price && vol == least:
			return 0, 0, TooLow
		case value < price && vol == most:
			return 0, 0, TooHigh
		}
		next := search.next(vol, value-price, scale*root*black.Vega(x, vol*root), value <= exercise)
		if math.Abs(next-vol) <= p.grade.volTolerance*vol {
			return next, premium, Found
		}
		vol = min(max(next, least), most)
	}
	return 0, 0, AtExercise
}

// bracket is a secant search for the root of a rising function, which falls back on bisection.
type bracket struct {
	low, high      float64
	last, lastMiss float64
}

// next returns the vol to try after one that missed. The slope is an estimate for want of an earlier point, and
// flat says that the option is exercised at once, where its value has no slope.
func (b *bracket) next(vol, miss, slope float64, flat bool) float64 {
	if miss < 0 {
		b.low = vol
	} else {
		b.high = vol
	}
	next := math.NaN()
	if !flat {
		if b.last > 0 {
			slope = (miss - b.lastMiss) / (vol - b.last)
		}
		b.last, b.lastMiss = vol, miss
		next = vol - miss/slope
	}
	if next >= b.low && next <= b.high {
		return min(max(next, vol/2), 2*vol)
	}
	return min((b.low+b.high)/2, 2*vol)
}
