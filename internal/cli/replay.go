package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/recal/recal/internal/replay"
)

func (a *App) replayCommand() *cobra.Command {
	var f flags
	command := &cobra.Command{
		Use:   "replay RUN_ID",
		Short: "Fit a published run again and show any difference",
		Long: "Replay fits a run again from the archived inputs, with its settings, prior and upstream run, and publishes nothing.\n" +
			"The start of a run ID will do, and the run may be a superseded one.\n\n" +
			"Exit status: 0 the run is reproduced within rounding; 3 it is not.",
		Example: "  recal replay 3f9a1c20\n  recal replay 3f9a1c20 --out s3://desk/recal --json",
		Args:    cobra.ExactArgs(1),
		RunE: action(func(ctx context.Context, args []string) error {
			s, tables, err := a.loadLake(&f)
			if err != nil {
				return err
			}
			report, err := replay.Replayer{Lake: tables, Models: a.Models}.Replay(ctx, strings.ToLower(args[0]))
			if err != nil {
				return err
			}
			if s.json {
				err = printJSON(a.Stdout, report)
			} else {
				err = printReplay(a.Stdout, report)
			}
			if err == nil && !report.Reproduced {
				return &exitError{ExitPartial, errors.New("the run was not reproduced")}
			}
			return err
		}),
	}
	f.bindConfig(command.Flags())
	f.bindOut(command.Flags())
	f.bindJSON(command.Flags())
	return command
}

func printReplay(out io.Writer, report *replay.Report) error {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	name := strings.Join(strings.Fields(report.Entity+" "+report.Curve+" "+report.Calibration), " ")
	fmt.Fprintf(w, "%s as of %s, %s, run %s\n", printable(name), report.AsOf.Format(time.RFC3339), report.Status, report.RunID)
	if report.Superseded {
		fmt.Fprintln(w, "  a correction has superseded this run")
	}
	for _, note := range report.Notes {
		fmt.Fprintf(w, "  %s\n", printable(note))
	}
	if len(report.Differences) == 0 {
		fmt.Fprintf(w, "  reproduced: the inputs are the same, and %s agree\n", count(report.Compared, "value"))
	} else {
		fmt.Fprintf(w, "  not reproduced: %s in %s\n\n  \tstored\treplayed\n", count(len(report.Differences), "difference"), count(report.Compared, "value"))
	}
	for _, d := range report.Differences {
		fmt.Fprintf(w, "  %s\t%s\t%s\n", printable(d.What), printable(d.Stored), printable(d.Replayed))
	}
	if err := w.Flush(); err != nil || report.Original == nil {
		return err
	}
	fmt.Fprint(out, "\nIt was carried forward from:\n")
	return printReplay(out, report.Original)
}
