package client_test

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/recal/recal/client"
	"github.com/recal/recal/internal/fit/fittest"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/schemas"
)

var (
	berkshire         = client.Selector{Entity: "BRK.B"}
	berkshireSuspect  = client.Selector{Entity: berkshire.Entity, Suspect: true}
	berkshireOfficial = client.Selector{Entity: berkshire.Entity, Official: true}
)

func curve(t testing.TB, day int, status schemas.Status) schemas.Result {
	t.Helper()
	return fittest.Hazard(t, berkshire.Entity, day, status)
}

// is returns a check that a lookup gave a run.
func is(t *testing.T, want schemas.Result) func(*client.Fit, error) *client.Fit {
	return func(got *client.Fit, err error) *client.Fit {
		t.Helper()
		if check(t, err); got.RunID != want.RunID {
			t.Fatalf("got %+v, want %+v", got.Run, want.Run)
		}
		return got
	}
}

func fails(t *testing.T, code schemas.ErrorCode, words string) func(*client.Fit, error) error {
	return func(_ *client.Fit, err error) error {
		t.Helper()
		if !errors.Is(err, code) || !strings.Contains(err.Error(), words) {
			t.Fatalf("got the error %v, want %s with %q", err, code, words)
		}
		return err
	}
}

func TestLatestIsTheNewestOKFitAndShowsWhatCameAfter(t *testing.T) {
	onBoth(t, func(t *testing.T, s *site, c *client.Client) {
		ctx, good, doubtful := t.Context(), curve(t, 2, schemas.OK), curve(t, 3, schemas.Suspect)
		_ = fails(t, client.ErrNotFound, "nothing is published for BRK.B")(c.Latest(ctx, berkshire))
		s.publish(curve(t, 0, schemas.Failed))
		_ = fails(t, client.ErrNoUsableFit, "no CDS quote is usable")(c.Latest(ctx, berkshire))
		s.publish(good, doubtful, curve(t, 4, schemas.Failed))
		s.publish(curve(t, 1, schemas.OK))

		fit := is(t, good)(c.Latest(ctx, berkshire))
		if last := fit.LastAttempt; last.Status != schemas.Failed || last.Date != fittest.Monday+4 || last.Reason == nil {
			t.Errorf("the last attempt is %+v", last)
		}
		if age := fit.Age(good.DataAsOf.Add(time.Hour)); age != time.Hour {
			t.Errorf("the age is %s", age)
		}
		is(t, doubtful)(c.Latest(ctx, berkshireSuspect))
	})
}

func TestAnAmbiguousSelectorIsGivenChoicesThatWork(t *testing.T) {
	onBoth(t, func(t *testing.T, s *site, c *client.Client) {
		ctx, plain, senior := t.Context(), curve(t, 0, schemas.OK), curve(t, 1, schemas.OK)
		merton := fittest.New(t, berkshire.Entity, "merton", target.Equity, fittest.Monday).Fit(t)
		senior.Curve = "SNRFOR"
		s.publish(plain, senior, merton, fittest.Hazard(t, "BRK", 0, schemas.OK))

		is(t, merton)(c.Latest(ctx, client.Selector{Entity: berkshire.Entity, Model: "merton"}))
		_ = fails(t, client.ErrNotFound, "model=merton")(c.Latest(ctx, client.Selector{Entity: berkshire.Entity, Model: "heston"}))
		refusal, _ := errors.AsType[*schemas.QueryError](fails(t, client.ErrAmbiguous, "curve=SNRFOR")(c.Latest(ctx, berkshire)))
		for i, want := range []schemas.Result{plain, merton, senior} {
			is(t, want)(c.Latest(ctx, refusal.Choices[i]))
		}
		for pattern, want := range map[string]int{"": 4, "BRK*": 4, "*.B": 3, "B*K": 1, "BRK": 1, "*K*K": 0} {
			if series, err := c.List(ctx, client.Selector{Entity: pattern}); err != nil || len(series) != want {
				t.Errorf("%q lists %d series, want %d: %v", pattern, len(series), want, err)
			}
		}
	})
}

func TestAPinWinsUntilItIsReleasedEvenIfItsRunIsCorrected(t *testing.T) {
	onBoth(t, func(t *testing.T, s *site, c *client.Client) {
		ctx, first, second := t.Context(), curve(t, 0, schemas.OK), curve(t, 1, schemas.OK)
		s.publish(first)
		s.mark(schemas.ActionPin, first)
		corrected := first
		corrected.RunID, corrected.InputsHash = "c0ffee", "other"
		s.publish(corrected, second)
		if fit := is(t, first)(c.Latest(ctx, berkshire)); fit.Mark.Operator != "ann" || fit.LastAttempt.RunID != second.RunID {
			t.Errorf("the pinned fit is %+v", fit)
		}
		is(t, second)(c.AsOf(ctx, berkshire, second.AsOf))
		s.mark(schemas.ActionUnpin, first)
		if fit := is(t, second)(c.Latest(ctx, berkshire)); fit.Mark != nil {
			t.Errorf("the released fit has the mark %+v", fit.Mark)
		}
	})
}

func days(t *testing.T, history iter.Seq2[*schemas.Result, error]) (days []int) {
	t.Helper()
	for result, err := range history {
		check(t, err)
		days = append(days, int(result.Date-fittest.Monday))
	}
	return days
}

func TestTheOfficialMarkIsTheSlotsUnlessAnOperatorChoseAnother(t *testing.T) {
	onBoth(t, func(t *testing.T, s *site, c *client.Client) {
		ctx, monday, tuesday, noon := t.Context(), curve(t, 0, schemas.OK), curve(t, 1, schemas.OK), curve(t, 1, schemas.Suspect)
		noon.AsOf = noon.AsOf.Add(-12 * time.Hour)
		s.publish(noon, curve(t, 2, schemas.OK))
		_ = fails(t, client.ErrNoUsableFit, "no official mark")(c.Latest(ctx, berkshireOfficial))
		monday.Flags, tuesday.Flags = []schemas.Flag{schemas.FlagOfficial}, []schemas.Flag{schemas.FlagOfficial}
		s.publish(tuesday, monday)
		is(t, tuesday)(c.Latest(ctx, berkshireOfficial))
		s.mark(schemas.ActionOfficial, noon)
		is(t, noon)(c.Latest(ctx, berkshireOfficial))
		is(t, monday)(c.OnDate(ctx, berkshireOfficial, fittest.Monday))
		var ids []string
		for result, err := range c.History(ctx, berkshireOfficial, time.Time{}, time.Time{}) {
			check(t, err)
			ids = append(ids, result.RunID)
		}
		if !slices.Equal(ids, []string{monday.RunID, noon.RunID}) {
			t.Errorf("the official marks are %v", ids)
		}
	})
}

func TestThePastIsReadWithoutLookingAhead(t *testing.T) {
	onBoth(t, func(t *testing.T, s *site, c *client.Client) {
		ctx, results := t.Context(), []schemas.Result{curve(t, 0, schemas.OK), curve(t, 1, schemas.Failed), curve(t, 2, schemas.Suspect)}
		for _, day := range []int{3, 4, 7, 8, 9, 10, 11, 14, 15} {
			results = append(results, curve(t, day, schemas.OK))
		}
		s.publish(results...)
		is(t, results[3])(c.AsOf(ctx, berkshire, results[3].AsOf))
		is(t, results[0])(c.AsOf(ctx, berkshire, results[3].AsOf.Add(-time.Microsecond)))
		is(t, results[2])(c.OnDate(ctx, berkshireSuspect, fittest.Monday+2))
		_ = fails(t, client.ErrNotFound, "nothing")(c.OnDate(ctx, berkshire, fittest.Monday-1))

		all, some := c.History(ctx, berkshire, time.Time{}, time.Time{}), c.History(ctx, berkshireSuspect, results[1].AsOf, results[4].AsOf)
		if got := fmt.Sprint(days(t, all), days(t, some)); got != "[0 3 4 7 8 9 10 11 14 15] [2 3 4]" {
			t.Errorf("the histories are of the days %s", got)
		}
	})
}

func TestAHistoryHasTheMigrationsThatAFitLeavesOut(t *testing.T) {
	onBoth(t, func(t *testing.T, s *site, c *client.Client) {
		result := curve(t, 1, schemas.OK)
		result.Migrations = []schemas.Migration{{From: "A", To: "B", HorizonYears: 1, Probability: 0.05}}
		s.publish(result)
		var got []schemas.Migration
		for past, err := range c.History(t.Context(), client.Selector{Entity: result.Entity}, result.AsOf, result.AsOf) {
			check(t, err)
			got = append(got, past.Migrations...)
		}
		if !slices.Equal(got, result.Migrations) {
			t.Errorf("the migrations are %v, want %v", got, result.Migrations)
		}
	})
}

func watch(t testing.TB, c *client.Client, s client.Selector) func() (*client.Fit, error) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	next, stop := iter.Pull2(c.Watch(ctx, s))
	t.Cleanup(func() { stop(); cancel() })
	return func() (*client.Fit, error) {
		if fit, err, ok := next(); ok {
			return fit, err
		}
		return nil, errors.New("the watch ended")
	}
}

func TestAWatchGivesTheCurrentFitAndThenEachChange(t *testing.T) {
	onBoth(t, func(t *testing.T, s *site, c *client.Client) {
		if testing.Short() && strings.HasSuffix(t.Name(), "folder") {
			t.Skip("each change takes a second to be seen")
		}
		first, other := curve(t, 1, schemas.OK), fittest.Hazard(t, "BRK.A", 0, schemas.OK)
		s.publish(first, fittest.Hazard(t, "BRK.A", -3, schemas.Failed))
		next := watch(t, c, client.Selector{Entity: "BRK.*"})
		_ = fails(t, client.ErrNoUsableFit, "BRK.A")(next())
		is(t, first)(next())
		s.publish(curve(t, 0, schemas.OK), fittest.Hazard(t, "GM", 0, schemas.OK))
		s.publish(other)
		is(t, other)(next())
		s.publish(curve(t, 2, schemas.Failed))
		if fit := is(t, first)(next()); fit.LastAttempt.Status != schemas.Failed {
			t.Errorf("the last attempt is %+v", fit.LastAttempt)
		}
	})
}

func TestAWatchOfOneSeriesEndsWhenASecondMatches(t *testing.T) {
	s := newSite(t)
	first, second := curve(t, 0, schemas.OK), curve(t, 1, schemas.OK)
	s.publish(first)
	next := watch(t, s.connect(), berkshire)
	is(t, first)(next())
	second.Calibration = "experiment"
	s.publish(second)
	_ = fails(t, client.ErrAmbiguous, "calibration=experiment")(next())
}

func TestAWatchOutlivesAServerThatLostItsStore(t *testing.T) {
	s := newSite(t)
	first, second := curve(t, 2, schemas.OK), curve(t, 3, schemas.OK)
	s.publish(curve(t, 0, schemas.OK))
	s.publish(first)
	c := s.connect()
	next := watch(t, c, berkshire)
	is(t, first)(next())
	s.server.Shutdown()
	s.server.WaitForShutdown()
	s.start(t.TempDir())
	s.publish(second)
	is(t, second)(next())
	c.Close()
	_ = fails(t, client.ErrUnavailable, "closed")(next())
}

func TestAFailedConnectionDoesNotQuoteThePassword(t *testing.T) {
	if _, err := client.Connect("nats://ann:hunter2@127.0.0.1:port"); !errors.Is(err, client.ErrUnavailable) || strings.Contains(err.Error(), "hunter2") {
		t.Errorf("got the error %v", err)
	}
}

func TestAPricerDoesNotLinkTheServer(t *testing.T) {
	packages, err := exec.CommandContext(t.Context(), "go", "list", "-deps", ".").Output()
	if check(t, err); strings.Contains(string(packages), "nats-server") {
		t.Error("the client imports the NATS server")
	}
}

func BenchmarkLatest(b *testing.B) {
	s := newSite(b)
	s.publish(curve(b, 0, schemas.OK))
	c := s.connect()
	for b.Loop() {
		_, err := c.Latest(b.Context(), berkshire)
		check(b, err)
	}
}
