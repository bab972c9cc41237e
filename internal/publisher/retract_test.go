package publisher_test

import (
	"testing"

	"github.com/recal/recal/internal/bus/bustest"
	"github.com/recal/recal/internal/lake/laketest"
	"github.com/recal/recal/internal/publisher"
	"github.com/recal/recal/schemas"
)

func TestACorrectionForTheWorseLeavesWhatARebuildGives(t *testing.T) {
	r := newRig(t)
	fit := func(day, version int, status schemas.Status) schemas.Result {
		result := laketest.Merton("A", day, version)
		if result.Status = status; status != schemas.OK {
			result.Reason = new("bad quotes")
		}
		if status == schemas.Failed {
			return schemas.Result{Fit: result.Fit}
		}
		return result
	}
	good := fit(0, 0, schemas.OK)
	r.publish(good, fit(1, 0, schemas.Suspect), fit(2, 0, schemas.OK))
	for version, status := range []schemas.Status{schemas.Suspect, schemas.Failed} {
		r.publish(fit(2, version+1, status))
		rebuilt := bustest.Open(t, bustest.Server(t))
		check(t, publisher.Restore(t.Context(), r.Lake, rebuilt, r.Log))
		got := latest(t, r.Bus, good.Run)
		wantEqual(t, "the latest value", got, latest(t, rebuilt, good.Run))
		wantEqual(t, "the ok run", got.OK.RunID, good.RunID)
	}
}
