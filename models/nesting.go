package models

import "slices"

// Nesting is a model that has simpler ones as special cases. A search starts from their fits too, so that it never
// ends at a worse one.
type Nesting interface {
	Model
	// Nested lists the nearest special cases. Theirs need not be repeated.
	Nested() []Nest
}

// Nest is a model as a special case of another.
type Nest struct {
	Model Model
	// At gives, by name, the values of the outer model's parameters at which it is this model with the values p. It
	// may leave out those that have the same name and value in both, and those that then have no effect.
	At func(p []float64) map[string]float64
}

// Embed returns the values of the outer model's parameters at which it is the nested model with the values p.
func (n Nest) Embed(outer []Parameter, p []float64) []float64 {
	inner, given := n.Model.Spec().Parameters, n.At(p)
	values := make([]float64, len(outer))
	for i, parameter := range outer {
		values[i] = parameter.Typical
		if value, ok := given[parameter.Name]; ok {
			values[i] = value
		} else if j := slices.IndexFunc(inner, func(q Parameter) bool { return q.Name == parameter.Name }); j >= 0 {
			values[i] = p[j]
		}
	}
	return values
}
