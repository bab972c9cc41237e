package cli

import (
	"strings"

	"github.com/spf13/cobra"
)

// Root returns the tree of a program's commands.
func (a *App) Root(program string) *cobra.Command {
	roles := []*cobra.Command{a.ingestCommand(), a.calibratorCommand(), a.publisherCommand()}
	for _, role := range roles {
		if role.Name() == program {
			role.Example = strings.ReplaceAll(role.Example, "  recal ", "  ")
			a.complete(role)
			return role
		}
	}
	root := &cobra.Command{
		Use:   "recal",
		Short: "Calibrate credit and option models to market data",
		Long: "recal turns option quotes, equity prices and CDS spreads into model parameters and default probabilities.\n" +
			"The files under examples/ that this help names are written by recal init DIR --examples.\n\n" +
			"Exit status: 0 every fit is ok or suspect; 1 could not run; 2 wrong usage or configuration;\n" +
			"3 some fit failed or some file was refused.",
		Example: "  recal init demo\n  recal run demo\n  recal report",
	}
	addGroup(root, "Fit", a.initCommand(), a.inspectCommand(), a.modelsCommand(), a.runCommand(), a.backfillCommand())
	addGroup(root, "Use the results",
		a.showCommand(), a.reportCommand(), a.priceCommand(), a.riskCommand(), a.compareCommand(), a.validateCommand(), a.replayCommand())
	addGroup(root, "Run a service", append(roles, a.serveCommand(), a.checkCommand())...)
	addGroup(root, "Operate it", a.triggerCommand(), a.pinCommand(), a.unpinCommand(), a.markCommand(), a.compactCommand(), a.rebuildCommand())
	a.complete(root)
	return root
}

// addGroup lists some commands under a title of their own in the help.
func addGroup(root *cobra.Command, title string, commands ...*cobra.Command) {
	root.AddGroup(&cobra.Group{ID: title, Title: title + ":"})
	for _, command := range commands {
		command.GroupID = title
		root.AddCommand(command)
	}
}
