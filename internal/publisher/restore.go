package publisher

import (
	"context"
	"fmt"
	"log/slog"
	"maps"
	"slices"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/current"
	"github.com/recal/recal/internal/ingest"
	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/schemas"
)

// restoreSeries is how many latest values are worked out at a time, which bounds memory.
const restoreSeries = 2000

// Restore refills the latest values, the market stream and the catalog from the tables. It only adds to what is there,
// so it can be repeated, and several can run at once.
func Restore(ctx context.Context, tables *lake.Lake, b *bus.Bus, log *slog.Logger) error {
	series, err := restoreLatestValues(ctx, tables, b)
	if err != nil {
		return fmt.Errorf("restore the latest values: %w", err)
	}
	stocker, stocked := ingest.Service{Bus: b}, 0
	err = tables.Stock(ctx, func(set *schemas.Records) error {
		stocked += records.Len(set)
		return stocker.Restock(ctx, set)
	})
	if err != nil {
		return fmt.Errorf("restore the market data: %w", err)
	}
	if series+stocked > 0 {
		log.Info("restored from the tables", "latest_values", series, "market_records", stocked)
	}
	return nil
}

// bearing is all that bears on one latest value.
type bearing struct {
	// newest has the newest run of each role: a status, or being official.
	newest map[string]schemas.Run
	marks  []schemas.Mark
}

func (b *bearing) note(role string, run *schemas.Run) {
	if old, ok := b.newest[role]; !ok || run.AsOf.After(old.AsOf) {
		b.newest[role] = *run
	}
}

func findBearings(ctx context.Context, tables *lake.Lake) (map[string]*bearing, error) {
	all := map[string]*bearing{}
	of := func(key string) *bearing {
		if all[key] == nil {
			all[key] = &bearing{newest: map[string]schemas.Run{}}
		}
		return all[key]
	}
	for fit, err := range tables.Fits(ctx, lake.Query{}) {
		if err != nil {
			return nil, err
		}
		series := of(current.Key(&fit.Run))
		series.note(string(fit.Status), &fit.Run)
		if fit.Status != schemas.Failed && slices.Contains(fit.Flags, schemas.FlagOfficial) {
			series.note(string(schemas.FlagOfficial), &fit.Run)
		}
	}
	marks, err := tables.Marks(ctx)
	for _, mark := range marks {
		series := of(current.MarkKey(&mark))
		series.marks = append(series.marks, mark)
	}
	return all, err
}

func restoreLatestValues(ctx context.Context, tables *lake.Lake, b *bus.Bus) (int, error) {
	bearings, err := findBearings(ctx, tables)
	if err != nil {
		return 0, err
	}
	for keys := range slices.Chunk(slices.Sorted(maps.Keys(bearings)), restoreSeries) {
		var runs []schemas.Run
		var marks []schemas.Mark
		for _, key := range keys {
			runs, marks = slices.AppendSeq(runs, maps.Values(bearings[key].newest)), append(marks, bearings[key].marks...)
		}
		if err := Announce(ctx, tables, b, runs); err != nil {
			return 0, err
		}
		if err := restoreMarks(ctx, tables, b, marks); err != nil {
			return 0, err
		}
	}
	return len(bearings), nil
}

// Announce folds some runs that are in the tables into the latest values.
func Announce(ctx context.Context, tables *lake.Lake, b *bus.Bus, runs []schemas.Run) error {
	if len(runs) == 0 {
		return nil
	}
	results, err := tables.Results(ctx, lake.Query{RunIDs: runIDs(runs)}.Around(runs))
	if err != nil {
		return err
	}
	return advanceLatest(ctx, tables, b, results)
}

// restoreMarks keeps the marked runs apart from the results, since a pin may hold a run that has been superseded.
func restoreMarks(ctx context.Context, tables *lake.Lake, b *bus.Bus, marks []schemas.Mark) error {
	ids := make([]string, len(marks))
	for i := range marks {
		ids[i] = marks[i].RunID
	}
	runs, err := tables.Runs(ctx, lake.Query{}, ids)
	if err != nil {
		return err
	}
	for key, series := range current.Group(nil, marks) {
		err := b.UpdateLatest(ctx, key, func(latest *schemas.Latest) (changed bool) {
			for _, mark := range series.Marks {
				changed = current.Apply(latest, mark, runs[mark.RunID]) || changed
			}
			return changed
		})
		if err != nil {
			return err
		}
	}
	return nil
}
