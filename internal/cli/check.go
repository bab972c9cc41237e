package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/calibrator/plan"
	"github.com/recal/recal/internal/phrase"
)

// shownSlots is how many of a schedule's next slots check prints.
const shownSlots = 3

func (a *App) checkCommand() *cobra.Command {
	var f flags
	var secrets bool
	command := &cobra.Command{
		Use:   "check [FILE]",
		Short: "Validate a configuration, and print what serve would do with it",
		Long: "Check validates FILE (default recal.yaml), and prints its sources, its calibrations and their next slots.\n" +
			"It connects to nothing and writes nothing.",
		Example: "  recal check recal.yaml\n  recal check --secrets --as-of 2026-11-25",
		Args:    cobra.MaximumNArgs(1),
		RunE: action(func(_ context.Context, args []string) error {
			f.configPath = cmp.Or(strings.Join(args, ""), f.configPath, folderConfig)
			s, err := a.load(&f, nil)
			if err != nil {
				return err
			}
			if err := s.checkSecrets(); secrets && err != nil {
				return usage(err)
			} else if err != nil {
				a.plainLog().Warn("serve would not start here: " + strings.ReplaceAll(err.Error(), "\n", "; "))
			}
			return a.describe(s, f.configPath)
		}),
	}
	f.bindConfig(command.Flags())
	f.bindAsOf(command.Flags(), "list the slots from `DATE|TIME` on (default: now)")
	command.Flags().BoolVar(&secrets, "secrets", false, "fail, and not only warn, if a secret or a certificate cannot be read")
	return command
}

func (a *App) describe(s *setup, path string) error {
	calibrations, err := s.Resolve(a.Models, s.choice, nil)
	if err != nil {
		return usage(err)
	}
	table := tabwriter.NewWriter(a.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "%s is valid.\n\ntables\t%s\n", path, s.Out)
	if s.NATS.URL != "" {
		fmt.Fprintf(table, "NATS\t%s\n", bus.Hosts(s.NATS.URL))
	} else {
		fmt.Fprintf(table, "NATS\tembedded, %s\n", describeListener(s.NATS.Listen, len(s.NATS.Users), s.NATS.TLS.Cert))
	}
	fmt.Fprintf(table, "HTTP\t%s\n", describeListener(s.HTTP.Listen, len(s.HTTP.Users), s.HTTP.TLS.Cert))
	for i := range s.Sources {
		fmt.Fprintf(table, "source\t%s\n", s.Sources[i].Name())
	}
	for i := range calibrations {
		if err := s.describeCalibration(table, &calibrations[i]); err != nil {
			return usage(err)
		}
	}
	for _, task := range s.Tasks() {
		fmt.Fprintf(table, "\n%s: a risk analysis of the kind %s\n", task.Name, task.Kind)
		if err := s.describeSlots(table, &task.Timing, false); err != nil {
			return usage(err)
		}
	}
	return table.Flush()
}

func describeListener(address string, users int, certificate string) string {
	text := "on " + cmp.Or(address, "the default loopback port") + ", open to this machine"
	if users > 0 {
		text = "on " + cmp.Or(address, "the default loopback port") + ", for " + count(users, "user")
	}
	if certificate != "" {
		text += ", with TLS"
	}
	return text
}

func (s *setup) describeCalibration(w io.Writer, c *plan.Calibration) error {
	entities := "every entity with such data"
	if len(c.Entities) > 0 {
		entities = phrase.Few(c.Entities)
	}
	fmt.Fprintf(w, "\n%s: %s fitted to %s, for %s\n", c.Name, c.Settings.Model, c.Settings.Fit, entities)
	return s.describeSlots(w, &c.Timing, c.FollowsData())
}

func (s *setup) describeSlots(w io.Writer, timing *plan.Timing, followsData bool) error {
	from := time.Now()
	if s.asOf != nil {
		year, month, day := s.asOf.Date.Civil()
		if from = time.Date(year, month, day, 0, 0, 0, 0, time.UTC); s.asOf.Time != nil {
			from = *s.asOf.Time
		}
	}
	slots, err := s.Calendars.Upcoming(timing, from, shownSlots)
	for _, slot := range slots {
		fmt.Fprintf(w, "  at %s\n", slot)
	}
	if followsData {
		fmt.Fprintln(w, "  whenever its data changes")
	} else if len(slots) == 0 {
		fmt.Fprintln(w, "  on request only")
	}
	return err
}
