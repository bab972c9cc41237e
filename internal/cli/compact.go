package cli

import (
	"context"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/recal/recal/schemas"
)

func (a *App) compactCommand() *cobra.Command {
	var f flags
	var age string
	command := &cobra.Command{
		Use:   "compact",
		Short: "Merge and repack the Parquet files",
		Long: "Compact merges neighbouring parts of each table, and repacks files that corrections or small writes have left loose.\n" +
			"recal may keep running. A query by another tool that overlaps a merge can fail, or miss or repeat rows.",
		Example: "  recal compact\n  recal compact --drop-superseded 365d",
		Args:    cobra.NoArgs,
		RunE: action(func(ctx context.Context, _ []string) error {
			keepFrom, err := daysAgo(age)
			if err != nil {
				return usage(fmt.Errorf("--drop-superseded: %w", err))
			}
			s, tables, err := a.loadLake(&f)
			if err != nil {
				return err
			}
			done, err := tables.Compact(ctx, keepFrom)
			switch {
			case err != nil:
				return err
			case s.json:
				return printJSON(a.Stdout, done)
			case done.FilesRead == 0:
				fmt.Fprintf(a.Stdout, "There is nothing to compact in %s.\n", s.Out)
			default:
				fmt.Fprintf(a.Stdout, "%s of %.2f MB became %s of %.2f MB; %s dropped.\n",
					count(done.FilesRead, "file"), float64(done.BytesRead)/1e6, count(done.FilesWritten, "file"), float64(done.BytesWritten)/1e6,
					count(int(done.RowsDropped), "superseded row"))
			}
			return nil
		}),
	}
	f.bindConfig(command.Flags())
	f.bindOut(command.Flags())
	f.bindJSON(command.Flags())
	command.Flags().StringVar(&age, "drop-superseded", "", "delete for good the superseded rows whose business date is more than `AGE` ago, as in 90d")
	return command
}

// daysAgo returns the date of an age such as 90d, or nil for no age.
func daysAgo(age string) (*schemas.Date, error) {
	if age == "" {
		return nil, nil
	}
	digits, inDays := strings.CutSuffix(age, "d")
	days, err := strconv.ParseUint(digits, 10, 16)
	if err != nil || !inDays {
		return nil, fmt.Errorf("%q is not a number of days such as 90d", age)
	}
	return new(schemas.DateOf(time.Now().UTC()) - schemas.Date(days)), nil
}
