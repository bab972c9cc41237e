package cli

import "github.com/spf13/cobra"

func (a *App) storageCommands() []*cobra.Command { return nil }
