// Package manual describes the models of a catalogue, for recal models and for docs/models.md.
package manual

import (
	"fmt"
	"slices"

	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/fit/cds"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// Card is all that a user can be told of a model.
type Card struct {
	Name       string                            `json:"name"`
	Summary    string                            `json:"summary"`
	Dynamics   string                            `json:"dynamics"`
	Source     string                            `json:"source"`
	Parameters []Parameter                       `json:"parameters"`
	Variants   []Variant                         `json:"variants"`
	Targets    []target.Kinds                    `json:"targets"`
	Methods    map[target.Kinds][]schemas.Method `json:"methods"`
	// Joint says that the model can be fitted to any two, or all, of options, CDS and equity at once.
	Joint bool `json:"joint"`
	// Nests names the model's nearest special cases, and Caveats say what its data cannot identify.
	Nests   []string `json:"nests"`
	Caveats []string `json:"caveats"`
}

// Parameter has its default bounds, which are equal if it is fixed by default.
type Parameter struct {
	Name    string  `json:"name"`
	Lower   float64 `json:"lower"`
	Upper   float64 `json:"upper"`
	Meaning string  `json:"meaning"`
	// Variant is the setting that brings the parameter in, if the default form lacks it.
	Variant string `json:"variant,omitempty"`
}

// Variant has its default choice first.
type Variant struct {
	Name    string   `json:"name"`
	Choices []string `json:"choices"`
	Meaning string   `json:"meaning"`
}

// Cards describes each model of a catalogue.
func Cards(catalogue fit.Catalogue) []Card {
	cards := make([]Card, len(catalogue))
	for i, entry := range catalogue {
		cards[i] = cardOf(entry)
	}
	return cards
}

const caveatCDS = "A fit to CDS alone fixes leverage at the setting, else at the balance sheet's, else at 0.5, " +
	"and the parameters beyond max_free at their typical values."

func cardOf(entry fit.Entry) Card {
	spec := entry.Model.Spec()
	card := Card{
		Name: spec.Name, Summary: spec.Summary, Dynamics: spec.Dynamics, Source: spec.Source,
		Parameters: []Parameter{}, Variants: []Variant{}, Nests: []string{}, Caveats: []string{},
		Targets: entry.Kinds(), Methods: map[target.Kinds][]schemas.Method{},
	}
	card.Joint = len(entry.Methods(target.Options|target.CDS|target.Equity)) > 0
	card.addForm(spec, "")
	for _, v := range spec.Variants {
		card.Variants = append(card.Variants, Variant{v.Name, v.Choices, v.Meaning})
		for _, choice := range v.Choices[1:] {
			if varied, ok := entry.Model.(models.Varied); ok {
				card.addForm(varied.With(v.Name, choice).Spec(), "variant."+v.Name+"="+choice)
			}
		}
	}
	if (cds.Target{}).Underlying(entry.Model) == schemas.UnderlyingAssets {
		card.Caveats = append(card.Caveats, caveatCDS)
	}
	for _, kind := range card.Targets {
		card.Methods[kind] = entry.Methods(kind)
	}
	if nesting, ok := entry.Model.(models.Nesting); ok {
		for _, nest := range nesting.Nested() {
			card.Nests = append(card.Nests, nest.Model.Spec().Name)
		}
	}
	return card
}

// addForm adds the parameters and caveats of one form of the model that the card does not have yet.
func (c *Card) addForm(spec models.Spec, setting string) {
	for _, p := range spec.Parameters {
		if !slices.ContainsFunc(c.Parameters, func(known Parameter) bool { return known.Name == p.Name }) {
			c.Parameters = append(c.Parameters, Parameter{p.Name, p.Lower, p.Upper, p.Meaning, setting})
		}
	}
	for _, caveat := range spec.Caveats {
		if !slices.Contains(c.Caveats, caveat) {
			c.Caveats = append(c.Caveats, caveat)
		}
	}
}

func (p Parameter) bounds() string {
	if p.Lower == p.Upper {
		return fmt.Sprintf("fixed at %g", p.Lower)
	}
	return fmt.Sprintf("%g to %g", p.Lower, p.Upper)
}

func (p Parameter) meaning() string {
	if p.Variant == "" {
		return p.Meaning
	}
	return fmt.Sprintf("%s (with %s)", p.Meaning, p.Variant)
}
