package american

import "math"

// inversion is a search for the vol at which an option is worth a price.
type inversion struct {
	price, exercise float64
	least, most     float64
	// vol is the best so far, and slope that of the value near it.
	vol, slope float64
}

func (s *inversion) moveTo(vol float64) { s.vol = min(max(vol, s.least), s.most) }

// solve ends with a step that is under a share of the vol, or that makes up less than a small miss in price.
func (s *inversion) solve(value func(vol float64) float64, share, smallMiss float64) Verdict {
	search := bracket{high: math.Inf(1), slope: s.slope}
	for range 100 {
		vol := s.vol
		worth := value(vol)
		switch {
		case worth > s.price && vol == s.least:
			return TooLow
		case worth < s.price && vol == s.most:
			return TooHigh
		}
		next := search.next(vol, worth-s.price, worth <= s.exercise)
		s.moveTo(next)
		if math.Abs(next-vol) <= share*vol || math.Abs(worth-s.price) < smallMiss && math.Abs(next-vol) < vol/50 {
			s.slope = search.slope
			return Found
		}
	}
	return AtExercise
}

// bracket is a secant search for the root of a rising function, which falls back on bisection.
type bracket struct {
	low, high      float64
	last, lastMiss float64
	// slope is an estimate until there are two points.
	slope float64
}

// next returns the vol to try after one that missed. Flat says that the option is exercised at once, where its value
// has no slope.
func (b *bracket) next(vol, miss float64, flat bool) float64 {
	if miss < 0 {
		b.low = vol
	} else {
		b.high = vol
	}
	next := math.NaN()
	if !flat {
		if b.last > 0 {
			b.slope = (miss - b.lastMiss) / (vol - b.last)
		}
		b.last, b.lastMiss = vol, miss
		next = vol - miss/b.slope
	}
	if next >= b.low && next <= b.high {
		return min(max(next, vol/2), 2*vol)
	}
	return min((b.low+b.high)/2, 2*vol)
}
