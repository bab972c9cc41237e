package cli

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/recal/recal/internal/dashboard"
	"github.com/recal/recal/internal/phrase"
)

func (a *App) reportCommand() *cobra.Command {
	var f flags
	var source dashboard.Source
	var output string
	command := &cobra.Command{
		Use:   "report [ENTITY...]",
		Short: "Write the dashboard as one HTML file",
		Long: "Report writes a board of every calibration, and a page of charts for each entity, from the Parquet tables.\n" +
			"The file needs no server and makes no requests. Serve shows the same pages live.",
		Example: "  recal report\n  recal report DB --as-of 2014-06-26 -o db.html",
		RunE: action(func(ctx context.Context, names []string) error {
			s, tables, err := a.loadLake(&f)
			if err != nil {
				return err
			}
			source.Lake, source.AsOf = tables, s.asOf
			for _, name := range slices.Concat(names, f.entities) {
				source.Entities = append(source.Entities, s.Names().Canonical(name))
			}
			return a.writeReport(ctx, &source, s.Out, output)
		}),
	}
	set := command.Flags()
	f.bindConfig(set)
	f.bindOut(set)
	f.bindEntities(set)
	f.bindAsOf(set, "leave out fits after a `DATE|TIME`")
	bindSeries(set, &source.Models, &source.Calibrations)
	set.StringVarP(&output, "output", "o", "report.html", "write to `FILE`, or with - to standard output")
	return command
}

// writeReport leaves an earlier report alone unless it has a whole one to put in its place.
func (a *App) writeReport(ctx context.Context, source *dashboard.Source, out, output string) error {
	var file bytes.Buffer
	contents, err := source.WriteFile(ctx, &file, time.Now())
	if err != nil {
		return err
	}
	for _, name := range source.Entities {
		if !slices.Contains(contents.Entities, name) {
			return fmt.Errorf("%s holds no such results for %q", out, name)
		}
	}
	if contents.Calibrations == 0 {
		return fmt.Errorf("%s holds no such results; --out names the folder that recal run wrote", out)
	}
	if output == "-" {
		_, err := file.WriteTo(a.Stdout)
		return err
	}
	if err := os.WriteFile(output, file.Bytes(), 0o666); err != nil {
		return err
	}
	fmt.Fprintf(a.Stdout, "%s (%s) shows %s of %s.\n",
		output, humanize.Bytes(uint64(file.Len())), count(contents.Calibrations, "calibration"), printable(phrase.Few(contents.Entities)))
	return nil
}
