package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"
)

// role completes the command of one service, which meets the others on a NATS server.
func (a *App) role(command *cobra.Command, f *serviceFlags, work func(context.Context, *setup) error) *cobra.Command {
	f.bindService(command.Flags())
	command.RunE = action(func(ctx context.Context, paths []string) error {
		s, err := a.loadService(f, paths)
		if err != nil {
			return err
		}
		if s.NATS.URL == "" {
			return usage(errors.New("a single service needs a NATS server to meet the others on: give --nats URL, or use recal serve"))
		}
		if command.Name() != "ingest" {
			s.Sources = nil // No other service should need their secrets.
		}
		return work(ctx, s)
	})
	return command
}

func (a *App) ingestCommand() *cobra.Command {
	var f serviceFlags
	var once bool
	command := &cobra.Command{
		Use:   "ingest [PATH...]",
		Short: "Watch sources and take pushed quotes for a NATS cluster, until stopped",
		Long: "Ingest watches each PATH, or else the configured sources, takes pushed quotes, and stores their records on NATS.\n" +
			"With --once it reads the sources, queues the fits that recal run would make, and exits.",
		Example: "  recal ingest -c recal.yaml\n  recal ingest --once --nats nats://127.0.0.1:4222 examples/quickstart",
	}
	set := command.Flags()
	f.bindCalibration(set)
	f.bindAsOf(set, asOfHelp)
	f.bindWorkers(set)
	set.BoolVar(&once, "once", false, "read the sources, queue their fits, and exit")
	return a.role(command, &f, func(ctx context.Context, s *setup) error {
		fitting := []string{"model", "fit", "method", "rate", "seed", "set", "as-of"}
		if once {
			return a.ingestOnce(ctx, s)
		} else if i := slices.IndexFunc(fitting, set.Changed); i >= 0 {
			return usage(fmt.Errorf("--%s needs --once: without it, the calibrator decides what is fitted", fitting[i]))
		}
		return a.stand(ctx, s, "ingest", 0, afterRestoring, withIngest)
	})
}

func (a *App) ingestOnce(ctx context.Context, s *setup) (err error) {
	files, err := s.files()
	if err != nil {
		return err
	}
	r := a.newRequest(s)
	r.log = a.serviceLog(s).With("service", "ingest")
	b, err := s.openBus(ctx, r.log)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, b.Close()) }()
	jobs, err := r.submit(ctx, b, files)
	if err != nil {
		return err
	}
	fmt.Fprintf(a.Stdout, "%s read and %s queued.\n", count(len(files)-r.refused, "file"), count(jobs, "job"))
	return partial(0, r.refused)
}

func (a *App) calibratorCommand() *cobra.Command {
	var f serviceFlags
	command := &cobra.Command{
		Use:   "calibrator",
		Short: "Fit the jobs queued on a NATS cluster, until stopped",
		Long: "Calibrator fits queued jobs. Given calibrations, by a configuration or by --model or --fit, it also schedules\n" +
			"them. Give every replica that schedules the same ones.",
		Example: "  recal calibrator -c recal.yaml\n  recal calibrator --nats nats://127.0.0.1:4222 --workers 8",
		Args:    cobra.NoArgs,
	}
	f.bindFitting(command.Flags())
	return a.role(command, &f, func(ctx context.Context, s *setup) error {
		parts := []part{withCalibrators}
		if len(s.Calibrations)+len(f.models)+len(f.kinds) > 0 {
			parts = append(parts, afterRestoring, withScheduler)
		} else {
			a.serviceLog(s).Info("this process fits queued jobs and schedules none, since it has no calibrations", "service", "calibrator")
		}
		return a.stand(ctx, s, "calibrator", f.drain, parts...)
	})
}

func (a *App) publisherCommand() *cobra.Command {
	var f serviceFlags
	command := &cobra.Command{
		Use:   "publisher",
		Short: "Write a NATS cluster's results to Parquet and answer pricers, until stopped",
		Long: "Publisher writes the tables and the latest values, answers pricers, serves the dashboard, and runs the scheduled\n" +
			"risk analyses.",
		Example: "  recal publisher --nats nats://127.0.0.1:4222 --out tables",
		Args:    cobra.NoArgs,
	}
	f.bindOut(command.Flags())
	return a.role(command, &f, func(ctx context.Context, s *setup) error {
		return a.stand(ctx, s, "publisher", 0, withPublisher, withDashboard, withAnalyst)
	})
}
