package formula

import (
	"math"

	"github.com/recal/recal/internal/num/vec"
)

// chunk is how many quads go through the program at a time: enough to pay for the calls, and few enough that the
// intermediate values stay in the first-level cache.
const chunk = 16

// Program evaluates a formula at many points. It holds scratch space, so it serves one goroutine.
type Program struct {
	point   []vec.Quad
	scalars [][]vec.Quad
	// setup holds the steps that depend on the scalars alone, and steps the rest.
	setup, steps []step
	results      []result
}

type step struct {
	op        operation
	dst, a, b []vec.Quad
}

type result struct {
	value []vec.Quad
	// steps is how many steps this result and those before it need.
	steps int
}

// Compile records f, a function of a complex point and of n real scalars that has one or more results.
func Compile(n int, f func(point Expr, scalars []Expr) []Expr) *Program {
	r, point, scalars := newRecord(n)
	results := f(point, scalars)

	values := allocate(r.nodes, results)
	p := &Program{point: values[point.id], scalars: values[1 : 1+n], steps: make([]step, 0, len(r.nodes))}
	stepsThrough := make([]int, len(r.nodes))
	for id, n := range r.nodes {
		switch s := (step{n.op, values[id], values[n.a], values[n.b]}); {
		case n.op == opConstant:
			s.dst[0] = vec.Splat(complex(n.value, 0))
		case n.isLeaf():
		case len(s.dst) == 1:
			p.setup = append(p.setup, s)
		default:
			p.steps = append(p.steps, s)
		}
		stepsThrough[id] = len(p.steps)
	}
	needed := 0
	for _, y := range results {
		needed = max(needed, stepsThrough[y.id])
		p.results = append(p.results, result{values[y.id], needed})
	}
	return p
}

// Value returns f at one point. It compiles f each time, so a [Program] is the way to many values.
func Value(f func(point Expr, scalars []Expr) Expr, point complex128, scalars []float64) complex128 {
	program := Compile(len(scalars), func(z Expr, p []Expr) []Expr { return []Expr{f(z, p)} })
	program.Set(scalars)
	value := []vec.Quad{vec.Splat(point)}
	program.Run([][]vec.Quad{value}, value)
	return vec.At(value, 0)
}

// allocate gives each node its storage: a chunk if it depends on the point, and else a single quad. A chunk is used
// again once its node has been read for the last time.
func allocate(nodes []node, results []Expr) [][]vec.Quad {
	lastRead := make([]int, len(nodes))
	for id, n := range nodes {
		if !n.isLeaf() {
			lastRead[n.a], lastRead[n.b] = id, id
		}
	}
	for _, y := range results {
		lastRead[y.id] = len(nodes)
	}
	values := make([][]vec.Quad, len(nodes))
	singles := make([]vec.Quad, len(nodes))
	var free [][]vec.Quad
	for id, n := range nodes {
		varies := n.op == opPoint || !n.isLeaf() && (len(values[n.a]) == chunk || len(values[n.b]) == chunk)
		if !varies {
			values[id], singles = singles[:1:1], singles[1:]
			continue
		}
		for _, operand := range [2]int{n.a, n.b} {
			if lastRead[operand] == id && len(values[operand]) == chunk {
				free, lastRead[operand] = append(free, values[operand]), -1
			}
		}
		if last := len(free) - 1; last >= 0 {
			values[id], free = free[last], free[:last]
		} else {
			values[id] = make([]vec.Quad, chunk)
		}
	}
	return values
}

// Set gives the scalars their values.
func (p *Program) Set(scalars []float64) {
	for i, value := range p.scalars {
		value[0] = vec.Splat(complex(scalars[i], 0))
	}
	execute(p.setup, 1)
}

// Run sets dst[r] to result r at the points. It does no work for results beyond the length of dst.
func (p *Program) Run(dst [][]vec.Quad, points []vec.Quad) {
	steps := p.steps[:p.results[len(dst)-1].steps]
	for from := 0; from < len(points); from += chunk {
		n := copy(p.point, points[from:])
		execute(steps, n)
		for r, out := range dst {
			// A result that does not depend on the point is one quad, and takes a copy for each.
			for out = out[from : from+n]; len(out) > 0; {
				out = out[copy(out, p.results[r].value):]
			}
		}
	}
}

func execute(steps []step, quads int) {
	for i := range steps {
		s := &steps[i]
		switch dst := s.dst[:quads]; s.op {
		case opAdd:
			vec.Add(dst, s.a, s.b)
		case opSub:
			vec.Sub(dst, s.a, s.b)
		case opMul:
			vec.Mul(dst, s.a, s.b)
		case opDiv:
			vec.Div(dst, s.a, s.b)
		case opExp:
			vec.QuadExp(dst, s.a)
		case opExpm1:
			vec.QuadExpm1(dst, s.a)
		case opLog1p:
			vec.QuadLog1p(dst, s.a)
		case opSqrt:
			vec.QuadSqrt(dst, s.a)
		case opErfcx:
			vec.QuadErfcx(dst, s.a)
		case opPositive:
			keepWhere(dst, s.a, func(x, _ float64) bool { return x > 0 })
		case opReal:
			keepWhere(dst, s.a, func(x, y float64) bool { return math.Abs(y) <= 1e-10*(1+math.Abs(x)) })
		case opPoint, opScalar, opConstant:
		}
	}
}

// keepWhere fills dst with a, and with NaN where its real and imaginary parts fail a test.
func keepWhere(dst, a []vec.Quad, test func(x, y float64) bool) {
	copy(dst, a)
	for i := range dst {
		for l := range vec.Lanes {
			if q := &dst[i]; !test(q.Re[l], q.Im[l]) {
				q.Re[l] = math.NaN()
			}
		}
	}
}
