package analyst

import (
	"context"
	"log/slog"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"golang.org/x/sync/errgroup"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/calibrator/plan"
	"github.com/recal/recal/internal/calibrator/schedule"
	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/internal/pause"
	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/schemas"
)

const (
	// A run waits for the fits of its slot: for settleTime, so that they are enqueued, and then for up to longestWait,
	// until they are published.
	settleTime, longestWait = time.Second, 2 * time.Minute
	// longestSleep keeps a clock that is set, or a machine that sleeps, from delaying a slot for long.
	longestSleep = time.Minute
	retryWait    = 5 * time.Second
)

// Task is an analysis of the configuration.
type Task struct {
	Name     string
	Kind     schemas.AnalysisKind
	Timing   plan.Timing
	Analysis risk.Analysis
}

// Service runs tasks at the slots of their schedules. Of several replicas, one does.
type Service struct {
	Bus       *bus.Bus
	Lake      *lake.Lake
	Tasks     []Task
	Calendars schedule.Calendars
	// Setting needs no source and no times.
	Setting risk.Setting
	Log     *slog.Logger
	Metrics prometheus.Registerer

	runs *prometheus.CounterVec
}

// Run serves until ctx ends.
func (s *Service) Run(ctx context.Context) error {
	s.runs = promauto.With(s.Metrics).NewCounterVec(prometheus.CounterOpts{
		Name: "recal_risk_runs_total", Help: "Scheduled runs of a risk analysis, by their status.",
	}, []string{"analysis", "status"})
	s.Setting.Source = slotSource{Source{s.Lake, s.Bus.Reader()}}
	return s.Bus.Lead(ctx, "analyst", func(ctx context.Context) error {
		group, ctx := errgroup.WithContext(ctx)
		for i := range s.Tasks {
			group.Go(func() error { return s.follow(ctx, &s.Tasks[i]) })
		}
		return group.Wait()
	})
}

// follow runs the newest slot that is due, again and again. Slots that an outage or an overrun passed over are left out.
func (s *Service) follow(ctx context.Context, task *Task) error {
	slots, err := s.Calendars.Slots(&task.Timing)
	if err != nil {
		return err
	}
	for _, status := range []schemas.Status{schemas.OK, schemas.Suspect, schemas.Failed} {
		s.runs.WithLabelValues(task.Name, string(status))
	}
	done, err := s.resumeFrom(ctx, task)
	if err != nil {
		return err
	}
	for wait := time.Duration(0); pause.For(ctx, wait); {
		slot, next := slots.Due(done, time.Now())
		if slot.IsZero() {
			wait = min(time.Until(next), longestSleep)
		} else if err := s.runSlot(ctx, task, slot); err == nil {
			done, wait = slot, 0
		} else if wait = retryWait; ctx.Err() == nil {
			s.Log.Error("the analysis could not be stored, and is run again", "analysis", task.Name, "error", err)
		}
	}
	return ctx.Err()
}

// resumeFrom returns the time of the last run, as far back as a slot is caught up. A new task starts now.
func (s *Service) resumeFrom(ctx context.Context, task *Task) (time.Time, error) {
	now := time.Now()
	runs, err := s.Lake.RiskRuns(ctx, task.Name, now.Year()-1, now.Year())
	for i := len(runs) - 1; i >= 0; i-- {
		if last, oldest := runs[i].AsOf, now.Add(-task.Timing.CatchUpAge()); last.Before(oldest) {
			return oldest, err
		} else if last.Before(now) {
			return last, err
		}
	}
	return now, err
}

func (s *Service) runSlot(ctx context.Context, task *Task, slot time.Time) error {
	if err := s.awaitFits(ctx, slot); err != nil {
		return err
	}
	zone, _ := task.Timing.Timezone.Location() // The schedule has checked it.
	setting := s.Setting
	setting.AsOf = &schemas.Moment{Date: schemas.DateOf(slot.In(zone)), Time: &slot}
	report, failure := risk.Run(ctx, task.Kind, task.Name, task.Analysis, setting)
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if _, err := s.Lake.WriteRisk(ctx, report.Result()); err != nil {
		return err
	}
	s.runs.WithLabelValues(task.Name, string(report.Status)).Inc()
	if failure != nil {
		s.Log.Warn("the analysis failed", "analysis", task.Name, "slot", slot, "reason", failure)
	} else {
		s.Log.Info("analysed", "analysis", task.Name, "slot", slot, "status", report.Status, "risk_id", report.RiskID)
	}
	return nil
}

func (s *Service) awaitFits(ctx context.Context, slot time.Time) error {
	const poll = 200 * time.Millisecond
	deadline := time.Now().Add(longestWait)
	for wait := time.Until(slot.Add(settleTime)); pause.For(ctx, wait) && time.Now().Before(deadline); wait = poll {
		if backlog, err := s.Bus.Backlog(ctx); err != nil || backlog.Jobs[schemas.PriorityLive]+backlog.Unpublished == 0 {
			return err
		}
	}
	return ctx.Err()
}
