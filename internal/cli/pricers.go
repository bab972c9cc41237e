package cli

import "github.com/spf13/cobra"

func (a *App) pricerCommands() []*cobra.Command { return nil }
