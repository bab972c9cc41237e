package schedule

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/recal/recal/internal/calibrator/plan"
	"github.com/recal/recal/schemas"
)

const (
	maxTriggerBytes = 512 << 10
	// maxAsked bounds the requests that wait for one series.
	maxAsked = 100
	// clockSkew is how far a caller's idea of now may run ahead.
	clockSkew = time.Minute
)

// Routes adds POST /v1/calibrations/{name}/run. Any replica serves it, by asking the leader.
func (s *Service) Routes(mux *http.ServeMux) {
	mux.HandleFunc("POST /v1/calibrations/{name}/run", func(w http.ResponseWriter, r *http.Request) {
		answer := s.relay(r.Context(), r, http.MaxBytesReader(w, r.Body, maxTriggerBytes))
		w.Header().Set("Content-Type", "application/json")
		w.WriteHeader(answer.Status)
		_ = json.NewEncoder(w).Encode(answer) // It fails only if the caller has gone.
	})
}

func (s *Service) relay(ctx context.Context, r *http.Request, body io.Reader) schemas.Triggered {
	trigger, err := readTrigger(body)
	if err != nil {
		return refusal(http.StatusBadRequest, "%v", err)
	}
	if r.URL.RawQuery != "" {
		return refusal(http.StatusBadRequest, "entities and as_of go in a JSON body, not in the URL")
	}
	trigger.Calibration = r.PathValue("name")
	answer, err := s.Bus.Trigger(ctx, trigger)
	if err != nil {
		return refusal(http.StatusServiceUnavailable, "%v", err)
	}
	return *answer
}

// readTrigger refuses an unknown key, since a misspelt one would widen the request to every entity.
func readTrigger(body io.Reader) (*schemas.Trigger, error) {
	trigger, decoder := new(schemas.Trigger), json.NewDecoder(body)
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(trigger); err != nil && !errors.Is(err, io.EOF) {
		return nil, fmt.Errorf("a request is a JSON object that may have calibration, entities and as_of: %w", err)
	}
	return trigger, nil
}

func refusal(status int, format string, args ...any) schemas.Triggered {
	return schemas.Triggered{Status: status, Error: fmt.Sprintf(format, args...)}
}

type pendingTrigger struct {
	*schemas.Trigger
	answer chan schemas.Triggered
}

func (t *term) serveTriggers(ctx context.Context) error {
	return t.Bus.ServeTriggers(ctx, func(body []byte) schemas.Triggered {
		trigger, err := readTrigger(bytes.NewReader(body))
		if err != nil {
			return refusal(http.StatusBadRequest, "%v", err)
		}
		pending := &pendingTrigger{trigger, make(chan schemas.Triggered, 1)}
		select {
		case t.triggers <- pending:
			return <-pending.answer
		case <-ctx.Done():
			return interrupted
		}
	})
}

var interrupted = refusal(http.StatusServiceUnavailable, "the scheduler was interrupted; ask again")

// accept answers a request once its fits are enqueued or noted on disk.
func (t *term) accept(ctx context.Context, pending *pendingTrigger) error {
	answer := interrupted
	defer func() { pending.answer <- answer }()
	if err := t.sync(ctx); err != nil {
		return err
	}
	verdict, err := t.ask(pending.Trigger)
	if err == nil {
		err = t.pass(ctx)
	}
	if err == nil {
		answer = verdict
	}
	return err
}

// ask notes all of a request's fits, or none.
func (t *term) ask(trigger *schemas.Trigger) (schemas.Triggered, error) {
	chosen, err := t.choose(trigger)
	if err != nil {
		return refusal(http.StatusNotFound, "%v", err), nil
	}
	times := map[*series]time.Time{}
	for _, s := range chosen {
		asOf, err := t.timeAsked(s, trigger.AsOf)
		switch {
		case err != nil:
			return interrupted, err
		case trigger.AsOf != nil && asOf.After(t.clock.Now().Add(clockSkew)):
			return refusal(http.StatusBadRequest, "as_of is in the future, and its fit would hide all those before it from pricers"), nil
		case len(s.progress.Asked) >= maxAsked:
			return refusal(http.StatusTooManyRequests, "%d requests are already waiting for %s of %s", maxAsked, s.calibration.Name, s.entity), nil
		case !asOf.IsZero():
			times[s] = asOf
		}
	}
	if len(times) == 0 {
		return refusal(http.StatusNotFound, "there is no data to fit yet"), nil
	}
	for s, asOf := range times {
		if !slices.ContainsFunc(s.progress.Asked, asOf.Equal) {
			s.progress.Asked, s.unsaved = append(s.progress.Asked, asOf), true
			s.wake()
		}
	}
	return schemas.Triggered{Status: http.StatusAccepted, Queued: len(times)}, nil
}

// timeAsked returns zero if the series has no data to take a time from. Today's date means now.
func (t *term) timeAsked(s *series, moment *schemas.Moment) (time.Time, error) {
	when := plan.Current()
	if moment != nil {
		when = plan.At(*moment)
	}
	jobs, err := t.index.JobsOf(t.order(s.calibration, when), s.entity, s.curve)
	if err != nil || len(jobs) == 0 {
		return time.Time{}, err
	}
	asOf, now := jobs[0].AsOf[0].UTC(), t.clock.Now().Truncate(time.Microsecond)
	if moment != nil && moment.Time == nil && asOf.After(now) && asOf.Sub(now) < 24*time.Hour {
		return now, nil
	}
	return asOf, nil
}

// choose returns the series that a request names, or says which name is unknown.
func (t *term) choose(trigger *schemas.Trigger) (chosen []*series, err error) {
	var names []string
	found := map[string]bool{}
	for _, entity := range trigger.Entities {
		found[strings.ToUpper(entity)] = false
	}
	for _, c := range t.calibrations {
		if names = append(names, c.Name); trigger.Calibration != "" && trigger.Calibration != c.Name {
			continue
		}
		for s := range c.all() {
			if _, wanted := found[strings.ToUpper(s.entity)]; wanted || len(trigger.Entities) == 0 {
				chosen, found[strings.ToUpper(s.entity)] = append(chosen, s), true
			}
		}
	}
	if trigger.Calibration != "" && !slices.Contains(names, trigger.Calibration) {
		return nil, fmt.Errorf("there is no calibration %q; the service has %s", trigger.Calibration, strings.Join(slices.Compact(names), ", "))
	}
	for _, entity := range trigger.Entities {
		if !found[strings.ToUpper(entity)] {
			return nil, fmt.Errorf("entity %q is not among those fitted, or has no data yet", entity)
		}
	}
	return chosen, nil
}
