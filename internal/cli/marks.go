package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/user"
	"time"

	"github.com/spf13/cobra"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/current"
	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/internal/query"
	"github.com/recal/recal/schemas"
)

func (a *App) pinCommand() *cobra.Command {
	return a.markingCommand(schemas.ActionPin, &cobra.Command{
		Use:   "pin RUN_ID|ENTITY",
		Short: "Hold pricers to one run",
		Long: "Pin holds pricers to a run, or to an entity's newest ok fit at --as-of, until recal unpin. Fits go on meanwhile.\n" +
			"The pin is recorded in the marks table.",
		Example: "  recal pin GM --model heston --as-of 2005-11-09T09:00:00-05:00 --reason \"bad feed since 09:05\"",
	})
}

func (a *App) unpinCommand() *cobra.Command {
	return a.markingCommand(schemas.ActionUnpin, &cobra.Command{
		Use:     "unpin ENTITY|RUN_ID",
		Short:   "Release pricers from a pin",
		Long:    "Unpin gives pricers the newest good fit again. The release is recorded in the marks table.",
		Example: "  recal pin GM --reason \"bad feed\"\n  recal unpin GM --reason \"feed repaired\"",
	})
}

func (a *App) markCommand() *cobra.Command {
	return a.markingCommand(schemas.ActionOfficial, &cobra.Command{
		Use:   "mark RUN_ID|ENTITY",
		Short: "Make a run the official end-of-day mark",
		Long: "Mark makes a run, or an entity's newest ok fit at --as-of, the official mark of its date, in place of any other.\n" +
			"It is recorded in the marks table.",
		Example: "  recal mark DB --as-of 2014-06-26 --reason \"month-end close\"",
	})
}

// marking is one action of an operator.
type marking struct {
	*setup
	tables   *lake.Lake
	bus      *bus.Bus
	selector schemas.Selector
	mark     schemas.Mark
}

func (a *App) markingCommand(does schemas.Action, command *cobra.Command) *cobra.Command {
	var f flags
	var reason string
	m := marking{mark: schemas.Mark{Action: does}}
	command.Args = cobra.ExactArgs(1)
	command.RunE = action(func(ctx context.Context, args []string) (err error) {
		if m.setup, err = a.load(&f, nil); err != nil {
			return err
		}
		if m.mark.Operator = cmp.Or(m.mark.Operator, login()); m.mark.Operator == "" {
			return usage(errors.New("--operator: say who you are, since the system does not"))
		}
		if reason != "" {
			m.mark.Reason = &reason
		}
		return blame(a.mark(ctx, &m, args[0]))
	})
	set := command.Flags()
	f.bindSelector(set, &m.selector)
	if does != schemas.ActionUnpin {
		f.bindAsOf(set, "take the entity's newest ok fit at a `DATE|TIME` (default: its newest)")
		set.BoolVar(&m.selector.Suspect, "suspect", false, "take the newest fit that is ok or suspect")
	}
	set.StringVar(&reason, "reason", "", "the `TEXT` to record of why")
	set.StringVar(&m.mark.Operator, "operator", "", "the `NAME` to record of who (default: the login name)")
	return command
}

func login() string {
	if u, err := user.Current(); err == nil {
		return u.Username
	}
	return os.Getenv("USER")
}

func (a *App) mark(ctx context.Context, m *marking, name string) (err error) {
	if m.tables, err = m.openLake(); err != nil {
		return err
	}
	run, err := m.choose(ctx, name)
	if err != nil {
		return err
	}
	// Connecting first keeps a mark that cannot take effect out of the record.
	if m.bus, err = m.openBus(ctx, a.plainLog()); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, m.bus.Close()) }()
	if err := m.record(ctx); err != nil {
		return err
	}
	change := func(latest *schemas.Latest) bool { return current.Apply(latest, &m.mark, run) }
	if err := m.bus.UpdateLatest(ctx, current.MarkKey(&m.mark), change); err != nil {
		return fmt.Errorf("the mark is recorded, but pricers on NATS have not been told; repeat the command: %w", err)
	}
	if m.json {
		return printJSON(a.Stdout, m.mark)
	}
	_, err = fmt.Fprintf(a.Stdout, "%s: %s\n", seriesName(&m.mark), describeMark(&m.mark))
	return err
}

// choose fills in what the mark is about, and returns its run. An unpin needs none.
func (m *marking) choose(ctx context.Context, name string) (*schemas.Result, error) {
	desk := query.Desk{Lake: m.tables}
	run, err := m.runNamed(ctx, name)
	if err != nil {
		return nil, err
	}
	if m.selector.Entity = m.Names().Canonical(name); run != nil {
		m.selector = schemas.Selector{Entity: run.Entity, Curve: cmp.Or(run.Curve, schemas.UnnamedCurve), Calibration: run.Calibration}
	}
	if m.mark.Action == schemas.ActionUnpin {
		last, err := desk.LastPin(ctx, m.selector)
		if err == nil {
			m.mark.Entity, m.mark.Curve, m.mark.Calibration, m.mark.RunID = last.Entity, last.Curve, last.Calibration, last.RunID
		}
		return nil, err
	}
	if run == nil {
		// Asking about a time passes over any pin in force.
		asOf := cmp.Or(m.asOf, &schemas.Moment{Date: schemas.NewDate(9000, time.January, 1)})
		answer, err := desk.Answer(ctx, schemas.Query{Selector: m.selector, AsOf: asOf})
		if err != nil {
			return nil, err
		}
		run = &answer.Result
	}
	if run.Status == schemas.Failed {
		return nil, fmt.Errorf("run %s failed, so pricers can have no numbers from it; recal show --history lists the others", run.RunID)
	}
	m.mark.Entity, m.mark.Curve, m.mark.Calibration, m.mark.RunID = run.Entity, run.Curve, run.Calibration, run.RunID
	return run, nil
}

// runNamed returns the run whose ID starts with a name, or nil if there is none.
func (m *marking) runNamed(ctx context.Context, name string) (*schemas.Result, error) {
	if !runIDPrefix.MatchString(name) {
		return nil, nil
	}
	runs, err := m.tables.Results(ctx, lake.Query{RunIDPrefix: name})
	if err != nil || len(runs) == 0 {
		return nil, err
	} else if len(runs) > 1 {
		return nil, usage(fmt.Errorf("%d runs start with %s; give more of the ID", len(runs), name))
	}
	return &runs[0], nil
}

// record dates the mark after its series' others, since the newest wins and two hosts' clocks may disagree.
func (m *marking) record(ctx context.Context) error {
	earlier, err := m.tables.Marks(ctx)
	if err != nil {
		return err
	}
	m.mark.Time = time.Now().UTC().Truncate(time.Microsecond)
	for _, old := range earlier {
		if current.MarkKey(&old) == current.MarkKey(&m.mark) && !old.Time.Before(m.mark.Time) {
			m.mark.Time = old.Time.Add(time.Microsecond)
		}
	}
	return m.tables.WriteMarks(ctx, []schemas.Mark{m.mark})
}

func seriesName(mark *schemas.Mark) string {
	if mark.Curve == "" {
		return printable(mark.Entity + "  " + mark.Calibration)
	}
	return printable(mark.Entity + " " + mark.Curve + "  " + mark.Calibration)
}

func describeMark(mark *schemas.Mark) string {
	what := map[schemas.Action]string{
		schemas.ActionPin: "pinned to run %s", schemas.ActionUnpin: "released from run %s", schemas.ActionOfficial: "run %s made official",
	}[mark.Action]
	words := fmt.Sprintf(what+" by %s at %s", mark.RunID, mark.Operator, mark.Time.UTC().Format("2006-01-02 15:04:05 UTC"))
	if mark.Reason != nil {
		words += " (" + *mark.Reason + ")"
	}
	return printable(words)
}
