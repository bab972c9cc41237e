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
	Source string
	// Caveats say what the model's data cannot identify, a sentence each.
	Caveats    []string
	Parameters []Parameter
	// Variants are those of a [Varied] model.
	Variants []Variant
}

// Variant is a choice of form, which the setting variant.NAME makes.
type Variant struct {
	Name    string
	Meaning string
	// Choices start with the default.
	Choices []string
}

// Varied is a model that comes in more than one form. Its forms share a name and may differ in their parameters.
type Varied interface {
	Model
	// With returns the form in which a variant has one of its choices.
	With(variant, choice string) Varied
}

// Dependent is a model with a part, such as a common factor or the short rate, that is fitted beforehand.
type Dependent interface {
	Model
	// Inherit returns the values at which an earlier fit of another model fixes this model's parameters. It returns
	// an error, which names the models that would do, if that model has no bearing on this one.
	Inherit(model string, parameters map[string]float64) (map[string]float64, error)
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
