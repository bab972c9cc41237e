package cli

import (
	"context"
	"fmt"
	"regexp"
	"slices"

	"github.com/spf13/cobra"

	"github.com/recal/recal/internal/current"
	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/schemas"
)

func (a *App) showCommand() *cobra.Command {
	var f flags
	var query lake.Query
	var history bool
	command := &cobra.Command{
		Use:     "show [ENTITY|RUN_ID...]",
		Short:   "Print published results",
		Long:    "Show prints the newest fit of each calibration of each entity, from the Parquet tables.",
		Example: "  recal show\n  recal show DB --quotes\n  recal show GM --as-of 2005-11-08 --json",
		RunE: action(func(ctx context.Context, args []string) error {
			s, err := a.load(&f, nil)
			if err != nil {
				return err
			}
			query.Latest, query.Rejects = !history, query.Residuals
			results, err := s.find(ctx, query, append(args, f.entities...))
			if err != nil {
				return err
			}
			if err := printResults(a.Stdout, results, f.json); err != nil {
				return err
			}
			return a.notePins(ctx, s, results)
		}),
	}
	set := command.Flags()
	f.bindConfig(set)
	f.bindOut(set)
	f.bindEntities(set)
	f.bindAsOf(set, "the newest fits at a `DATE|TIME`")
	f.bindJSON(set)
	bindSeries(set, &query.Models, &query.Calibrations)
	set.BoolVar(&history, "history", false, "every fit, not only the newest")
	set.BoolVar(&query.Residuals, "quotes", false, "also each quote fitted or dropped")
	return command
}

var runIDPrefix = regexp.MustCompile(`^[0-9a-f]{8,32}$`)

// find returns the results that a query selects among those of the named entities or runs. It is an error to find none.
func (s *setup) find(ctx context.Context, query lake.Query, names []string) ([]schemas.Result, error) {
	tables, err := s.openLake()
	if err != nil {
		return nil, err
	}
	query = query.UpTo(s.asOf)
	if len(names) == 0 {
		results, err := tables.Results(ctx, query)
		if err == nil && len(results) == 0 {
			err = fmt.Errorf("%s holds no such results; --out names the folder that recal run wrote", s.Out)
		}
		return results, err
	}
	var all []schemas.Result
	for _, name := range names {
		byEntity, byRun := query, query
		byEntity.Entities, byRun.RunIDPrefix = []string{s.Names().Canonical(name)}, name
		results, err := tables.Results(ctx, byEntity)
		if err == nil && len(results) == 0 && runIDPrefix.MatchString(name) {
			results, err = tables.Results(ctx, byRun)
		}
		if err != nil {
			return nil, err
		} else if len(results) == 0 {
			return nil, fmt.Errorf("%s holds no such results for %q", s.Out, name)
		}
		all = slices.Concat(all, results)
	}
	return all, nil
}

// notePins says which of the results' series are pinned. Under --json it leaves standard output to the results.
func (a *App) notePins(ctx context.Context, s *setup, results []schemas.Result) error {
	tables, err := s.openLake()
	if err != nil {
		return err
	}
	marks, err := tables.Marks(ctx)
	pins, out := current.Pins(marks), a.Stdout
	if s.json {
		out = a.Stderr
	}
	for i := range results {
		key := current.Key(&results[i].Run)
		if pin := pins[key]; pin != nil {
			fmt.Fprintf(out, "%s is %s\n", seriesName(pin), describeMark(pin))
			delete(pins, key)
		}
	}
	return err
}
