package lake

import (
	"bytes"
	"cmp"
	"context"
	"maps"
	"path"
	"slices"
	"time"

	"github.com/parquet-go/parquet-go"

	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/schemas"
)

const (
	// stockRecords is about how many records [Lake.Stock] holds at a time.
	stockRecords = 100_000
	// stockDays of each entity's chains are kept: the last, and the one before for an as-of time early in the last.
	stockDays = 2
)

// Stock passes on, a part at a time, the market data that new fits can need: every series, and of each entity's chains
// and surfaces the last whole snapshot of its last two days with the updates since. A day's chain comes in one call.
func (l *Lake) Stock(ctx context.Context, use func(*schemas.Records) error) error {
	before, err := readAll(l.store, mergeFile)
	if err != nil {
		return err
	}
	for _, a := range archives {
		stock := a.stockSeries
		if records.IsChain(a.Kind()) {
			stock = a.stockChains
		}
		if err := stock(ctx, l, use); err != nil {
			return err
		}
	}
	return checkUnmerged(l.store, before)
}

func (t marketTable[T, P]) stockSeries(ctx context.Context, l *Lake, use func(*schemas.Records) error) error {
	parts, err := t.period.listParts(l.store, t.name, "", firstYear, lastYear)
	if err != nil {
		return err
	}
	set := new(schemas.Records)
	flush := func(atLeast int) error {
		if t.Len(set) < atLeast {
			return nil
		}
		full := set
		set = new(schemas.Records)
		t.Sort(full)
		return use(full)
	}
	for _, p := range parts {
		err := t.readCopy(ctx, l, path.Join(t.name, p.name), func(rows []T) error {
			*t.In(set) = append(*t.In(set), rows...)
			return flush(stockRecords)
		})
		if err != nil {
			return err
		}
	}
	return flush(1)
}

// readCopy passes on a file's row groups from a copy in memory, so that no writer waits for use.
func (t table[T]) readCopy(ctx context.Context, l *Lake, name string, use func([]T) error) error {
	copied := fileCopy{store: l.store}
	err := l.view(ctx, func() (err error) {
		copied.data, err = readAll(l.store, name)
		return err
	})
	if err != nil || copied.data == nil {
		return err
	}
	return t.read(copied, name, func(file *parquet.File) error {
		for _, group := range file.RowGroups() {
			rows, err := t.decode(group, everyGroup)
			if err == nil {
				err = use(rows)
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}

// fileCopy is a store in which every file has the same contents.
type fileCopy struct {
	store
	data []byte
}

func (c fileCopy) open(string) (object, error) { return memoryFile{bytes.NewReader(c.data)}, nil }

type memoryFile struct{ *bytes.Reader }

func (memoryFile) Close() error { return nil }

func (f memoryFile) size() int64 { return f.Size() }

// chainDay is what one entity's chains of one date come to.
type chainDay struct {
	date    schemas.Date
	records int
	// lastWhole is the last time of a record that is no update.
	lastWhole time.Time
}

// lastDays holds each entity's newest days, newest first.
type lastDays map[string][]chainDay

func (d lastDays) note(stamp *schemas.Stamp) {
	days := d[stamp.Entity]
	i, found := slices.BinarySearchFunc(days, stamp.Date, func(day chainDay, date schemas.Date) int { return cmp.Compare(date, day.date) })
	if i == stockDays {
		return
	}
	if !found {
		days = slices.Insert(days[:min(len(days), stockDays-1)], i, chainDay{date: stamp.Date})
		d[stamp.Entity] = days
	}
	if days[i].records++; !stamp.Partial && stamp.Time != nil && stamp.Time.After(days[i].lastWhole) {
		days[i].lastWhole = *stamp.Time
	}
}

// mayChange passes the groups that are not older than the days known of their entities.
func (d lastDays) mayChange(group parquet.RowGroup) (bool, error) {
	newest := schemas.Date(groupExtent("time", group).dates.last)
	return mentioning("entity", func(entity string) bool { return len(d[entity]) < stockDays || newest >= d.oldest(entity) })(group)
}

func (d lastDays) oldest(entity string) schemas.Date { return d[entity][len(d[entity])-1].date }

func (d lastDays) needs(stamp *schemas.Stamp) bool {
	return slices.ContainsFunc(d[stamp.Entity], func(day chainDay) bool {
		return day.date == stamp.Date && (stamp.Time == nil || !stamp.Time.Before(day.lastWhole.Add(-records.SnapshotSpan)))
	})
}

// selections groups entities whose days start together, up to stockRecords at a time.
func (d lastDays) selections() (all []selection) {
	entities := slices.Sorted(maps.Keys(d))
	slices.SortStableFunc(entities, func(a, b string) int { return cmp.Compare(d.oldest(a), d.oldest(b)) })
	held := 0
	for _, entity := range entities {
		if from := d.oldest(entity); len(all) == 0 || held >= stockRecords || all[len(all)-1].from != from {
			all, held = append(all, selection{entities: allowed{}, from: from, until: from, only: d.needs}), 0
		}
		last := &all[len(all)-1]
		for _, day := range d[entity] {
			last.entities[entity], last.until, held = true, max(last.until, day.date), held+day.records
		}
	}
	return all
}

func (t marketTable[T, P]) stockChains(ctx context.Context, l *Lake, use func(*schemas.Records) error) error {
	parts, err := t.period.listParts(l.store, t.name, "", firstYear, lastYear)
	if err != nil {
		return err
	}
	days := lastDays{}
	for _, p := range slices.Backward(parts) {
		err := l.view(ctx, func() error {
			return t.scanParts(ctx, l.store, "", []*part{p}, days.mayChange, func(row *T) { days.note(P(row).Stamped()) })
		})
		if err != nil {
			return err
		}
	}
	for _, where := range days.selections() {
		set, err := l.market(ctx, t.Kind(), where)
		if err == nil {
			err = use(&set)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
