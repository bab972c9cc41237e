package current

import (
	"fmt"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/schemas"
)

func resultAt(minute int, status schemas.Status) *schemas.Result {
	result := new(schemas.Result)
	result.RunID, result.AsOf, result.Status = fmt.Sprint(minute, status), time.Unix(60*int64(minute), 0), status
	return result
}

func TestTheLatestValueDoesNotDependOnArrivalOrder(t *testing.T) {
	statuses := rapid.SampledFrom([]schemas.Status{schemas.OK, schemas.Suspect, schemas.Failed})
	testenv.Check(t, func(t *rapid.T) {
		var results []*schemas.Result
		var want, got schemas.Latest
		for minute, status := range rapid.SliceOfN(statuses, 1, 6).Draw(t, "statuses") {
			result := resultAt(minute, status)
			results, want.LastAttempt = append(results, result, result), result.Fit
			switch status {
			case schemas.OK:
				want.OK, want.Suspect = result, nil
			case schemas.Suspect:
				want.Suspect = result
			}
		}
		for _, result := range rapid.Permutation(results).Draw(t, "order") {
			advance(&got, result)
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Fatal(diff)
		}
	})
}

func TestACorrectionReplacesAndARepeatChangesNothing(t *testing.T) {
	var latest schemas.Latest
	first, corrected := resultAt(1, schemas.OK), resultAt(1, schemas.OK)
	corrected.RunID, corrected.Residuals = "corrected", make([]schemas.Residual, 3)
	changes := []bool{advance(&latest, first), advance(&latest, first), advance(&latest, corrected)}
	if fmt.Sprint(changes) != "[true false true]" || latest.OK.RunID != "corrected" || latest.OK.Residuals != nil {
		t.Errorf("changes %v left %+v", changes, latest.OK)
	}
}

func TestPinsAndOfficialMarksDoNotDependOnArrivalOrder(t *testing.T) {
	actions := rapid.SampledFrom([]schemas.Action{schemas.ActionPin, schemas.ActionUnpin, schemas.ActionOfficial})
	testenv.Check(t, func(t *rapid.T) {
		var steps []func(*schemas.Latest)
		var results []*schemas.Result
		for minute, official := range rapid.SliceOfN(rapid.Bool(), 1, 6).Draw(t, "official") {
			result := resultAt(minute, schemas.OK)
			if result.Date = schemas.Date(minute / 2); official {
				result.Flags = []schemas.Flag{schemas.FlagOfficial}
			}
			results, steps = append(results, result), append(steps, func(l *schemas.Latest) { advance(l, result) })
		}
		var pinned *schemas.Result
		for second, action := range rapid.SliceOfN(actions, 0, 5).Draw(t, "actions") {
			run := rapid.SampledFrom(results).Draw(t, "run")
			mark := &schemas.Mark{Time: time.Unix(int64(second), 0), Action: action, RunID: run.RunID}
			steps = append(steps, func(l *schemas.Latest) { Apply(l, mark, run) })
			if action != schemas.ActionOfficial {
				pinned = map[schemas.Action]*schemas.Result{schemas.ActionPin: run}[action]
			}
		}
		var inOrder, shuffled schemas.Latest
		for _, step := range steps {
			step(&inOrder)
		}
		for _, step := range rapid.Permutation(append(steps, steps...)).Draw(t, "order") {
			step(&shuffled)
		}
		if diff := cmp.Diff(inOrder, shuffled) + cmp.Diff(pinned, shuffled.Pinned); diff != "" {
			t.Fatal(diff)
		}
	})
}
