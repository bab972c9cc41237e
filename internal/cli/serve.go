package cli

import "github.com/spf13/cobra"

func (a *App) serviceCommands() []*cobra.Command { return nil }
