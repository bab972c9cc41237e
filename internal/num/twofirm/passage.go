// Package twofirm gives the probability that two firms with correlated assets both default.
package twofirm

import (
	"math"

	"github.com/recal/recal/internal/num/adaptive"
	"github.com/recal/recal/internal/num/passage"
)

// MostCorrelated bounds the size of a correlation.
const MostCorrelated = 0.999

// Walk is a firm's distance to its barrier, Distance + Drift t + W(t), in units of its assets' volatility.
type Walk struct{ Distance, Drift float64 }

// Passage returns the probability that the walk reaches zero within so many years.
func (w Walk) Passage(years float64) float64 {
	return passage.Probability(w.Distance, w.Drift, 1, years)
}

// JointPassage returns the probability that both walks reach zero within so many years, to about seven digits however
// small it is. The pair is a plane Brownian motion in a wedge. Zhou takes the chance of staying inside from the sum of
// the two firms' own, which cancels. This integrates instead, over the time and place at which the first firm defaults,
// the chance that the other then does.
//
// C. Zhou, An analysis of default correlations and multiple defaults, Review of Financial Studies 14 (2001), 555-576.
// S. Iyengar, Hitting lines with two-dimensional Brownian motion, SIAM Journal on Applied Mathematics 45 (1985), 983-989.
func JointPassage(a, b Walk, correlation, years float64) float64 {
	if a.Distance <= 0 || b.Distance <= 0 || years <= 0 {
		return a.Passage(years) * b.Passage(years)
	}
	// The firm that is likelier to default first gives the greater part, which sets the accuracy that the other needs.
	if soon := min(years, a.Distance*a.Distance, b.Distance*b.Distance); a.Passage(soon) < b.Passage(soon) {
		a, b = b, a
	}
	greater := newSide(a, b, correlation).bothBy(years, 0)
	return greater + newSide(b, a, correlation).bothBy(years, greater)
}

// A side is the edge of the wedge on which the first firm defaults. At r from the apex the other's distance is r sine.
type side struct {
	first, other Walk
	sine, angle  float64
	// The start is at radius and bearing from the apex, or along the side; drift is along it too.
	radius, bearing, along, drift float64
	// images holds the sine of each image's bearing, and its cosine less that of the start.
	images [][2]float64
	// series holds, for each order of Bessel function, the weighted coefficients of its power series.
	series [][seriesTerms]float64
}

const (
	// The density is a series of Bessel functions of x = r radius/t, whose rounding error grows as exp(x), or a sum over
	// images, which leaves out a part of exp(-x). The one gives way to the other at seriesEnd.
	seriesEnd = 16
	// These reach the end of the series there.
	seriesTerms, highestOrder = 36, 50
	// An image is left out if it is exp(-faint) of the start.
	faint = 40
)

func newSide(first, other Walk, correlation float64) *side {
	s := &side{first: first, other: other, sine: math.Sqrt(1 - correlation*correlation), angle: math.Acos(-correlation)}
	s.along, s.drift = (other.Distance-correlation*first.Distance)/s.sine, (other.Drift-correlation*first.Drift)/s.sine
	s.radius, s.bearing = math.Hypot(s.along, first.Distance), math.Atan2(first.Distance, s.along)
	for k := math.Ceil((-math.Pi - s.bearing) / (2 * s.angle)); s.bearing+2*k*s.angle < math.Pi; k++ {
		turn := k * s.angle
		s.images = append(s.images, [2]float64{math.Sin(s.bearing + 2*turn), -2 * math.Sin(s.bearing+turn) * math.Sin(turn)})
	}
	for n := 1.0; n*math.Pi/s.angle < highestOrder; n++ {
		order := n * math.Pi / s.angle
		terms := [seriesTerms]float64{order * math.Sin(order*s.bearing) / math.Gamma(order+1)}
		for k := 1; k < seriesTerms; k++ {
			terms[k] = terms[k-1] / (float64(k) * (float64(k) + order))
		}
		s.series = append(s.series, terms)
	}
	return s
}

// density is that of leaving by this side at r and at the time t. With no drift, and v = nπ/angle, it is
//
//	exp(-(r² + radius²)/2t) / (angle t r) Σ v sin(v bearing) I_v(x)
func (s *side) density(r, t float64) float64 {
	across, along := s.first.Distance+s.first.Drift*t, r-s.along-s.drift*t
	x, exponent := r*s.radius/t, -(across*across+along*along)/(2*t)
	var sum float64
	if x > seriesEnd {
		for _, image := range s.images {
			if x*image[1] > -faint {
				sum += image[0] * math.Exp(exponent+x*image[1])
			}
		}
		return sum * s.radius / (2 * math.Pi * t * t)
	}
	power, quarter := math.Pow(x/2, math.Pi/s.angle), x*x/4
	// Small arguments need fewer terms, and fewer orders.
	terms, orders := min(seriesTerms, 12+int(1.5*x)), min(len(s.series), 1+int((20+2*x)*s.angle/math.Pi))
	for n := orders - 1; n >= 0; n-- {
		var bessel float64
		for k := terms - 1; k >= 0; k-- {
			bessel = bessel*quarter + s.series[n][k]
		}
		sum = (sum + bessel) * power
	}
	return sum * math.Exp(exponent-r*s.along/t) / (s.angle * t * r)
}

// bothBy returns the probability that the first firm defaults and then the other does. It is to be added to another
// of some size. The variable spreads out both ends of the time.
func (s *side) bothBy(years, size float64) float64 {
	// An integral counts for little if it is under this share of the greatest so far, or is about to underflow.
	const tolerance, share, least = 1e-7, 0.01, 1e-280
	size = max(size, least)
	greatest := size
	return adaptive.IntegratePart(func(angle float64) float64 {
		sin, cos := math.Sincos(angle)
		t, rest := years*sin*sin, years*cos*cos
		from, to := s.reach(t, rest)
		value := adaptive.IntegratePart(func(v float64) float64 {
			r := from + (to-from)*v*v
			return 4 * years * sin * cos * (to - from) * v * s.density(r, t) * passage.Probability(r*s.sine, s.other.Drift, 1, rest)
		}, 0, 1, tolerance, share*greatest)
		greatest = max(greatest, value)
		return value
	}, 0, math.Pi/2, tolerance, size)
}

// reach returns the stretch of the side that matters at the time t. The density, and the chance that the other firm
// defaults in the rest of the time, are each bounded by a normal curve, and so is their product.
func (s *side) reach(t, rest float64) (from, to float64) {
	const deviations = 9
	centre, spread := s.along+s.drift*t, deviations*math.Sqrt(t)
	drifted, weight := math.Abs(s.other.Drift)*rest/s.sine, rest/(rest+t*s.sine*s.sine)
	peak := func(other float64) float64 { return weight*centre + (1-weight)*other }
	return max(min(centre, peak(-drifted))-spread, 0), min(max(centre, 0)+spread, max(peak(drifted), drifted)+spread*math.Sqrt(weight))
}
