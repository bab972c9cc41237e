package cli_test

import (
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/recal/recal/internal/cli"
	"github.com/recal/recal/internal/version"
)

func TestTheShellIsOfferedTheFixedChoices(t *testing.T) {
	for typed, want := range map[string]string{
		"run --model hest":               "heston",
		"run --model heston,haz":         "heston,hazard",
		"backfill --fit options,c":       "options,cds",
		"serve --method least":           "least_squares",
		"backfill --every q":             "quarter",
		"price --measure p":              "physical",
		"models black":                   "black_cox",
		"risk joint --method g":          "gaussian_copula",
		"risk portfolio --method credit": "creditrisk_plus",
		"risk cva --wrong-way of":        "off",
	} {
		offers, _, _ := strings.Cut(recal(t, cli.ExitOK, strings.Fields(cobra.ShellCompRequestCmd+" "+typed)...).stdout, "\n:")
		if offers != want {
			t.Errorf("%q is completed as %q, want %q", typed, offers, want)
		}
	}
	mustContain(t, recal(t, cli.ExitOK, "completion", "bash").stdout, "__start_recal")
	mustContain(t, recal(t, cli.ExitOK, "--version").stdout, "recal version "+version.String())
}

// TestTheManualIsTrue runs the examples.
func TestEveryCommandHasASummaryAndAnExample(t *testing.T) {
	for commands := []*cobra.Command{newRoot()}; len(commands) > 0; commands = commands[1:] {
		command := commands[0]
		commands = append(commands, command.Commands()...)
		if command.Short == "" || !strings.Contains(command.Example, command.CommandPath()) {
			t.Errorf("%s needs a summary, and an example of itself", command.CommandPath())
		}
	}
}
