package fit

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/recal/recal/internal/fit/curvefit"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/phrase"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// Entry is a model on offer. Its capabilities decide what it can be fitted to.
type Entry struct {
	Model models.Model
	// Home is the kind of data that the model is fitted to when there is a choice.
	Home target.Kinds
	// Default says that the model is fitted to Home when the user names no model.
	Default bool
	// AlsoDefault are the other kinds to which it is then fitted.
	AlsoDefault target.Kinds
}

// DefaultKinds lists what the model is fitted to when the user names no model.
func (e Entry) DefaultKinds() []target.Kinds {
	return slices.DeleteFunc(e.Kinds(), func(kind target.Kinds) bool { return !e.AlsoDefault.Has(kind) && (!e.Default || kind != e.Home) })
}

// Catalogue is a list of models.
type Catalogue []Entry

// Find returns the model of that name.
func (c Catalogue) Find(name string) (Entry, error) {
	names := make([]string, len(c))
	for i, entry := range c {
		if names[i] = entry.Model.Spec().Name; names[i] == name {
			return entry, nil
		}
	}
	advice := cmp.Or(c.asVariant(name), phrase.Suggest(name, names), "; the models are "+phrase.List(names))
	return Entry{}, fmt.Errorf("there is no model %q%s", name, advice)
}

// asVariant ends a refusal with the setting that is meant, if a name joins a model's to that of a variant or a choice.
func (c Catalogue) asVariant(name string) string {
	for _, entry := range c {
		spec := entry.Model.Spec()
		rest, joined := strings.CutPrefix(name, spec.Name+"_")
		for _, v := range spec.Variants {
			meant := slices.DeleteFunc(slices.Clone(v.Choices), func(choice string) bool {
				return rest != choice && rest != v.Name+"_"+choice && (rest != v.Name || choice == "off")
			})
			if joined && len(meant) > 0 {
				return fmt.Sprintf("; use the model %s with --set variant.%s=%s", spec.Name, v.Name, strings.Join(meant, " or "))
			}
		}
	}
	return ""
}

// Kinds lists the single kinds of data that the model can be fitted to, Home first.
func (e Entry) Kinds() []target.Kinds {
	kinds := []target.Kinds{e.Home}
	for _, kind := range slices.Sorted(maps.Keys(targets)) {
		if kind != e.Home && !kind.Joint() && len(e.Methods(kind)) > 0 {
			kinds = append(kinds, kind)
		}
	}
	return kinds
}

// GroupKinds lists those of its kinds to which the model can be fitted for several firms at once.
func (e Entry) GroupKinds() []target.Kinds {
	return slices.DeleteFunc(e.Kinds(), func(kind target.Kinds) bool {
		_, most := groupSizes(e.Model, kind)
		return most == 0
	})
}

// Methods lists how the model can be fitted to some kinds of data.
func (e Entry) Methods(kinds target.Kinds) []schemas.Method {
	if t := targets[kinds]; t != nil {
		return t.Methods(e.Model)
	}
	return nil
}

// Model returns the form of the model that the settings choose.
func (c Catalogue) Model(settings *target.Settings) (models.Model, error) {
	entry, err := c.Find(settings.Model)
	if err != nil {
		return nil, err
	}
	model, variants := entry.Model, entry.Model.Spec().Variants
	for _, name := range slices.Sorted(maps.Keys(settings.Variant)) {
		i := slices.IndexFunc(variants, func(v models.Variant) bool { return v.Name == name })
		varied, ok := model.(models.Varied)
		if i < 0 || !ok {
			return nil, fmt.Errorf("variant.%s: %s has no such variant; `recal models %[2]s` lists them", name, settings.Model)
		}
		if choice := settings.Variant[name]; !slices.Contains(variants[i].Choices, choice) {
			return nil, fmt.Errorf("variant.%s: %q is not one of %s", name, choice, phrase.List(variants[i].Choices))
		}
		model = varied.With(name, settings.Variant[name])
	}
	if adapter, ok := targets[settings.Fit].(target.Adapter); ok {
		model = adapter.Adapt(model)
	}
	return model, nil
}

// Check reports whether the settings make sense, for their model too, and fills in their Reads.
func (c Catalogue) Check(settings *target.Settings) error {
	_, _, err := c.resolve(settings)
	return err
}

func (c Catalogue) resolve(settings *target.Settings) (models.Model, []models.Parameter, error) {
	model, err := c.Model(settings)
	if err != nil {
		return nil, nil, err
	}
	entry, _ := c.Find(settings.Model)
	entry.Model = model
	if err := errors.Join(entry.checkTarget(settings, c), settings.Validate()); err != nil {
		return nil, nil, err
	}
	if reader, ok := targets[settings.Fit].(target.Reader); ok {
		settings.Reads = reader.Reads(model, settings)
	}
	parameters, err := constrain(model.Spec(), settings)
	return model, parameters, err
}

func (e Entry) checkTarget(settings *target.Settings, others Catalogue) error {
	methods := e.Methods(settings.Fit)
	_, dependent := e.Model.(models.Dependent)
	switch _, most := groupSizes(e.Model, settings.Fit); {
	case len(methods) == 0:
		var kinds []string
		for _, kind := range e.Kinds() {
			kinds = append(kinds, kind.String())
		}
		return fmt.Errorf("fit: %s cannot be fitted to %s, only to %s%s",
			settings.Model, settings.Fit, strings.Join(kinds, " or "), others.alternatives(settings.Fit))
	case !slices.Contains(methods, settings.Method):
		return fmt.Errorf("method: %s cannot be fitted to %s by %q, only by %s", settings.Model, settings.Fit, settings.Method, phrase.List(methods))
	case settings.Group && most == 0:
		return fmt.Errorf("group: %s is fitted to the %s of one entity at a time", settings.Model, settings.Fit)
	case settings.DependsOn != "" && !dependent:
		return fmt.Errorf("depends_on: %s has no part that another calibration could supply", settings.Model)
	}
	return nil
}

// alternatives ends a refusal with the models that can be fitted to some kinds of data, if any can.
func (c Catalogue) alternatives(kinds target.Kinds) string {
	var names []string
	for _, entry := range c {
		if len(entry.Methods(kinds)) > 0 {
			names = append(names, entry.Model.Spec().Name)
		}
	}
	if len(names) == 0 {
		return ""
	}
	return fmt.Sprintf("; the models for %s are %s", kinds, phrase.List(names))
}

func groupSizes(model models.Model, kinds target.Kinds) (fewest, most int) {
	if grouper, ok := targets[kinds].(target.Grouper); ok {
		return grouper.Groups(model)
	}
	return 0, 0
}

// constrain applies the bounds and fix settings to a model's parameters.
func constrain(spec models.Spec, settings *target.Settings) ([]models.Parameter, error) {
	parameters := slices.Clone(spec.Parameters)
	set := func(key, name string, lower, upper float64) error {
		i := curvefit.PlaceOf(name, parameters)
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
