package twofirm

import (
	"math"
	"math/rand/v2"
	"slices"
)

// Covariance holds the first firm's variance, the covariance, and the second firm's variance.
type Covariance = [3]float64

// A Step draws the next state of a covariance process in place, and returns the covariance that it stands for.
type Step = func(state *[3]float64, random *rand.Rand) Covariance

// Assets are two firms' log assets over their barriers. Each moves by its growth less half of its variance, and by shocks
// that are independent of those to the covariance.
type Assets struct {
	Distances, Growths [2]float64
	// Start is the covariance today, and State what Step takes it to be.
	Start Covariance
	State [3]float64
	// Step returns the step of so many years.
	Step func(years float64) Step
}

// Constant returns the assets of two walks.
func Constant(a, b Walk, correlation float64) Assets {
	covariance := Covariance{1, correlation, 1}
	stay := func(*[3]float64, *rand.Rand) Covariance { return covariance }
	return Assets{
		Distances: [2]float64{a.Distance, b.Distance}, Growths: [2]float64{a.Drift + 0.5, b.Drift + 0.5},
		Start: covariance, Step: func(float64) Step { return stay },
	}
}

// A leg is one step of every path.
type leg struct {
	years float64
	step  Step
	// watched says that default is looked for at its end, and horizon that it is then recorded.
	watched, horizon bool
}

// legs reach each of some ascending dates, among which are the horizons. There are so many steps in the first year, and
// in each later stretch as long as the time before it. A shorter horizon still has half as many.
func (a *Assets) legs(dates, horizons []float64, steps int) (legs []leg) {
	const rounding = 1e-9
	var now float64
	for _, date := range dates {
		next, isHorizon := slices.BinarySearch(horizons, date)
		for left := math.Inf(1); left > 1; {
			longest := min(max(now, 1), 2*horizons[next]) / float64(steps)
			left = max(math.Ceil((date-now)/longest-rounding), 1)
			years := (date - now) / left
			legs, now = append(legs, leg{years, a.Step(years), left == 1, left == 1 && isHorizon}), now+years
		}
		now = date
	}
	return legs
}

// Watched returns the path of the full Monte Carlo method, in which a firm defaults whenever it touches its barrier.
// Between steps each firm is a Brownian bridge, and the two bridges are taken to be independent.
func (a *Assets) Watched(horizons []float64, steps int) Path {
	return a.path(a.legs(horizons, horizons, steps), true)
}

// Monitored returns the path of the partial Monte Carlo method, in which a firm defaults only if it is at or below its
// barrier on one of some ascending dates. Every horizon must be one of them, and the last must be a horizon.
func (a *Assets) Monitored(dates, horizons []float64, steps int) Path {
	return a.path(a.legs(dates, horizons, steps), false)
}

func (a *Assets) path(legs []leg, bridged bool) Path {
	return func(defaulted [][2]float64, random *rand.Rand) {
		x, alive, state, before := a.Distances, [2]float64{1, 1}, a.State, a.Start
		for i := 0; i < len(legs) && alive[0]+alive[1] > 0; i++ {
			l := &legs[i]
			after, half := l.step(&state, random), l.years/2
			variances := [2]float64{(before[0] + after[0]) * half, (before[2] + after[2]) * half}
			first, second := shocks(variances, (before[1]+after[1])*half, random)
			for firm, shock := range [2]float64{first, second} {
				next := x[firm] + a.Growths[firm]*l.years - variances[firm]/2 + shock
				if bridged || l.watched {
					alive[firm] *= untouched(x[firm], next, variances[firm], bridged)
				}
				x[firm] = next
			}
			if before = after; l.horizon {
				defaulted[0], defaulted = [2]float64{1 - alive[0], 1 - alive[1]}, defaulted[1:]
			}
		}
		for h := range defaulted {
			defaulted[h] = [2]float64{1 - alive[0], 1 - alive[1]}
		}
	}
}

func shocks(variances [2]float64, covariance float64, random *rand.Rand) (first, second float64) {
	var slope float64
	if variances[0] > 0 {
		slope = covariance / variances[0]
	}
	first = math.Sqrt(variances[0]) * random.NormFloat64()
	return first, slope*first + math.Sqrt(max(variances[1]-slope*covariance, 0))*random.NormFloat64()
}

// untouched returns the chance that a firm survives a step between two distances. It passes on a NaN.
func untouched(from, to, variance float64, bridged bool) float64 {
	const remote = 20 // A bridge so far off has a chance of exp(-2 remote) to touch.
	switch {
	case to <= 0 || bridged && from <= 0:
		return 0
	case to > 0 && (!bridged || from*to > remote*variance):
		return 1
	}
	return 1 - math.Exp(-2*from*to/variance)
}
