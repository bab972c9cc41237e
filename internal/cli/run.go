package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/recal/recal/internal/validate"
	"github.com/recal/recal/schemas"
)

const asOfHelp = "fit at a `DATE|TIME` (default: each entity's latest data); also dates a file that has none"

func (a *App) runCommand() *cobra.Command {
	var f flags
	command := &cobra.Command{
		Use:   "run [PATH...]",
		Short: "Fit each entity once and publish the results",
		Long: "Run reads each PATH (a file, a folder or a URL), fits each entity once, and writes Parquet tables.\n" +
			"ENTITY=PATH names the entity of a file that does not. With no --model, each entity gets what its data\n" +
			"supports: hazard for CDS and default rates, merton for equity with a balance sheet, and heston for options.",
		Example: "  recal run examples/quickstart\n" +
			"  recal run F=prices.csv F=balance_sheet.csv treasury.csv --as-of 2025-03-31\n" +
			"  recal run spx_quotedata.csv --method least_squares --set fix.kappa=2",
		RunE: action(func(ctx context.Context, paths []string) error {
			s, err := a.load(&f, paths)
			if err != nil {
				return err
			}
			return a.run(ctx, s)
		}),
	}
	f.bindPipeline(command.Flags())
	f.bindAsOf(command.Flags(), asOfHelp)
	return command
}

// collected holds a run's results, without their quotes.
type collected struct {
	results []schemas.Result
	// entries are gathered only if there are models to compare.
	compares bool
	entries  []validate.Entry
}

func (*collected) planned(int)         {}
func (*collected) kept(schemas.Status) {}

func (c *collected) published(result *schemas.Result) {
	c.results = append(c.results, result.Slim())
	if c.compares {
		c.entries = append(c.entries, validate.NewEntry(result))
	}
}

func (a *App) run(ctx context.Context, s *setup) error {
	all := collected{compares: len(s.choice.Models) > 1}
	r := a.newRequest(s)
	if err := r.drain(ctx, &all); err != nil {
		return err
	}
	results, counts := all.results, statusCounts{}
	slices.SortFunc(results, func(a, b schemas.Result) int {
		return cmp.Or(cmp.Compare(a.Entity, b.Entity), cmp.Compare(a.Calibration, b.Calibration), cmp.Compare(a.Curve, b.Curve))
	})
	if err := printResults(a.Stdout, results, s.json); err != nil {
		return err
	}
	for i := range results {
		result := &results[i]
		if counts[result.Status]++; result.Status == schemas.Failed {
			r.log.Error(fmt.Sprintf("%s failed: %s", title(result), *result.Reason))
		}
	}
	if !s.json {
		printRivals(a.Stdout, all.entries)
		printTotals(a.Stdout, counts, s.Out)
	}
	return partial(counts[schemas.Failed], r.refused)
}

func printTotals(w io.Writer, counts statusCounts, out string) {
	if len(counts) > 0 {
		fmt.Fprintf(w, "%s. The Parquet tables are in %s/\n", counts, strings.TrimSuffix(out, "/"))
	}
}

// partial is the error of a command that did some of its work, or nil if it did all.
func partial(failed, refused int) error {
	var problems []string
	if failed > 0 {
		problems = append(problems, count(failed, "fit")+" failed")
	}
	if refused > 0 {
		problems = append(problems, count(refused, "file")+" refused")
	}
	if len(problems) == 0 {
		return nil
	}
	return &exitError{ExitPartial, errors.New(strings.Join(problems, " and "))}
}
