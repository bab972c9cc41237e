package cli

import "github.com/spf13/cobra"

func (a *App) triggerCommands() []*cobra.Command { return nil }
