package barrier

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/internal/num/legendre"
	"github.com/recal/recal/internal/num/special"
	"github.com/recal/recal/internal/num/vec"
	"github.com/recal/recal/models"
)

// creditMigration is [CreditBarrier] for a whole scale of ratings. Its parameters are bessel_order, decay, q_ratio and nu,
// and its starts and edges are values of the squared Bessel process.
type creditMigration struct{ firm CreditBarrier }

// Spec implements [models.Model].
func (m creditMigration) Spec() models.Spec {
	return m.firm.specWith(models.Parameter{
		Name: "q_ratio", Meaning: "weight of K, which leads to default, against I, which leads away from it",
		Lower: 1e-8, Upper: 1e8, Min: 1e-100, Max: 1e100, Typical: 3, Log: true,
	})
}

// Quality returns the probability y that a firm at x never defaults, and the local volatility of y, which has no drift:
//
//	y = I/(I + q_ratio K),  vol = y (1 - y)/(sqrt(x) I K)
func (m creditMigration) Quality(x float64, p []float64) (quality, vol float64) {
	away, toward := m.firm.process(p).logWeights(math.Sqrt(x), p[2])
	total := floats.LogSumExp([]float64{away, toward})
	return math.Exp(away - total), p[2] * math.Exp(-2*total) / math.Sqrt(x)
}

// logWeights returns ln I and ln(q K) at the root r of the process.
func (c creditProcess) logWeights(r, q float64) (away, toward float64) {
	z := math.Sqrt(2*c.decay) * r
	return special.LogBesselI(c.order, z), math.Log(q) + special.LogBesselK(c.order, z)
}

// Transitions implements [models.Migration]. On the calendar, the root r of the process has after a time s the density
//
//	(w(r)/w(r0)) exp(-decay s - (r² + r0²)/(2s)) I(r r0/s) r/s,  w = I + q_ratio K.
//
// On the clock that has a spike at r0, so a firm's own bucket is given what default and the others leave.
func (m creditMigration) Transitions(years, starts, edges, p []float64, tolerance float64) [][][]float64 {
	table := make([][][]float64, len(years))
	for range starts {
		for t := range table {
			table[t] = append(table[t], make([]float64, len(edges)+2))
		}
	}
	process, defaults := m.firm.process(p), make([]float64, len(years))
	var grid *creditGrid
	if len(edges) > 0 && len(years) > 0 {
		grid = newCreditGrid(process, p[2], years, squareRoots(starts), squareRoots(edges), tolerance)
	}
	for i, start := range starts {
		away, toward := process.logWeights(math.Sqrt(start), p[2])
		process.defaultTimes(defaults, years, start)
		own, _ := slices.BinarySearch(edges, math.Nextafter(start, math.Inf(1)))
		for bucket := range len(edges) + 1 {
			if bucket == own || grid == nil {
				continue
			}
			masses := grid.masses(math.Sqrt(start), floats.LogSumExp([]float64{away, toward}), bucket)
			for t := range table {
				table[t][i][1+bucket] = grid.clock.mean(t, masses)
			}
		}
		for t := range table {
			row := table[t][i]
			row[0] = defaults[t] / (1 + math.Exp(away-toward))
			row[1+own] = max(1-floats.Sum(row), 0)
		}
	}
	return table
}

func squareRoots(squares []float64) []float64 {
	roots := make([]float64, len(squares))
	for i, x := range squares {
		roots[i] = math.Sqrt(x)
	}
	return roots
}

// creditGrid holds the nodes in time and in the root r that all starts share.
type creditGrid struct {
	creditProcess
	clock  creditClock
	bessel scaledBessel
	// digits is minus the logarithm of the smallest mass that counts.
	digits float64
	// The nodes of bucket b are those from bounds[b] up to bounds[b+1]. A node's factor is ln(r w(r) × its weight).
	roots, logRoots, factors []float64
	bounds                   []int

	terms, sums []float64
}

func newCreditGrid(process creditProcess, q float64, years, starts, edges []float64, tolerance float64) *creditGrid {
	const nearest = 1e-6 // A start on an edge counts as this far from it.
	g := &creditGrid{creditProcess: process, bessel: newScaledBessel(process.order, tolerance), digits: 3 - math.Log(tolerance), bounds: []int{0}}
	longest, closest := years[len(years)-1], math.Inf(1)
	latest := creditClockReach(longest, g.nu, g.digits)
	top := max(slices.Max(starts), slices.Max(edges)) + math.Sqrt(2*g.decay)*latest + math.Sqrt(2*latest*(g.digits+2*g.order+2))
	panel, borders := legendre.New(int(math.Round(0.4*g.digits))-1), slices.Concat([]float64{0}, edges, []float64{top})
	for b, low := range borders[:len(borders)-1] {
		high, below, above := borders[b+1], math.Inf(-1), math.Inf(1)
		for _, start := range starts {
			if start < low {
				below = max(below, min(start, low-nearest))
			} else if start >= high {
				above = min(above, max(start, high+nearest))
			}
		}
		closest = min(closest, low-below, above-high)
		g.cover(panel, low, high, below, above)
	}
	g.logRoots, g.terms = make([]float64, len(g.roots)), make([]float64, len(g.roots))
	vec.Log(g.logRoots, g.roots)
	for j, r := range g.roots {
		away, toward := g.logWeights(r, q)
		g.factors[j] = math.Log(g.factors[j]*r) + floats.LogSumExp([]float64{away, toward})
	}
	shortest := min(closest*closest/(2*g.digits), closest/(4*math.Sqrt(2*g.decay))) / (1 + g.order)
	g.clock.set(years, g.nu, shortest, 2*g.decay*longest+g.order, math.Exp(-g.digits))
	g.sums = make([]float64, len(g.clock.times))
	return g
}

// cover adds the nodes of a bucket. Its panels narrow towards the nearest starts below and above it, where densities are
// steep, and towards 0, where they are not smooth.
func (g *creditGrid) cover(panel legendre.Rule, low, high, below, above float64) {
	growth := 1.5 / math.Sqrt(1+g.order/2)
	for at := low; at < high; {
		distance := min(at-below, (above-at)/(1+growth), at+min(high, 1)/20)
		// A path that drifts so far has spread by the root of the time that it took.
		width := min(growth*distance, 3*math.Sqrt(distance/math.Sqrt(2*g.decay)), high-at)
		g.roots, g.factors = panel.Extend(g.roots, g.factors, at, width)
		at = min(math.Nextafter(at+width, high), high)
	}
	g.bounds = append(g.bounds, len(g.roots))
}

// masses returns the probability of lying in a bucket at each of the clock's nodes, from a start at which ln w is given.
// It is valid until the next call.
func (g *creditGrid) masses(start, logWeight float64, bucket int) []float64 {
	from, to, logStart := g.bounds[bucket], g.bounds[bucket+1], math.Log(start)
	for k, s := range g.clock.times {
		terms, logTime := g.terms[:0], g.clock.logTimes[k]
		constant, spread := -logWeight-g.decay*s-logTime, 1/(2*s)
		for j := from; j < to; j++ {
			gap := g.roots[j] - start
			if term := g.factors[j] + constant - gap*gap*spread; term > -g.digits {
				terms = append(terms, term+g.bessel.at(g.logRoots[j]+logStart-logTime))
			}
		}
		vec.Exp(terms, terms)
		g.sums[k] = floats.Sum(terms)
	}
	return g.sums
}

// scaledBessel is a table of ln(exp(-z) I(z)), evenly spaced in ln z. Past either end that is a straight line.
type scaledBessel struct {
	order, step float64
	values      []float64
}

const scaledBesselEnd = 18

func newScaledBessel(order, tolerance float64) scaledBessel {
	b := scaledBessel{order: order, step: 2 * math.Pow(tolerance, 0.25)}
	for v := -scaledBesselEnd - b.step; v < scaledBesselEnd+3*b.step; v += b.step {
		z := math.Exp(v)
		b.values = append(b.values, special.LogBesselI(order, z)-z)
	}
	return b
}

// at interpolates by the cubic through the four nearest entries.
func (b *scaledBessel) at(logZ float64) float64 {
	switch {
	case logZ < -scaledBesselEnd:
		return b.values[1] + b.order*(logZ+scaledBesselEnd)
	case !(logZ < scaledBesselEnd):
		return -(logZ + math.Log(2*math.Pi)) / 2
	}
	place := (logZ + scaledBesselEnd) / b.step
	i := int(place)
	x, y := place-float64(i), b.values[i:i+4]
	return y[1] + x*(y[2]-y[1]) + x*(x-1)/6*((2-x)*(y[0]-2*y[1]+y[2])+(1+x)*(y[1]-2*y[2]+y[3]))
}
