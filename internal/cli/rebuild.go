package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/recal/recal/internal/publisher"
)

func (a *App) rebuildCommand() *cobra.Command {
	var f flags
	command := &cobra.Command{
		Use:   "rebuild",
		Short: "Refill NATS from the Parquet tables",
		Long: "Rebuild restores the latest values, pins and official marks, and the market data that new fits need, from the tables.\n" +
			"It deletes nothing and can be repeated. Without --nats it fills the embedded server's store.",
		Example: "  recal rebuild --nats nats://127.0.0.1:4222\n  recal rebuild --nats nats://127.0.0.1:4222 --out s3://desk/recal",
		Args:    cobra.NoArgs,
		RunE: action(func(ctx context.Context, _ []string) error {
			s, tables, err := a.loadLake(&f)
			if err != nil {
				return err
			}
			log := a.plainLog()
			b, err := s.openBus(ctx, log)
			if err != nil {
				return err
			}
			if err := errors.Join(publisher.Restore(ctx, tables, b, log), b.Close()); err != nil {
				return err
			}
			fmt.Fprintf(a.Stdout, "The streams and latest values are rebuilt from %s.\n", s.Out)
			return nil
		}),
	}
	f.bindConfig(command.Flags())
	f.bindOut(command.Flags())
	f.bindNATS(command.Flags())
	return command
}
