package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/recal/recal/internal/analyst"
	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/schemas"
)

func (a *App) riskCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "risk",
		Short: "Joint default, portfolio loss, stress and CVA from published fits",
		Long: "Risk analyses read published fits from the output folder, or from NATS if --nats is given. They print their\n" +
			"figures, and store them in the tables risk_runs and risk_figures with the run IDs of the fits that they used.",
		Example: "  recal risk joint DB ENI --correlation 0.3\n  recal risk portfolio examples/portfolio/made_up_loans.csv\n  recal risk run -c recal.yaml",
		Args:    cobra.NoArgs,
		RunE:    func(command *cobra.Command, _ []string) error { return command.Help() },
	}
	for _, kind := range analyst.Kinds {
		command.AddCommand(a.analysisCommand(kind))
	}
	command.AddCommand(a.configuredRiskCommand())
	return command
}

func (f *flags) bindRisk(set *pflag.FlagSet) {
	f.bindConfig(set)
	f.bindOut(set)
	f.bindNATS(set)
	f.bindJSON(set)
	f.bindAsOf(set, "use the newest fits at a `DATE|TIME` (default: that of the newest fit used)")
	set.IntVar(&f.workers, "workers", 0, "simulate on `N` threads; no figure depends on it (default: all cores)")
}

func (a *App) analysisCommand(kind risk.Kind) *cobra.Command {
	var f flags
	var name string
	var settings keyFlags
	command := &cobra.Command{
		Use: strings.TrimSpace(string(kind.Name) + " " + kind.Arguments), Short: kind.Short, Long: kind.Long, Example: kind.Example,
		RunE: action(func(ctx context.Context, args []string) error {
			s, err := a.load(&f, nil)
			if err != nil {
				return err
			}
			analysis, err := settings.analysis(kind, args)
			if err != nil {
				return usage(err)
			}
			return a.analyse(ctx, s, f.nats != "", analyst.Task{Name: name, Kind: kind.Name, Analysis: analysis})
		}),
	}
	set := command.Flags()
	f.bindRisk(set)
	settings.bind(set, kind)
	set.StringVar(&name, "name", "", "store the result under the `NAME` (default: the kind and a hash of the settings)")
	for key, choices := range kind.Choices {
		completeFlag(command, flagName(key), among(choices...))
	}
	return command
}

func (a *App) configuredRiskCommand() *cobra.Command {
	var f flags
	command := &cobra.Command{
		Use:     "run [NAME...]",
		Short:   "Run the analyses of a configuration, once",
		Long:    "Run runs the entries under risk that are named, or else all of them. One that fails does not stop the rest.",
		Example: "  recal risk run -c recal.yaml\n  recal risk run loans -c recal.yaml --as-of 2026-03-31",
		RunE: action(func(ctx context.Context, names []string) error {
			s, err := a.load(&f, nil)
			if err != nil {
				return err
			}
			tasks := s.Tasks()
			for _, name := range names {
				if !slices.ContainsFunc(tasks, func(t analyst.Task) bool { return t.Name == name }) {
					return usage(fmt.Errorf("the configuration has no analysis %q under risk", name))
				}
			}
			if len(tasks) == 0 {
				return usage(errors.New("there is nothing to run: give -c and a configuration with entries under risk"))
			}
			tasks = slices.DeleteFunc(tasks, func(t analyst.Task) bool { return len(names) > 0 && !slices.Contains(names, t.Name) })
			return a.analyse(ctx, s, f.nats != "", tasks...)
		}),
	}
	f.bindRisk(command.Flags())
	return command
}

// analyse runs, stores and prints each task. One that fails is not stored, and does not stop the rest.
func (a *App) analyse(ctx context.Context, s *setup, fromNATS bool, tasks ...analyst.Task) (err error) {
	var source analyst.Source
	if source.Lake, err = s.openLake(); err != nil {
		return err
	}
	if fromNATS {
		if source.Live, err = s.connectAsPricer(); err != nil {
			return err
		}
		defer source.Live.Close()
	}
	setting := a.riskSetting(s)
	setting.Source, setting.AsOf, setting.Today = source, s.asOf, schemas.DateOf(time.Now().UTC())
	var failures []error
	for _, task := range tasks {
		report, err := risk.Run(ctx, task.Kind, task.Name, task.Analysis, setting)
		if err != nil && len(tasks) == 1 {
			return s.hintAtOut(err)
		} else if err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", task.Name, err))
			continue
		}
		if _, err := source.WriteRisk(ctx, report.Result()); err != nil {
			return err
		}
		if err := printReport(a.Stdout, report, s.json); err != nil {
			return err
		}
	}
	if len(failures) > 0 {
		return &exitError{ExitPartial, errors.Join(failures...)}
	}
	return nil
}

func (a *App) riskSetting(s *setup) risk.Setting {
	return risk.Setting{Models: a.Models, Canonical: s.Names().Canonical, Workers: s.workers}
}

func (s *setup) hintAtOut(err error) error {
	if errors.Is(err, risk.ErrNothingPublished) {
		return fmt.Errorf("%w\nthe output folder is %s; --out names the one that recal run wrote", err, s.Out)
	}
	return err
}
