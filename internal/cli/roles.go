package cli

import (
	"context"
	"errors"
	"fmt"
	"log/slog"

	"github.com/spf13/cobra"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/calibrator"
	"github.com/recal/recal/internal/publisher"
)

// role completes the command of one service, which meets the others on a NATS server.
func (a *App) role(command *cobra.Command, f *flags, work func(context.Context, *setup, *bus.Bus, *slog.Logger) error) *cobra.Command {
	f.bindConfig(command.Flags())
	f.bindNATS(command.Flags())
	command.RunE = action(func(ctx context.Context, paths []string) error {
		s, err := a.load(f, paths)
		if err != nil {
			return err
		}
		if s.NATS.URL == "" {
			return usage(errors.New("a single service needs a NATS server to meet the others on: give --nats URL, or use recal run"))
		}
		log := a.serviceLog().With("service", command.Name())
		b, err := s.openBus(ctx, log)
		if err != nil {
			return err
		}
		log.Info("connected")
		return errors.Join(work(ctx, s, b, log), b.Close())
	})
	return command
}

func (a *App) ingestCommand() *cobra.Command {
	var f flags
	command := &cobra.Command{
		Use:     "ingest [PATH...]",
		Short:   "Read market data onto a NATS cluster and queue its fits",
		Example: "  ingest --nats nats://127.0.0.1:4222 examples/quickstart",
	}
	f.bindCalibration(command.Flags())
	f.bindAsOf(command.Flags(), asOfHelp)
	f.bindWorkers(command.Flags())
	return a.role(command, &f, func(ctx context.Context, s *setup, b *bus.Bus, log *slog.Logger) error {
		files, err := s.files()
		if err != nil {
			return err
		}
		r := a.newRequest(s)
		r.log = log
		jobs, err := r.submit(ctx, b, files)
		if err != nil {
			return err
		}
		fmt.Fprintf(a.Stdout, "%s read and %s queued.\n", count(len(files)-r.refused, "file"), count(jobs, "job"))
		return partial(0, r.refused)
	})
}

func (a *App) calibratorCommand() *cobra.Command {
	var f flags
	command := &cobra.Command{
		Use:     "calibrator",
		Short:   "Fit the jobs queued on a NATS cluster, until stopped",
		Example: "  calibrator --nats nats://127.0.0.1:4222 --workers 8",
		Args:    cobra.NoArgs,
	}
	f.bindWorkers(command.Flags())
	return a.role(command, &f, func(ctx context.Context, s *setup, b *bus.Bus, log *slog.Logger) error {
		service := calibrator.Service{Bus: b, Models: a.Models, Workers: s.workers, Log: log}
		return service.Run(ctx)
	})
}

func (a *App) publisherCommand() *cobra.Command {
	var f flags
	command := &cobra.Command{
		Use:     "publisher",
		Short:   "Write a NATS cluster's results to Parquet, until stopped",
		Example: "  publisher --nats nats://127.0.0.1:4222 --out /var/lib/recal",
		Args:    cobra.NoArgs,
	}
	f.bindOut(command.Flags())
	return a.role(command, &f, func(ctx context.Context, s *setup, b *bus.Bus, log *slog.Logger) error {
		tables, err := s.openLake()
		if err != nil {
			return err
		}
		outbox, err := b.Outbox(ctx, "")
		if err != nil {
			return err
		}
		service := publisher.Service{Bus: b, Outbox: outbox, Lake: tables, Log: log, Persist: true}
		return service.Run(ctx)
	})
}
