package cli

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/spf13/cobra"

	"github.com/recal/recal/schemas"
)

func (a *App) triggerCommand() *cobra.Command {
	var f flags
	command := &cobra.Command{
		Use:   "trigger [CALIBRATION]",
		Short: "Ask a running service to fit outside its schedule",
		Long: "Trigger asks a running service to fit one calibration, or all of them, outside its schedule.\n" +
			"The command returns once the fits are queued; recal show prints them when they are published.",
		Example: "  recal serve drop/ &\n  recal trigger\n  recal trigger hazard-cds --entity DB --as-of now",
		Args:    cobra.MaximumNArgs(1),
		RunE:    action(func(ctx context.Context, args []string) error { return a.trigger(ctx, &f, args) }),
	}
	f.bindConfig(command.Flags())
	f.bindOut(command.Flags())
	f.bindNATS(command.Flags())
	f.bindEntities(command.Flags())
	f.bindAsOf(command.Flags(), "fit as of `DATE|TIME|now` (default: each entity's latest data)")
	f.bindJSON(command.Flags())
	return command
}

func (a *App) trigger(ctx context.Context, f *flags, args []string) (err error) {
	if f.asOf == "now" {
		f.asOf = time.Now().Format(time.RFC3339Nano)
	}
	s, err := a.load(f, nil)
	if err != nil {
		return err
	}
	trigger, names := schemas.Trigger{AsOf: s.asOf}, s.Names()
	if len(args) > 0 {
		trigger.Calibration = args[0]
	}
	for _, entity := range f.entities {
		trigger.Entities = append(trigger.Entities, names.Canonical(entity))
	}
	answer, err := a.sendTrigger(ctx, s, &trigger)
	switch {
	case err != nil:
		return err
	case answer.Status == http.StatusBadRequest || answer.Status == http.StatusNotFound:
		return usage(errors.New(answer.Error))
	case answer.Error != "":
		return errors.New(answer.Error)
	case s.json:
		return printJSON(a.Stdout, answer)
	}
	_, err = fmt.Fprintf(a.Stdout, "%s queued.\n", count(answer.Queued, "fit"))
	return err
}

func (a *App) sendTrigger(ctx context.Context, s *setup, trigger *schemas.Trigger) (_ *schemas.Triggered, err error) {
	b, err := s.openBus(ctx, a.plainLog())
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, b.Close()) }()
	if b.Embeds() {
		return nil, fmt.Errorf("no service is running on %s: start recal serve, or point to it with -c, --out or --nats", s.Out)
	}
	return b.Trigger(ctx, trigger)
}
