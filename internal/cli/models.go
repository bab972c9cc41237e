package cli

import (
	"context"
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/schemas"
)

// modelCard is a model as recal models prints it.
type modelCard struct {
	Name       string                            `json:"name"`
	Summary    string                            `json:"summary"`
	Dynamics   string                            `json:"dynamics"`
	Source     string                            `json:"source"`
	Parameters []parameterCard                   `json:"parameters"`
	Targets    []target.Kinds                    `json:"targets"`
	Methods    map[target.Kinds][]schemas.Method `json:"methods"`
}

type parameterCard struct {
	Name    string  `json:"name"`
	Lower   float64 `json:"lower"`
	Upper   float64 `json:"upper"`
	Meaning string  `json:"meaning"`
}

func (a *App) modelsCommand() *cobra.Command {
	var f flags
	command := &cobra.Command{
		Use:     "models [NAME...]",
		Short:   "List the models with their parameters, bounds, targets and methods",
		Example: "  recal models\n  recal models heston --json",
		RunE: action(func(_ context.Context, names []string) error {
			chosen := a.Models
			if len(names) > 0 {
				chosen = nil
			}
			for _, name := range names {
				entry, err := a.Models.Find(name)
				if err != nil {
					return usage(err)
				}
				chosen = append(chosen, entry)
			}
			return printModels(a.Stdout, chosen, f.json)
		}),
	}
	f.bindJSON(command.Flags())
	return command
}

func cardOf(entry fit.Entry) modelCard {
	spec := entry.Model.Spec()
	card := modelCard{
		Name: spec.Name, Summary: spec.Summary, Dynamics: spec.Dynamics, Source: spec.Source,
		Parameters: []parameterCard{}, Targets: entry.Kinds(), Methods: map[target.Kinds][]schemas.Method{},
	}
	for _, p := range spec.Parameters {
		card.Parameters = append(card.Parameters, parameterCard{p.Name, p.Lower, p.Upper, p.Meaning})
	}
	for _, kind := range card.Targets {
		card.Methods[kind] = entry.Methods(kind)
	}
	return card
}

func printModels(out io.Writer, entries fit.Catalogue, asJSON bool) error {
	cards := make([]modelCard, len(entries))
	for i, entry := range entries {
		cards[i] = cardOf(entry)
	}
	if asJSON {
		return printJSON(out, cards...)
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, card := range cards {
		fmt.Fprintf(table, "%s: %s\n  %s\n  Source: %s\n", card.Name, card.Summary, card.Dynamics, card.Source)
		for _, kind := range card.Targets {
			fmt.Fprintf(table, "  --fit %s, by --method %s\n", kind, list(card.Methods[kind]))
		}
		for _, p := range card.Parameters {
			fmt.Fprintf(table, "    %s\t%g to %g\t%s\n", p.Name, p.Lower, p.Upper, p.Meaning)
		}
		fmt.Fprintln(table)
	}
	return table.Flush()
}
