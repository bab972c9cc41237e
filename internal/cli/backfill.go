package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/recal/recal/internal/calibrator/plan"
	"github.com/recal/recal/internal/phrase"
	"github.com/recal/recal/schemas"
)

func (a *App) backfillCommand() *cobra.Command {
	var f flags
	var from, until, every string
	command := &cobra.Command{
		Use:   "backfill [PATH...] --from DATE --until DATE",
		Short: "Fit each entity over a range of dates",
		Long: "Backfill fits each entity at the end of each period's last date with data, on what was known by then.\n" +
			"It skips fits that are already stored with the same inputs and settings, so repeating it resumes an\n" +
			"interrupted backfill, and after a correction redoes only what the correction touches.",
		Example: "  recal backfill examples/quickstart --model merton --from 2025-01-01 --until 2025-05-16 --every week",
		RunE: action(func(ctx context.Context, paths []string) error {
			s, err := a.load(&f, paths)
			if err != nil {
				return err
			}
			r := a.newRequest(s)
			if r.when, r.until, err = parseRange(from, until, every); err != nil {
				return usage(err)
			}
			r.priority = schemas.PriorityBackfill
			return a.backfill(ctx, r)
		}),
	}
	set := command.Flags()
	set.StringVar(&from, "from", "", "the first `DATE`")
	set.StringVar(&until, "until", "", "the last `DATE`")
	set.StringVar(&every, "every", string(plan.Day), "fit once in each `PERIOD`: day, week, month or quarter")
	f.bindPipeline(set)
	f.bindAsOf(set, "the `DATE|TIME` of a file that has none")
	return command
}

func parseRange(fromText, untilText, every string) (plan.When, *schemas.Date, error) {
	if fromText == "" || untilText == "" {
		return nil, nil, errors.New("a backfill needs --from and --until")
	}
	from, err := schemas.ParseDate(fromText)
	if err != nil {
		return nil, nil, fmt.Errorf("--from: %w", err)
	}
	until, err := schemas.ParseDate(untilText)
	if err != nil {
		return nil, nil, fmt.Errorf("--until: %w", err)
	}
	if until < from {
		return nil, nil, fmt.Errorf("--until %s is before --from %s", until, from)
	}
	period, err := plan.ParsePeriod(every)
	if err != nil {
		return nil, nil, fmt.Errorf("--every: %w", err)
	}
	return plan.Every(period, from, until), &until, nil
}

// backfillReport is what a backfill prints. It holds counts, not results, so its size does not grow with the range.
type backfillReport struct {
	Fits statusCounts `json:"fits"`
	// Kept counts the fits, among those, that were already stored.
	Kept int `json:"kept"`
	// Troubles are the new suspect and failed fits, by status and flags.
	Troubles map[string]*trouble `json:"troubles"`

	bar *progressbar.ProgressBar
	log io.Writer
}

type trouble struct {
	Count   int    `json:"count"`
	Example string `json:"example"`
	first   schemas.Run
}

func (a *App) backfill(ctx context.Context, r *request) error {
	report := &backfillReport{Fits: statusCounts{}, Troubles: map[string]*trouble{}, log: a.Stderr}
	err := r.drain(ctx, report)
	if report.bar != nil {
		_ = report.bar.Exit()
		fmt.Fprintln(a.Stderr)
	}
	if err != nil {
		return err
	}
	if r.json {
		err = printJSON(a.Stdout, report)
	} else {
		report.print(a.Stdout, r.Out)
	}
	return errors.Join(err, partial(report.Fits[schemas.Failed], r.refused))
}

func (b *backfillReport) planned(fits int) {
	// A log file gets the bar now and then, not every redraw.
	redraw := 10 * time.Second
	if file, ok := b.log.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		redraw = 100 * time.Millisecond
	}
	b.bar = progressbar.NewOptions(fits, progressbar.OptionSetWriter(b.log), progressbar.OptionThrottle(redraw),
		progressbar.OptionSetDescription("fitting"), progressbar.OptionShowCount(), progressbar.OptionSetPredictTime(true),
		progressbar.OptionSetWidth(30), progressbar.OptionSetRenderBlankState(true))
}

func (b *backfillReport) kept(status schemas.Status) {
	b.Fits[status]++
	b.Kept++
	_ = b.bar.Add(1)
}

func (b *backfillReport) published(result *schemas.Result) {
	b.Fits[result.Status]++
	_ = b.bar.Add(1)
	if result.Reason == nil {
		return
	}
	key := fmt.Sprintf("%s (%s)", result.Status, phrase.List(result.Flags))
	t := b.Troubles[key]
	if t == nil {
		t = new(trouble)
		b.Troubles[key] = t
	}
	// The earliest is the example, so that the report does not depend on which worker finished first.
	if t.Count++; t.Count == 1 || result.AsOf.Before(t.first.AsOf) || result.AsOf.Equal(t.first.AsOf) && result.RunID < t.first.RunID {
		t.first, t.Example = result.Run, title(result)+": "+*result.Reason
	}
}

func (b *backfillReport) print(w io.Writer, out string) {
	for _, key := range slices.Sorted(maps.Keys(b.Troubles)) {
		fmt.Fprintf(w, "%s %s, first %s\n", count(b.Troubles[key].Count, "fit"), key, printable(b.Troubles[key].Example))
	}
	if b.Kept > 0 {
		fmt.Fprintf(w, "Skipped %s already stored.\n", count(b.Kept, "fit"))
	}
	printTotals(w, b.Fits, out)
}
