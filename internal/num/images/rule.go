package images

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/internal/num/vec"
)

const (
	// block is the number of nodes that are summed at a time.
	block = 16
	// tolerance is the error that is aimed at in a call, over the forward.
	tolerance = 1e-12
)

// Rule prices the calls of one expiry, at one leverage, by the trapezoid rule less the error that the poles at k = ±i/2
// are known to cause. The calls are then a constant vector less a constant matrix times the transform at the nodes. It
// serves one goroutine.
type Rule struct {
	years       [1]float64
	step        float64
	reflections []reflection
	// scales multiply each call's integral, and constants are the rest of it.
	scales, constants []float64
	// blocks are the matrix so far, each with a row for each strike. Unless they are kept, the first is reused.
	blocks [][]float64
	keep   bool
	// negligible is the part of the integral that may be left out.
	negligible float64
	// mostBlocks is where the sum ends if the transform has not died away.
	mostBlocks        int
	arguments, values [block]float64
}

// NewRule returns a rule for many transforms whose clocks are about the square of totalVol. A fineness of 1 suits
// ordinary clocks, a greater one allows for those with heavier tails, and a lesser one is for a sketch.
func NewRule(strikes []float64, years, distance, totalVol, fineness float64) *Rule {
	const deviations, highestFrequency = 50, 60
	r := newRule(strikes, years, distance)
	r.space(fineness * deviations * totalVol)
	r.negligible = math.Pow(tolerance, math.Sqrt(min(fineness, 1)))
	r.keep, r.mostBlocks = true, 1+int(min(fineness*highestFrequency/(totalVol*r.step), 1<<14)/block)
	return r
}

func newRule(strikes []float64, years, distance float64) *Rule {
	n := len(strikes)
	r := &Rule{years: [1]float64{years}, reflections: make([]reflection, n), scales: make([]float64, n), constants: make([]float64, n)}
	for i, strike := range strikes {
		at := reflect(strike, distance)
		r.reflections[i], r.scales[i] = at, at.size*math.Exp(at.direct/2)
	}
	return r
}

// space sets the step, so that the rule's aliases lie a margin beyond the farthest image.
func (r *Rule) space(margin float64) {
	reach := 0.0
	for _, at := range r.reflections {
		reach = max(reach, at.image)
	}
	r.step = 2 * math.Pi / (reach + margin)
	pole := 2 / math.Expm1(math.Pi/r.step)
	for i, at := range r.reflections {
		r.constants[i] = 1 + r.scales[i]*pole*(math.Cosh(at.direct/2)-math.Cosh(at.image/2))
	}
}

// Calls writes the calls, and reports whether the transform died away within the rule's nodes.
func (r *Rule) Calls(dst []float64, transform Transform) (complete bool) {
	copy(dst, r.constants)
	for b := range r.mostBlocks {
		var k float64
		for j := range r.arguments {
			k = float64(b*block+j) * r.step
			r.arguments[j] = (k*k + 0.25) / 2
		}
		transform(r.values[:], r.arguments[:], r.years[:])
		vec.Exp(r.values[:], r.values[:])
		last := r.values[block-1]
		floats.Div(r.values[:], r.arguments[:])
		if b == 0 {
			r.values[0] /= 2
		}
		matrix := r.matrix(b)
		for i := range r.constants {
			dst[i] -= floats.Dot(matrix[i*block:(i+1)*block], r.values[:])
		}
		if !(last > r.negligible*k) { // The transform falls, so what is left of the integral is less than last/k.
			return true
		}
	}
	return false
}

// matrix returns block b of the weights of L/u: cos(k y) - cos(k (y - 2b)), scaled.
func (r *Rule) matrix(b int) []float64 {
	if r.keep && b < len(r.blocks) {
		return r.blocks[b]
	}
	if r.keep || len(r.blocks) == 0 {
		r.blocks = append(r.blocks, make([]float64, block*len(r.reflections)))
	}
	matrix, first := r.blocks[len(r.blocks)-1], float64(b*block)
	for i, at := range r.reflections {
		direct, image := newCosines(at.direct*r.step, first), newCosines(at.image*r.step, first)
		scale := r.scales[i] * r.step / (2 * math.Pi)
		for j := range block {
			matrix[i*block+j] = scale * (direct.next() - image.next())
		}
	}
	return matrix
}

// cosines are those of successive multiples of an angle, by Reinsch's recurrence, which is stable at small angles.
type cosines struct{ value, rise, bend float64 }

func newCosines(angle, first float64) cosines {
	half := math.Sin(angle / 2)
	return cosines{math.Cos(first * angle), -2 * half * math.Sin((first+0.5)*angle), -4 * half * half}
}

func (c *cosines) next() float64 {
	value := c.value
	c.value += c.rise
	c.rise += c.bend * c.value
	return value
}

// Calls writes the calls of one expiry, refining the rule until they settle. If they do not, it writes NaN.
func Calls(dst, strikes []float64, years, distance float64, transform Transform) {
	const settled, widestMargin, mostNodes = 10 * tolerance, 512, 1 << 20
	r, coarser := newRule(strikes, years, distance), make([]float64, len(strikes))
	r.mostBlocks, r.negligible = mostNodes/block, tolerance
	for margin := 1.0; margin <= widestMargin; margin *= 2 {
		if r.space(margin); !r.Calls(dst, transform) || floats.HasNaN(dst) {
			break
		}
		// Rounding grows with the barrier, of which a call is a small difference.
		if margin > 1 && floats.Distance(dst, coarser, math.Inf(1)) < settled/-math.Expm1(-distance) {
			return
		}
		copy(coarser, dst)
	}
	floats.AddConst(math.NaN(), dst)
}
