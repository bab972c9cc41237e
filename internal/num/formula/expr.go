// Package formula records a complex function once, differentiates it exactly, and evaluates both on vectors.
//
// A function is written with the methods of [Expr], which do no arithmetic but note the operation. [Gradient] adds
// the operations of reverse-mode differentiation, so all derivatives together cost about twice the function, however
// many there are. [Compile] turns the record into a list of calls to the kernels of package vec.
package formula

type operation uint8

const (
	opPoint operation = iota
	opScalar
	opConstant
	opAdd
	opSub
	opMul
	opDiv
	opExp
	opExpm1
	opLog1p
	opSqrt
	opErfcx
	opPositive
	opReal
)

// A node is an operation on earlier nodes. One with a single operand has it as both a and b.
type node struct {
	op   operation
	a, b int
	// value is that of an opConstant.
	value float64
}

func (n node) isLeaf() bool { return n.op <= opConstant }

type record struct{ nodes []node }

// newRecord starts a formula in one complex point and n real scalars.
func newRecord(n int) (r *record, point Expr, scalars []Expr) {
	r = &record{nodes: make([]node, 0, 128)}
	point, scalars = r.push(node{op: opPoint}), make([]Expr, n)
	for i := range scalars {
		scalars[i] = r.push(node{op: opScalar})
	}
	return r, point, scalars
}

func (r *record) push(n node) Expr {
	r.nodes = append(r.nodes, n)
	return Expr{r, len(r.nodes) - 1}
}

// Expr is a complex quantity in a formula. Logarithms and roots take their principal values.
type Expr struct {
	record *record
	id     int
}

func (x Expr) apply(op operation, y Expr) Expr { return x.record.push(node{op: op, a: x.id, b: y.id}) }

// Constant returns c as a part of the same formula as x.
func (x Expr) Constant(c float64) Expr { return x.record.push(node{op: opConstant, value: c}) }

// Add returns x + y.
func (x Expr) Add(y Expr) Expr { return x.apply(opAdd, y) }

// Sub returns x - y.
func (x Expr) Sub(y Expr) Expr { return x.apply(opSub, y) }

// Mul returns x y.
func (x Expr) Mul(y Expr) Expr { return x.apply(opMul, y) }

// Div returns x / y.
func (x Expr) Div(y Expr) Expr { return x.apply(opDiv, y) }

// Plus returns x + c.
func (x Expr) Plus(c float64) Expr { return x.Add(x.Constant(c)) }

// Times returns c x.
func (x Expr) Times(c float64) Expr { return x.Mul(x.Constant(c)) }

// Inv returns 1 / x.
func (x Expr) Inv() Expr { return x.Constant(1).Div(x) }

// Exp returns e^x.
func (x Expr) Exp() Expr { return x.apply(opExp, x) }

// Expm1 returns e^x - 1, accurately near x = 0.
func (x Expr) Expm1() Expr { return x.apply(opExpm1, x) }

// Log1p returns ln(1 + x), accurately near x = 0.
func (x Expr) Log1p() Expr { return x.apply(opLog1p, x) }

// Sqrt returns the square root of x.
func (x Expr) Sqrt() Expr { return x.apply(opSqrt, x) }

// Erfcx returns exp(x²) erfc(x), which is the Faddeeva function at ix.
func (x Expr) Erfcx() Expr { return x.apply(opErfcx, x) }

// Positive returns x where its real part is positive, and NaN elsewhere. It marks the end of a formula's domain.
func (x Expr) Positive() Expr { return x.apply(opPositive, x) }

// Real returns x where it is real to within rounding, and NaN elsewhere. It marks the end of a formula's domain.
func (x Expr) Real() Expr { return x.apply(opReal, x) }
