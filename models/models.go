// Package models says what a model is. The models themselves are in its subpackages, one for each family, and hold
// mathematics only: no input or output, clock or configuration.
//
// A model declares named, bounded parameters and implements only the capabilities that it has. The pricers and
// likelihoods build on those, so a new model needs no pricing or fitting code of its own. A model is a stateless
// value, and parameter values reach it as a slice in the order of [Spec.Parameters].
package models

// Model is what every model implements.
type Model interface {
	Spec() Spec
}

// Spec describes a model.
type Spec struct {
	// Name is the value of --model.
	Name string
	// Summary is one line, and Dynamics the model's equations.
	Summary, Dynamics string
	// Source cites where the model was published.
	Source     string
	Parameters []Parameter
}

// Parameter is one number that a fit looks for.
type Parameter struct {
	Name    string
	Meaning string
	// Lower and Upper bound the search by default. Equal bounds fix the parameter.
	Lower, Upper float64
	// Min and Max are the limits within which the model is defined, and so within which a user may move the bounds.
	Min, Max float64
	// Typical is an ordinary value, from which a search starts when the data suggest none.
	Typical float64
	// Log says that the parameter is positive and spans orders of magnitude, so searches move its logarithm.
	Log bool
}
