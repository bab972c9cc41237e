package cli

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/internal/validate"
)

func (a *App) compareCommand() *cobra.Command {
	const mostFolds = 100
	var f flags
	var folds int
	query := lake.Query{Latest: true, Residuals: true, Lineage: true}
	command := &cobra.Command{
		Use:   "compare ENTITY...",
		Short: "Set an entity's models side by side",
		Long: "Compare lists the newest fit of each calibration of an entity, market by market, with its error, AIC and BIC.\n" +
			"It also fits each again from the archive with part of the data held out, and measures it on that part.",
		Example: "  recal run examples/quickstart --entity F --model heston,merton --fit options\n  recal compare F\n  recal compare F --folds 3 --json",
		Args:    cobra.MinimumNArgs(1),
		RunE: action(func(ctx context.Context, entities []string) error {
			if folds < 0 || folds == 1 || folds > mostFolds {
				return usage(fmt.Errorf("--folds: %d is neither 0 nor from 2 to %d", folds, mostFolds))
			}
			s, tables, err := a.loadLake(&f)
			if err != nil {
				return err
			}
			results, err := s.find(ctx, query, slices.Compact(slices.Sorted(slices.Values(entities))))
			if err != nil {
				return err
			}
			comparisons, err := validate.Validator{Lake: tables, Models: a.Models}.Compare(ctx, results, folds)
			if err != nil {
				return err
			} else if s.json {
				return printJSON(a.Stdout, comparisons...)
			}
			for i := range comparisons {
				printComparison(a.Stdout, &comparisons[i])
			}
			return nil
		}),
	}
	set := command.Flags()
	f.bindConfig(set)
	f.bindOut(set)
	f.bindAsOf(set, "the newest fits at a `DATE|TIME`")
	f.bindJSON(set)
	bindSeries(set, &query.Models, &query.Calibrations)
	set.IntVar(&folds, "folds", 5, "hold out each of `K` parts of the quotes, or the last of K parts of the returns; 0 makes no refits")
	return command
}

// printRivals compares the fits of each market that has several.
func printRivals(out io.Writer, entries []validate.Entry) {
	for _, c := range validate.SideBySide(entries) {
		if len(c.Entries) > 1 {
			printComparison(out, &c)
		}
	}
}

// printComparison leaves out the columns that no entry fills.
func printComparison(out io.Writer, c *validate.Comparison) {
	heading := strings.TrimSpace(c.Entity+" "+c.Curve) + "  fitted to " + c.FittedTo
	if c.Ranked {
		heading += ", best BIC first"
	}
	fmt.Fprintln(out, printable(heading))
	rows := [][]string{{
		"calibration", "date", "status", "data", "free", "RMSE", "held-out RMSE", "log-likelihood", "held-out log-likelihood", "AIC", "BIC", "over best",
	}}
	for i := range c.Entries {
		rows = append(rows, entryCells(&c.Entries[i]))
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		for i, cell := range row {
			if slices.ContainsFunc(rows[1:], func(other []string) bool { return other[i] != absent }) {
				fmt.Fprintf(table, "\t%s", cell)
			}
		}
		fmt.Fprintln(table)
	}
	_ = table.Flush()
	printNotes(out, c.Notes)
}

func entryCells(e *validate.Entry) []string {
	var held validate.HeldOut
	if e.HeldOut != nil {
		held = *e.HeldOut
	}
	inUnit := "%.4g"
	if e.RMSEUnit != nil {
		inUnit += " " + string(*e.RMSEUnit)
	}
	return []string{
		printable(e.Calibration), e.Date.String(), string(e.Status), fmt.Sprint(e.Observations), fmt.Sprint(e.Free),
		orAbsent(inUnit, e.RMSE), orAbsent(inUnit, held.RMSE),
		orAbsent("%.2f", e.LogLikelihood), orAbsent(fmt.Sprintf("%%.2f of %d", held.Observations), held.LogLikelihood),
		orAbsent("%.1f", e.AIC), orAbsent("%.1f", e.BIC), orAbsent("%.1f", e.BICGap),
	}
}
