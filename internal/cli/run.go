package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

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
			"supports: hazard for CDS, merton for equity with a balance sheet, and heston for options.",
		Example: "  recal run examples/quickstart\n" +
			"  recal run spx_quotedata.csv --method annealing --set fix.kappa=2\n" +
			"  recal run F=prices.csv F=balance_sheet.csv treasury.csv --as-of 2020-02-26",
		RunE: action(func(ctx context.Context, paths []string) error {
			s, err := a.load(&f, paths)
			if err != nil {
				return err
			}
			return a.run(ctx, s)
		}),
	}
	set := command.Flags()
	f.bindConfig(set)
	f.bindCalibration(set)
	f.bindAsOf(set, asOfHelp)
	f.bindOut(set)
	f.bindNATS(set)
	f.bindWorkers(set)
	f.bindJSON(set)
	return command
}

func (a *App) run(ctx context.Context, s *setup) error {
	var results []schemas.Result
	counts := statusCounts{}
	r := a.newRequest(s)
	r.published = func(result *schemas.Result) {
		counts[result.Status]++
		results = append(results, *result)
		results[len(results)-1].Residuals, results[len(results)-1].Rejects = nil, nil
	}
	if err := r.drain(ctx); err != nil {
		return err
	}
	slices.SortFunc(results, func(a, b schemas.Result) int {
		return cmp.Or(cmp.Compare(a.Entity, b.Entity), cmp.Compare(a.Calibration, b.Calibration), cmp.Compare(a.Curve, b.Curve))
	})
	if err := printResults(a.Stdout, results, s.json); err != nil {
		return err
	}
	if !s.json && len(results) > 0 {
		fmt.Fprintf(a.Stdout, "%s. The Parquet tables are in %s\n", counts, filepath.Clean(s.Out)+string(filepath.Separator))
	}
	for i := range results {
		if result := &results[i]; result.Status == schemas.Failed {
			r.log.Error(fmt.Sprintf("%s failed: %s", title(result), *result.Reason))
		}
	}
	return partial(counts[schemas.Failed], r.refused)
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
