package fit

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/recal/recal/internal/fit/cds"
	"github.com/recal/recal/internal/fit/equity"
	"github.com/recal/recal/internal/fit/options"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/intensity"
	"github.com/recal/recal/models/process"
	"github.com/recal/recal/schemas"
)

// Entry is a model on offer. Its capabilities decide what it can be fitted to.
type Entry struct {
	Model models.Model
	// Home is the kind of data that the model is fitted to when there is a choice.
	Home schemas.Kind
	// Default says that the model is fitted to Home when the user names no model.
	Default bool
}

// Catalogue is a list of models.
type Catalogue []Entry

// Models is the registry: a new model needs one line here.
var Models = Catalogue{
	{Model: intensity.Hazard{}, Home: schemas.KindCDS, Default: true},
	{Model: process.Merton{}, Home: schemas.KindEquity, Default: true},
	{Model: process.Heston{}, Home: schemas.KindOptions, Default: true},
}

var targets = []target.Target{cds.Target{}, equity.Target{}, options.Target{}}

// Find returns the model of that name.
func (c Catalogue) Find(name string) (Entry, error) {
	names := make([]string, len(c))
	for i, entry := range c {
		if names[i] = entry.Model.Spec().Name; names[i] == name {
			return entry, nil
		}
	}
	return Entry{}, fmt.Errorf("there is no model %q; the models are %s", name, join(names))
}

// Kinds lists what the model can be fitted to, Home first.
func (e Entry) Kinds() []schemas.Kind {
	kinds := []schemas.Kind{e.Home}
	for _, t := range targets {
		if t.Kind() != e.Home && len(t.Methods(e.Model)) > 0 {
			kinds = append(kinds, t.Kind())
		}
	}
	return kinds
}

// Methods lists how the model can be fitted to a kind of data.
func (e Entry) Methods(kind schemas.Kind) []schemas.Method {
	if t := targetOf(kind); t != nil {
		return t.Methods(e.Model)
	}
	return nil
}

func targetOf(kind schemas.Kind) target.Target {
	for _, t := range targets {
		if t.Kind() == kind {
			return t
		}
	}
	return nil
}

// Check reports whether the settings make sense, for their model too.
func (c Catalogue) Check(settings *target.Settings) error {
	_, _, err := c.resolve(settings)
	return err
}

func (c Catalogue) resolve(settings *target.Settings) (models.Model, []models.Parameter, error) {
	entry, err := c.Find(settings.Model)
	if err != nil {
		return nil, nil, err
	}
	methods := entry.Methods(settings.Fit)
	if len(methods) == 0 {
		return nil, nil, fmt.Errorf("fit: %s cannot be fitted to %q, only to %s", settings.Model, settings.Fit, join(entry.Kinds()))
	}
	if !slices.Contains(methods, settings.Method) {
		return nil, nil, fmt.Errorf("method: %s cannot be fitted to %s by %q, only by %s",
			settings.Model, settings.Fit, settings.Method, join(methods))
	}
	if err := settings.Validate(); err != nil {
		return nil, nil, err
	}
	parameters, err := constrain(entry.Model.Spec(), settings)
	return entry.Model, parameters, err
}

// constrain applies the bounds and fix settings to a model's parameters.
func constrain(spec models.Spec, settings *target.Settings) ([]models.Parameter, error) {
	parameters := slices.Clone(spec.Parameters)
	set := func(key, name string, lower, upper float64) error {
		i := slices.IndexFunc(parameters, func(p models.Parameter) bool { return p.Name == name })
		if i < 0 {
			return fmt.Errorf("%s.%s: %s has no such parameter; `recal models %[3]s` lists them", key, name, spec.Name)
		}
		p := &parameters[i]
		if lower > upper {
			return fmt.Errorf("%s.%s: the lower bound %g is above the upper bound %g", key, name, lower, upper)
		}
		if !(lower >= p.Min && upper <= p.Max) {
			return fmt.Errorf("%s.%s: %s is defined only from %g to %g", key, name, name, p.Min, p.Max)
		}
		p.Lower, p.Upper, p.Log = lower, upper, p.Log && lower > 0
		p.Typical = min(max(p.Typical, lower), upper)
		return nil
	}
	for _, name := range slices.Sorted(maps.Keys(settings.Bounds)) {
		if err := set("bounds", name, settings.Bounds[name][0], settings.Bounds[name][1]); err != nil {
			return nil, err
		}
	}
	for _, name := range slices.Sorted(maps.Keys(settings.Fix)) {
		if err := set("fix", name, settings.Fix[name], settings.Fix[name]); err != nil {
			return nil, err
		}
	}
	return parameters, nil
}

func join[T ~string](words []T) string {
	texts := make([]string, len(words))
	for i, word := range words {
		texts[i] = string(word)
	}
	return strings.Join(texts, ", ")
}
