package fourier

import (
	"math"
	"slices"
	"sync"

	"github.com/recal/recal/internal/num/vec"
)

// gridStores are shared, since a pricer may last for one fit, and its largest grid takes a hundred times its usual room.
var gridStores = sync.Pool{New: func() any { return new([]vec.Quad) }}

// sumGrid applies the trapezoid rule. By Poisson's formula its sum is that of I(k + m period) over all whole m. The
// part of that which a price with no variance would give is a geometric series, and serves as a control variate. What
// is left is the time values a period away, so the step is limited by the tails of X and not by the poles at 0 and 1.
func (pr *Pricer) sumGrid(columns [][]float64, e *Expiry, g grid) error {
	step := 2 * math.Pi / g.period
	store := gridStores.Get().(*[]vec.Quad)
	defer gridStores.Put(store)
	if room := pr.room(g.nodes); room > len(*store) {
		*store = make([]vec.Quad, 2*room)
	}
	points := pr.reserveIn(*store, g.nodes)
	for q := range points {
		u := float64(q*vec.Lanes) * step
		z := &points[q]
		z.Re[0], z.Re[1], z.Re[2], z.Re[3] = 0.5, 0.5, 0.5, 0.5
		z.Im[0], z.Im[1], z.Im[2], z.Im[3] = u, u+step, u+2*step, u+3*step
	}
	_, integrand := pr.evaluate(len(columns))

	pr.rotate(e.logStrikes, step)
	weight, check := -step/math.Pi, 0.0
	for c, column := range columns {
		integrand[c][0].Re[0] /= 2
		vec.PowerSeries(pr.sums, pr.rotations, integrand[c])
		check += pr.sums[0] // One node that is not finite spoils every sum.
		for i, sum := range pr.sums[:len(e.logStrikes)] {
			column[i] = weight * sum
		}
	}
	if math.IsNaN(check) || math.IsInf(check, 0) {
		return ErrAccuracy
	}
	images := 1 / math.Expm1(g.period/2)
	for i, ceiling := range e.ceilings {
		columns[0][i] += ceiling + (ceiling+1/ceiling)*images
	}
	e.clamp(columns[0])
	return nil
}

// rotate sets pr.rotations to exp(-i step k), padded to whole batches, and sizes pr.sums to match.
func (pr *Pricer) rotate(logStrikes []float64, step float64) {
	padded := max(1, (len(logStrikes)+vec.SeriesBatch-1)/vec.SeriesBatch) * vec.SeriesBatch
	pr.sums = slices.Grow(pr.sums[:0], padded)[:padded]
	pr.rotations = slices.Grow(pr.rotations[:0], padded/vec.Lanes)[:padded/vec.Lanes]
	clear(pr.rotations)
	for i, k := range logStrikes {
		vec.Set(pr.rotations, i, complex(0, -step*k))
	}
	vec.QuadExp(pr.rotations, pr.rotations)
}
