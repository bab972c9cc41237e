package fourier

import (
	"math"
	"slices"

	"github.com/recal/recal/internal/num/formula"
	"github.com/recal/recal/internal/num/vec"
)

// A Rule is the trapezoid rule in y on the line z = 1/2 + i b sinh y, whose nodes thin out as the frequency grows.
// Where the integrand still turns once they are sparse, a smooth taper ends it, since its turns cancel.
type Rule struct {
	depth                float64
	frequencies, weights []float64
	points               []vec.Quad
}

// probes are the frequencies at which a rule finds where to end: 0, and then a geometric sequence.
var probes = func() (u [rungs]float64) {
	for i := range rungs - 1 {
		u[i+1] = 1.5 * math.Pow(2.2, float64(i))
	}
	return u
}()

// NewRule returns a rule whose error is about exp(-depth) for a smooth distribution. It usually takes about four
// nodes for each unit of depth. Nothing checks that error, and jumps of nearly one size can make it as large as 1e-3.
func NewRule(depth float64) *Rule {
	// The spread keeps the poles at 0 and 1 from showing, and the step leaves over two nodes to a turn at the taper.
	const spread = 1.8
	r, step := &Rule{depth: depth}, 1.2/depth
	r.points = make([]vec.Quad, vec.Quads(int(math.Asinh(2*probes[rungs-1]/spread)/step)+2))
	for j := range len(r.points) * vec.Lanes {
		y := step * float64(j)
		r.frequencies, r.weights = append(r.frequencies, spread*math.Sinh(y)), append(r.weights, step*spread*math.Cosh(y)/math.Pi)
		vec.Set(r.points, j, complex(0.5, r.frequencies[j]))
	}
	r.weights[0] /= 2
	return r
}

// span returns the middle of the taper, and the frequency past which nothing counts. It takes the integrand's exponent
// at the probes.
func (r *Rule) span(exponent []vec.Quad) (taper, end float64) {
	taper = probes[rungs-1]
	for i := 1; i < rungs; i++ {
		from, width := probes[i-1], probes[i]-probes[i-1]
		before, after := vec.At(exponent, i-1), vec.At(exponent, i)
		if real(before) > -r.depth {
			end = probes[i]
		}
		if turned := 2 * r.depth * width / math.Abs(imag(after-before)); turned < probes[i] {
			taper = min(taper, max(turned, from))
		}
	}
	if end == probes[rungs-1] {
		end = math.Inf(1)
	}
	return taper, min(end, 2*taper)
}

// Distribution gives a process's distribution function and its derivatives at a small part of the cost of
// [Pricer.Probability]. It holds scratch space, so it serves one goroutine.
type Distribution struct {
	program *formula.Program
	// scalars are the years, x and then the parameters.
	scalars []float64
	probes  []vec.Quad
	// results are the exponent, the integrand and its derivatives.
	results [][]vec.Quad
	weights []float64
}

// NewDistribution returns that of a process with so many parameters, of which those at the wanted places have derivatives.
func NewDistribution(cumulant Cumulant, parameters int, wanted []int) *Distribution {
	record := func(z formula.Expr, scalars []formula.Expr) []formula.Expr {
		x, p := scalars[1], scalars[2:]
		inputs := []formula.Expr{x}
		for _, i := range wanted {
			inputs = append(inputs, p[i])
		}
		exponent := cumulant(z, scalars[0], p).Sub(z.Mul(x))
		integrand := exponent.Exp().Div(z)
		return append([]formula.Expr{exponent, integrand}, formula.Gradient(exponent, integrand, inputs)...)
	}
	d := &Distribution{
		program: formula.Compile(2+parameters, record), scalars: make([]float64, 2+parameters),
		probes: make([]vec.Quad, vec.Quads(rungs)), results: make([][]vec.Quad, 3+len(wanted)),
	}
	for i, u := range &probes {
		vec.Set(d.probes, i, complex(0.5, u))
	}
	return d
}

// At writes P(X < x) after so many years, or NaN. If dst has room, the derivatives in x and in the wanted parameters
// follow it. Error may take the probability just outside [0, 1].
func (d *Distribution) At(dst []float64, x, years float64, p []float64, rule *Rule) {
	d.scalars[0], d.scalars[1] = years, x
	copy(d.scalars[2:], p)
	d.program.Set(d.scalars)
	exponent := d.evaluate(d.probes, 1)[0]
	if !hasForward(vec.At(exponent, 0) + complex(x/2, 0)) {
		for c := range dst {
			dst[c] = math.NaN()
		}
		return
	}
	taper, end := rule.span(exponent)
	nodes, _ := slices.BinarySearch(rule.frequencies, end)
	quads := vec.Quads(nodes)
	weights := d.tapered(rule, quads*vec.Lanes, taper)
	for c, column := range d.evaluate(rule.points[:quads], 1+len(dst))[1:] {
		var sum float64
		for q := range column {
			w, f := weights[q*vec.Lanes:][:vec.Lanes], &column[q].Re
			sum += (w[0]*f[0] + w[1]*f[1]) + (w[2]*f[2] + w[3]*f[3])
		}
		dst[c] = -sum
	}
	dst[0]++
}

func (d *Distribution) evaluate(points []vec.Quad, columns int) [][]vec.Quad {
	results := d.results[:columns]
	for c := range results {
		results[c] = slices.Grow(results[c][:0], len(points))[:len(points)]
	}
	d.program.Run(results, points)
	return results
}

// tapered returns a rule's leading weights, times a normal tail that is centred on the taper.
func (d *Distribution) tapered(rule *Rule, nodes int, taper float64) []float64 {
	d.weights = slices.Grow(d.weights[:0], nodes)[:nodes]
	steepness := math.Sqrt(2*rule.depth) / taper
	for j := range d.weights {
		d.weights[j] = steepness * (taper - rule.frequencies[j])
	}
	vec.NormalCDF(d.weights, d.weights)
	for j := range d.weights {
		d.weights[j] *= rule.weights[j]
	}
	return d.weights
}
