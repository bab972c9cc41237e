package lake

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"path"
	"slices"
	"time"

	"github.com/recal/recal/schemas"
)

// Disposition says what writing a result did to the tables.
type Disposition string

// The dispositions.
const (
	// Added means that the result's key was new.
	Added Disposition = "added"
	// Unchanged means that the key keeps its row, which is from the same run.
	Unchanged Disposition = "unchanged"
	// Outrun means that the result was not stored, since its key has a row from another run that it only repeats, or
	// that a later result of the call repeats.
	Outrun Disposition = "outrun"
	// Replaced means that the key's earlier rows moved under superseded, or gave way to the same run as the official one.
	Replaced Disposition = "replaced"
)

// WriteResults stores all of the results or none, durably, and returns the disposition of each. Of several with one
// key, the last stands.
//
// If some results can never be stored, the error is a [Refusals]. After any other error the write may still take
// effect, so that a retry finds its results Unchanged.
func (l *Lake) WriteResults(ctx context.Context, results []schemas.Result) ([]Disposition, error) {
	dispositions := make([]Disposition, len(results))
	folders, err := groupArrivals(results, dispositions)
	if err != nil {
		return nil, err
	}
	err = l.update(ctx, func(tx *transaction) error {
		for _, folder := range slices.Sorted(maps.Keys(folders)) {
			if err := tx.writeFolder(folder, folders[folder]); err != nil {
				return err
			}
		}
		if slices.Contains(dispositions, Replaced) {
			return tx.ensureResultTables(supersededFolder)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return dispositions, nil
}

// Refusals says, by their index, why some results can never be stored.
type Refusals map[int]error

func (r Refusals) Error() string { return r[slices.Min(slices.Collect(maps.Keys(r)))].Error() }

// arrival is a result to be written.
type arrival struct {
	schemas.Result
	index       int
	id          identity
	disposition *Disposition
}

// contest holds the arrivals for one key, in order.
type contest struct {
	key      digest
	arrivals []*arrival
}

// groupArrivals sorts results by folder and key.
func groupArrivals(results []schemas.Result, dispositions []Disposition) (map[string][]*contest, error) {
	folders := map[string][]*contest{}
	contests := make(map[digest]*contest, len(results))
	calibrations := map[string]string{}
	refusals := Refusals{}
	for i := range results {
		a := &arrival{Result: results[i], index: i, disposition: &dispositions[i]}
		if err := cleanResult(&a.Result); err != nil {
			refusals[i] = fitError(&a.Run, err)
			continue
		}
		a.id, dispositions[i] = identityOf(&a.Fit), Unchanged
		key := keyOf(&a.Run)
		if contests[key] == nil {
			if calibrations[a.Calibration] == "" {
				calibrations[a.Calibration] = folderName(a.Calibration)
			}
			folder := path.Join(calibrations[a.Calibration], year.folder(a.AsOf.Year()))
			contests[key] = &contest{key: key}
			folders[folder] = append(folders[folder], contests[key])
		}
		contests[key].arrivals = append(contests[key].arrivals, a)
	}
	if len(refusals) > 0 {
		return nil, refusals
	}
	return folders, nil
}

// cleanResult changes nothing that the result points to.
func cleanResult(r *schemas.Result) error {
	if r.RunID == "" {
		return errors.New("run_id is empty")
	}
	for _, t := range detailTables {
		if err := t.cleanRows(r); err != nil {
			return err
		}
	}
	return fits.fields.clean(&r.Fit)
}

func fitError(run *schemas.Run, err error) error {
	return fmt.Errorf("the %s fit of %s as of %s: %w", run.Calibration, run.Entity, run.AsOf.Format(time.RFC3339), err)
}

// decide sets the arrivals' dispositions and returns those that stand in turn, given the key's stored row if any.
func (c *contest) decide(current identity, stored bool) []*arrival {
	settled := stored && current.repeats(c.arrivals[len(c.arrivals)-1].id) &&
		!slices.ContainsFunc(c.arrivals, func(a *arrival) bool { return current.yieldsTo(a.id) })
	var accepted []*arrival
	for _, a := range c.arrivals {
		switch {
		case !stored:
			*a.disposition = Added
		case current.yieldsTo(a.id):
			*a.disposition = Replaced
		case current.run == a.id.run && current.official == a.id.official:
			continue
		case settled || current.repeats(a.id):
			*a.disposition = Outrun
			continue
		default:
			*a.disposition = Replaced
		}
		accepted, current, stored = append(accepted, a), a.id, true
	}
	return accepted
}

func (tx *transaction) writeFolder(folder string, contests []*contest) error {
	shelf, err := fits.openShelf(tx, folder, readFitsFooter)
	if err != nil {
		return err
	}
	candidates, err := shelf.mayHold(contests)
	if err != nil {
		return err
	}
	changes := map[*part]*partChange{}
	for _, c := range contests {
		home, current := holder(candidates, c.key)
		accepted := c.decide(current, home != nil)
		if len(accepted) == 0 {
			continue
		}
		if home == nil {
			home = shelf.place(totalRows(&accepted[len(accepted)-1].Result))
		}
		if changes[home] == nil {
			if changes[home], err = newPartChange(tx.store, home); err != nil {
				return err
			}
		}
		changes[home].accept(c.key, accepted)
	}
	for _, p := range shelf.parts {
		if change := changes[p]; change != nil {
			if err := change.stage(tx); err != nil {
				return err
			}
		}
	}
	return nil
}

// mayHold returns the parts of fits whose as-of times overlap those of the contests, with their keys loaded.
func (s *shelf) mayHold(contests []*contest) ([]*part, error) {
	var times span
	for _, c := range contests {
		times = times.union(instant(c.arrivals[0].AsOf.UnixMicro()))
	}
	var parts []*part
	for _, p := range s.parts {
		if p.footer.extent.times.overlaps(times) {
			if err := p.loadKeys(s.tx.store); err != nil {
				return nil, err
			}
			parts = append(parts, p)
		}
	}
	return parts, nil
}

func holder(parts []*part, key digest) (*part, identity) {
	for _, p := range parts {
		if id, ok := p.keys[key]; ok {
			return p, id
		}
	}
	return nil, identity{}
}

func totalRows(r *schemas.Result) int64 {
	rows := 1
	for _, t := range detailTables {
		rows += t.rowsOf(r)
	}
	return int64(rows)
}
