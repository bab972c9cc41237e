// Package replay fits a published run again from the archive, and says how the outcome differs. It writes nothing.
package replay

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/internal/version"
	"github.com/recal/recal/schemas"
)

// Report is the outcome of a replay.
type Report struct {
	schemas.Run
	Superseded bool `json:"superseded"`
	// Reproduced means that there are no differences, here or in Original.
	Reproduced bool `json:"reproduced"`
	// Compared counts the values that were checked.
	Compared    int          `json:"compared"`
	Differences []Difference `json:"differences"`
	// Notes say what the replay lacked, and what has changed since the run.
	Notes []string `json:"notes"`
	// Original is the replay of the fit that a carried run repeats.
	Original *Report `json:"original,omitempty"`
}

// Replayer replays the runs of one lake.
type Replayer struct {
	Lake   *lake.Lake
	Models fit.Catalogue
}

// Replay replays the one run, current or superseded, whose ID starts with a prefix.
func (r Replayer) Replay(ctx context.Context, prefix string) (*Report, error) {
	stored, superseded, err := r.find(ctx, prefix)
	if err != nil {
		return nil, err
	}
	if stored.InputsHash == "" {
		return nil, fmt.Errorf("run %s has nothing to replay, since no fit of it was made or kept: %s", stored.RunID, text(stored.Reason))
	}
	report := &Report{Run: stored.Run, Superseded: superseded, Differences: []Difference{}, Notes: []string{}}
	if stored.Version != version.String() {
		report.note("the run was made by recal %s, and this is %s", stored.Version, version.String())
	}
	again, err := r.refit(ctx, stored, report)
	if err != nil {
		return nil, err
	}
	report.compare(stored, again)
	if isCarried(&stored.Fit) {
		if err := r.replayOriginal(ctx, &stored.Fit, report); err != nil {
			return nil, err
		}
	}
	report.Reproduced = len(report.Differences) == 0 && (report.Original == nil || report.Original.Reproduced)
	return report, nil
}

func (r *Report) note(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

// maxCandidates is how many runs an error lists for a prefix that is too short.
const maxCandidates = 5

func (r Replayer) find(ctx context.Context, prefix string) (_ *schemas.Result, superseded bool, _ error) {
	var runs []schemas.Run
	var ids []string
	for _, old := range []bool{false, true} {
		for row, err := range r.Lake.Fits(ctx, lake.Query{RunIDPrefix: prefix, Superseded: old}) {
			if err != nil {
				return nil, false, err
			}
			if runs, ids, superseded = append(runs, row.Run), append(ids, row.RunID), old; len(runs) >= maxCandidates {
				break
			}
		}
	}
	if len(runs) > 1 {
		return nil, false, fmt.Errorf("several runs start with %q, among them %s; give more of the ID", prefix, strings.Join(ids, ", "))
	}
	found, err := r.Lake.Runs(ctx, lake.Query{Lineage: true, Migrations: true}.Around(runs), ids)
	if err != nil {
		return nil, false, err
	} else if len(found) == 0 {
		return nil, false, fmt.Errorf("no run starts with %q; recal show lists run IDs, and --out names the tables", prefix)
	}
	return found[ids[0]], superseded, nil
}

// Redo returns the job of a run, without the prior that it started from or was pulled toward, and the records that it
// was given, as far as the archive has them. The run needs its lineage.
func (r Replayer) Redo(ctx context.Context, stored *schemas.Result) (*schemas.Job, *schemas.Records, error) {
	return r.redo(ctx, stored, new(Report))
}

func (r Replayer) redo(ctx context.Context, stored *schemas.Result, report *Report) (*schemas.Job, *schemas.Records, error) {
	job := &schemas.Job{Calibration: stored.Calibration, AsOf: []time.Time{stored.AsOf}}
	job.Member = schemas.Member{Entity: stored.Entity, Curve: stored.Curve, Settings: []byte(stored.Settings), Facts: []byte(stored.Facts)}
	if slices.Contains(stored.Flags, schemas.FlagChained) {
		job.Flags = []schemas.Flag{schemas.FlagChained}
	}
	if stored.Members != "" {
		if err := json.Unmarshal([]byte(stored.Members), &job.Members); err != nil {
			return nil, nil, fmt.Errorf("the members of run %s: %w", stored.RunID, err)
		}
	}
	var err error
	if job.Upstream, err = r.related(ctx, "upstream", stored.UpstreamRunID, report); err != nil {
		return nil, nil, err
	}
	set, err := r.inputs(ctx, job, stored, report)
	return job, set, err
}

// refit makes the run's job again, and runs it.
func (r Replayer) refit(ctx context.Context, stored *schemas.Result, report *Report) (*schemas.Result, error) {
	job, set, err := r.redo(ctx, stored, report)
	if err == nil {
		job.Priors, err = r.related(ctx, "prior", stored.PriorRunID, report)
	}
	if err != nil {
		return nil, err
	}
	results, err := r.Models.Run(ctx, job, set)
	if err != nil {
		return nil, err
	}
	return &results.Results[0], nil
}

// related returns the run that another drew on, if there is one and the tables still hold it.
func (r Replayer) related(ctx context.Context, role string, runID *string, report *Report) ([]schemas.Result, error) {
	if runID == nil {
		return nil, nil
	}
	found, err := r.Lake.Runs(ctx, lake.Query{}, []string{*runID})
	if err != nil {
		return nil, err
	}
	if len(found) == 0 {
		report.note("the tables do not hold the %s run %s, so the replay did without it", role, *runID)
		return nil, nil
	}
	return []schemas.Result{*found[*runID]}, nil
}

func isCarried(row *schemas.Fit) bool {
	return row.PriorRunID != nil && slices.Contains(row.Flags, schemas.FlagCarried)
}

// replayOriginal goes back to the fit whose numbers were carried, since copying them again proves little.
func (r Replayer) replayOriginal(ctx context.Context, carried *schemas.Fit, report *Report) (err error) {
	query := lake.Query{Entities: []string{carried.Entity}, Calibrations: []string{carried.Calibration}, Until: carried.AsOf}
	sameInputs := map[string]*schemas.Fit{}
	for _, query.Superseded = range []bool{false, true} {
		for row, err := range r.Lake.Fits(ctx, query) {
			if err != nil {
				return err
			} else if row.InputsHash == carried.InputsHash {
				sameInputs[row.RunID] = new(*row)
			}
		}
	}
	original := carried
	for original != nil && isCarried(original) {
		delete(sameInputs, original.RunID)
		original = sameInputs[*original.PriorRunID]
	}
	if original == nil {
		report.differ("original run", "carried from "+*carried.PriorRunID, "not in the tables")
		return nil
	}
	report.Original, err = r.Replay(ctx, original.RunID)
	return err
}
