package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// defaultDrain leaves time to publish within the 30 seconds that most supervisors allow a process to stop.
const defaultDrain = 20 * time.Second

// serviceFlags are those of the commands that run until they are stopped.
type serviceFlags struct {
	flags
	http, natsListen, logLevel string
	drain                      time.Duration
}

func (f *serviceFlags) bindService(set *pflag.FlagSet) {
	f.bindConfig(set)
	f.bindNATS(set)
	set.StringVar(&f.http, "http", "", "serve HTTP on `HOST:PORT` (default 127.0.0.1:8080, or a free port if that is taken)")
	set.StringVar(&f.logLevel, "log-level", "", "log at `LEVEL` and above: debug, info, warn or error (default info)")
}

func (f *serviceFlags) bindFitting(set *pflag.FlagSet) {
	f.bindCalibration(set)
	f.bindWorkers(set)
	set.DurationVar(&f.drain, "drain", defaultDrain, "when told to stop, give the fits in hand this `TIME` to finish")
}

// loadService also checks the addresses of the command line, which the configuration's own check has not seen.
func (a *App) loadService(f *serviceFlags, paths []string) (*setup, error) {
	s, err := a.load(&f.flags, paths)
	if err != nil {
		return nil, err
	}
	s.HTTP.Listen, s.NATS.Listen = cmp.Or(f.http, s.HTTP.Listen), cmp.Or(f.natsListen, s.NATS.Listen)
	if err := s.HTTP.Validate(); err != nil {
		return nil, usage(fmt.Errorf("http: %w", err))
	}
	if err := s.NATS.Validate(); err != nil {
		return nil, usage(fmt.Errorf("nats: %w", err))
	}
	if f.logLevel != "" && s.LogLevel.UnmarshalText([]byte(f.logLevel)) != nil {
		return nil, usage(fmt.Errorf("--log-level: %q is not debug, info, warn or error", f.logLevel))
	}
	return s, nil
}

// checkSecrets reads every secret that serve would.
func (s *setup) checkSecrets() error {
	errs := []error{s.NATS.CheckSecrets(), s.HTTP.CheckSecrets()}
	for _, source := range s.watched() {
		errs = append(errs, source.CheckSecrets())
	}
	return errors.Join(errs...)
}

func (a *App) serveCommand() *cobra.Command {
	var f serviceFlags
	command := &cobra.Command{
		Use:   "serve [PATH...]",
		Short: "Watch sources, fit on schedule, and answer pricers, until stopped",
		Long: "Serve watches each PATH, or else the configured sources, and takes pushed quotes. A calibration is fitted on its\n" +
			"schedule, or without one whenever its data changes. Pricers read the results over NATS or HTTP.\n" +
			"With no --nats it embeds a NATS server, which other commands on the same --out find by themselves.",
		Example: "  recal serve drop/\n  recal serve -c recal.yaml",
		RunE: action(func(ctx context.Context, paths []string) error {
			s, err := a.loadService(&f, paths)
			if err != nil {
				return err
			}
			return a.stand(ctx, s, "serve", f.drain, withPublisher, withDashboard, withAnalyst, withCalibrators, withScheduler, withIngest)
		}),
	}
	set := command.Flags()
	f.bindService(set)
	f.bindFitting(set)
	f.bindOut(set)
	set.StringVar(&f.natsListen, "nats-listen", "", "embed NATS on `HOST:PORT` (default 127.0.0.1:4222, or a free port if that is taken)")
	return command
}
