package publisher

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"

	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/schemas"
)

// flagUnstorable marks the failed row that stands for a result that the tables refused.
const flagUnstorable schemas.Flag = "unstorable"

// publish writes results before the latest values, so that whatever a pricer sees is in the tables.
func (s *Service) publish(ctx context.Context, messages []schemas.Results) error {
	count := 0
	for i := range messages {
		count += len(messages[i].Results)
	}
	results := make([]schemas.Result, 0, count)
	var carried []schemas.Run
	for _, message := range messages {
		for _, result := range message.Results {
			result.Inputs = message.Inputs
			results = append(results, result)
		}
		carried = append(carried, message.Carried...)
	}
	if len(results) == 0 {
		return nil
	}
	if err := s.copyCarried(ctx, results, carried); err != nil {
		return fmt.Errorf("read the fits that were carried forward: %w", err)
	}
	stored, err := s.write(ctx, results)
	if err != nil {
		return fmt.Errorf("write results: %w", err)
	}
	return advanceLatest(ctx, s.Lake, s.Bus, stored)
}

// copyCarried gives each result that repeats one of some runs the residuals, migrations and rejects of that run.
func (s *Service) copyCarried(ctx context.Context, results []schemas.Result, carried []schemas.Run) error {
	if len(carried) == 0 {
		return nil
	}
	priors, err := s.Lake.Runs(ctx, lake.Query{Residuals: true, Migrations: true, Rejects: true}.Around(carried), runIDs(carried))
	if err != nil {
		return err
	}
	for i := range results {
		r := &results[i]
		if r.Status != schemas.Failed && r.PriorRunID != nil && slices.Contains(r.Flags, schemas.FlagCarried) {
			if prior := priors[*r.PriorRunID]; prior != nil {
				r.Residuals, r.Migrations, r.Rejects = prior.Residuals, prior.Migrations, prior.Rejects
			} else {
				s.Log.Warn("a carried fit has no residuals, since the tables lack its prior", "run_id", r.RunID, "prior_run_id", *r.PriorRunID)
			}
		}
		priors[r.RunID] = r // A later result may repeat this one.
	}
	return nil
}

func runIDs(runs []schemas.Run) []string {
	ids := make([]string, len(runs))
	for i := range runs {
		ids[i] = runs[i].RunID
	}
	return ids
}

// write returns what the tables hold for the results' keys.
func (s *Service) write(ctx context.Context, results []schemas.Result) ([]schemas.Result, error) {
	for {
		dispositions, err := s.Lake.WriteResults(ctx, results)
		if refusals, ok := errors.AsType[lake.Refusals](err); ok {
			results = s.withoutRefused(results, refusals)
			continue
		} else if err != nil {
			return nil, err
		}
		return s.asStored(ctx, results, dispositions)
	}
}

// withoutRefused puts a failed row in the place of each refused result, and drops one that is refused even so.
func (s *Service) withoutRefused(results []schemas.Result, refusals lake.Refusals) (kept []schemas.Result) {
	for i, r := range results {
		switch cause := refusals[i]; {
		case cause == nil:
			kept = append(kept, r)
		case slices.Contains(r.Flags, flagUnstorable):
			s.Log.Error("dropping a result whose key no table can hold", "error", cause)
		default:
			s.Log.Error("a result cannot be stored, and is recorded as failed", "error", cause)
			kept = append(kept, failedInPlaceOf(&r.Fit, cause))
		}
	}
	return kept
}

func failedInPlaceOf(fit *schemas.Fit, cause error) schemas.Result {
	row := schemas.Fit{
		Run: fit.Run, FittedTo: fit.FittedTo, Method: fit.Method, Seed: fit.Seed, Version: fit.Version, Settings: fit.Settings,
		Reason: new("the result could not be stored: " + cause.Error()), Flags: []schemas.Flag{flagUnstorable},
	}
	id := sha256.Sum256(fmt.Appendf(nil, "%v %s", keyOf(&fit.Run), fit.RunID))
	row.RunID, row.Status = hex.EncodeToString(id[:16]), schemas.Failed
	return schemas.Result{Fit: row}
}

// fitKey is the key of a row of the fits table.
type fitKey struct {
	entity, curve, calibration string
	asOf                       int64
}

func keyOf(run *schemas.Run) fitKey {
	return fitKey{run.Entity, run.Curve, run.Calibration, run.AsOf.UnixMicro()}
}

// asStored leaves one result for each key: the last that was written, or else the other run that the key kept.
func (s *Service) asStored(ctx context.Context, results []schemas.Result, dispositions []lake.Disposition) ([]schemas.Result, error) {
	stored := make([]schemas.Result, 0, len(results))
	var outrun []schemas.Run
	isOutrun := make(map[fitKey]bool, len(results))
	for i := range slices.Backward(results) {
		key := keyOf(&results[i].Run)
		if _, seen := isOutrun[key]; seen {
			continue
		}
		if isOutrun[key] = dispositions[i] == lake.Outrun; isOutrun[key] {
			outrun = append(outrun, results[i].Run)
		} else {
			stored = append(stored, results[i])
		}
	}
	if len(outrun) == 0 {
		return stored, nil
	}
	others, err := s.Lake.Results(ctx, lake.Query{}.Around(outrun))
	return append(stored, slices.DeleteFunc(others, func(r schemas.Result) bool { return !isOutrun[keyOf(&r.Run)] })...), err
}
