package cli

import (
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/internal/ingest"
	"github.com/recal/recal/internal/phrase"
	"github.com/recal/recal/schemas"
)

func (a *App) inspectCommand() *cobra.Command {
	var f flags
	var dump bool
	command := &cobra.Command{
		Use:     "inspect [PATH...]",
		Short:   "Say what each file is, what was assumed and dropped, and what a fit still needs",
		Long:    "Inspect reads each PATH, or else the configured sources, exactly as recal run would. It fits and stores nothing.",
		Example: "  recal inspect examples/quickstart\n  recal inspect treasury.csv --dump > native.csv",
		RunE: action(func(ctx context.Context, paths []string) error {
			s, err := a.load(&f, paths)
			if err != nil {
				return err
			}
			return a.inspect(ctx, s, dump)
		}),
	}
	set := command.Flags()
	f.bindConfig(set)
	f.bindAsOf(set, "the `DATE|TIME` of a file that has none")
	f.bindJSON(set)
	set.BoolVar(&dump, "dump", false, "print the records as native CSV, and the report on standard error")
	return command
}

func (a *App) inspect(ctx context.Context, s *setup, dump bool) error {
	files, err := s.files()
	if err != nil {
		return err
	}
	reports, records := a.Stdout, (*feeds.Writer)(nil)
	if dump {
		reports, records = a.Stderr, feeds.NewWriter(a.Stdout)
	}
	reader, found, refused := s.reader(), newHoldings(), 0
	for i := range files {
		source, examples, err := inspectFile(ctx, &reader, &files[i], found, records)
		if err != nil {
			return err
		}
		if source.Error != "" {
			refused++
		}
		if !s.json {
			describeSource(reports, &source, examples)
		} else if err := printJSON(reports, source); err != nil {
			return err
		}
	}
	if !s.json {
		found.describe(reports)
	}
	return partial(0, refused)
}

// inspectFile returns a file's report and the first reject of each reason.
func inspectFile(ctx context.Context, reader *ingest.Reader, file *ingest.Source, found *holdings, records *feeds.Writer) (schemas.Source, []schemas.Reject, error) {
	var examples []schemas.Reject
	own := newHoldings()
	source, err := reader.Read(ctx, file, func(chunk *feeds.Chunk) error {
		for _, reject := range chunk.Rejects {
			if !slices.ContainsFunc(examples, func(r schemas.Reject) bool { return r.Reason == reject.Reason }) {
				examples = append(examples, reject)
			}
		}
		if own.add(&chunk.Records); records == nil {
			return nil
		}
		return records.Write(&chunk.Records)
	})
	if err == nil && records != nil {
		err = records.Flush()
	}
	if source.Error == "" {
		found.merge(own)
	}
	return source, examples, err
}

func describeSource(w io.Writer, source *schemas.Source, examples []schemas.Reject) {
	fmt.Fprintln(w, printable(source.Path))
	say := func(format string, args ...any) { fmt.Fprintln(w, " ", printable(fmt.Sprintf(format, args...))) }
	defer fmt.Fprintln(w)
	if source.Error != "" {
		say("refused: %s", source.Error)
		return
	}
	var held []string
	for _, kind := range slices.Sorted(maps.Keys(source.Kinds)) {
		held = append(held, count(source.Kinds[kind], nouns[kind]))
	}
	contents := strings.Replace(strings.Join(held, " and "), " and ", ", ", max(0, len(held)-2))
	if len(source.Entities) > 0 {
		contents += " of " + phrase.Few(source.Entities)
	}
	if first, last := source.FirstDate, source.LastDate; first != nil && *first == *last {
		contents += fmt.Sprintf(" on %s", first)
	} else if first != nil {
		contents += fmt.Sprintf(" from %s to %s", first, last)
	}
	say("%s, in the %s layout", contents, source.Layout)
	for _, assumption := range source.Assumptions {
		if !strings.HasPrefix(assumption, "left out: ") {
			assumption = "assumed: " + assumption
		}
		say("%s", assumption)
	}
	for _, line := range describeRejects(source, examples) {
		say("%s", line)
	}
}

var nouns = map[schemas.Kind]string{
	schemas.KindOptions: "option quote", schemas.KindVolSurface: "implied vol", schemas.KindEquity: "equity price",
	schemas.KindBalanceSheets: "balance sheet", schemas.KindCDS: "CDS quote", schemas.KindRates: "zero rate",
	schemas.KindEvents: "event", schemas.KindTransitions: "rating transition", schemas.KindDefaultRates: "default rate",
}
