package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/recal/recal/internal/fit/manual"
)

func (a *App) modelsCommand() *cobra.Command {
	var f flags
	command := &cobra.Command{
		Use:               "models [NAME...]",
		Short:             "List the models, or give the dynamics, parameters, bounds, targets and methods of some",
		ValidArgsFunction: oneOf(a.modelNames),
		Example:           "  recal models\n  recal models bates\n  recal models --json",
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
			switch cards := manual.Cards(chosen); {
			case f.json:
				return printJSON(a.Stdout, cards...)
			case len(names) == 0:
				return manual.WriteList(a.Stdout, cards)
			default:
				return manual.WriteText(a.Stdout, cards)
			}
		}),
	}
	f.bindJSON(command.Flags())
	return command
}
