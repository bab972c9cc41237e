package formula

import (
	"math"
	"slices"
)

// Ignored reports, for each of the n scalars of f, whether the formula makes no use of it.
func Ignored(n int, f func(point Expr, scalars []Expr) Expr) []bool {
	r, point, scalars := newRecord(n)
	y := f(point, scalars)
	ignored := slices.Repeat([]bool{true}, len(r.nodes))
	ignored[y.id] = false
	for id, node := range slices.Backward(r.nodes) {
		if !ignored[id] && !node.isLeaf() {
			ignored[node.a], ignored[node.b] = false, false
		}
	}
	return ignored[1 : 1+n]
}

// Gradient returns weight times the derivative of y in each of the inputs.
func Gradient(y, weight Expr, inputs []Expr) []Expr {
	s := sweep{record: y.record, adjoints: make([]adjoint, len(y.record.nodes))}
	for _, input := range inputs {
		s.adjoints[input.id].wanted = true
	}
	for id, n := range s.record.nodes {
		if !n.isLeaf() {
			s.adjoints[id].wanted = s.adjoints[n.a].wanted || s.adjoints[n.b].wanted
		}
	}
	s.credit(y.id, false, func() Expr { return weight })
	for id := y.id; id >= 0; id-- {
		if s.adjoints[id].reached {
			s.propagate(id)
		}
	}
	gradient := make([]Expr, len(inputs))
	for i, input := range inputs {
		switch a := s.adjoints[input.id]; {
		case !a.reached:
			gradient[i] = y.Constant(0)
		case a.negated:
			gradient[i] = a.sum.Times(-1)
		default:
			gradient[i] = a.sum
		}
	}
	return gradient
}

// An adjoint is the derivative of the result in one node. Its sign is kept apart, which saves the negations.
type adjoint struct {
	sum Expr
	// wanted says that the node depends on an input, and reached that the result depends on the node too.
	wanted, reached, negated bool
}

type sweep struct {
	record   *record
	adjoints []adjoint
}

// credit adds a term to a node's adjoint. The term is recorded only if the adjoint is wanted.
func (s *sweep) credit(id int, negated bool, term func() Expr) {
	switch a := &s.adjoints[id]; {
	case !a.wanted:
	case !a.reached:
		a.sum, a.reached, a.negated = term(), true, negated
	case a.negated == negated:
		a.sum = a.sum.Add(term())
	default:
		a.sum = a.sum.Sub(term())
	}
}

// propagate applies the chain rule from a node to its operands.
func (s *sweep) propagate(id int) {
	n, own, negated := s.record.nodes[id], s.adjoints[id].sum, s.adjoints[id].negated
	y, a, b := Expr{s.record, id}, Expr{s.record, n.a}, Expr{s.record, n.b}
	switch n.op {
	case opAdd, opSub:
		s.credit(n.a, negated, func() Expr { return own })
		s.credit(n.b, negated != (n.op == opSub), func() Expr { return own })
	case opMul:
		s.credit(n.a, negated, func() Expr { return own.Mul(b) })
		s.credit(n.b, negated, func() Expr { return own.Mul(a) })
	case opDiv:
		quotient := own.Div(b)
		s.credit(n.a, negated, func() Expr { return quotient })
		s.credit(n.b, !negated, func() Expr { return quotient.Mul(y) })
	case opExp:
		s.credit(n.a, negated, func() Expr { return own.Mul(y) })
	case opExpm1:
		s.credit(n.a, negated, func() Expr { return own.Mul(y.Plus(1)) })
	case opLog1p:
		s.credit(n.a, negated, func() Expr { return own.Div(a.Plus(1)) })
	case opSqrt:
		s.credit(n.a, negated, func() Expr { return own.Div(y.Add(y)) })
	case opErfcx:
		s.credit(n.a, negated, func() Expr { return own.Mul(a.Mul(y).Times(2).Plus(-2 / math.SqrtPi)) })
	case opPositive, opReal:
		s.credit(n.a, negated, func() Expr { return own })
	case opPoint, opScalar, opConstant:
	}
}
