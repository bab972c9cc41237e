package lake

import (
	"cmp"
	"context"
	"path"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/parquet-go/parquet-go"
	"golang.org/x/sync/errgroup"

	"github.com/recal/recal/schemas"
)

// search is a query in progress.
type search struct {
	Query
	*Lake
	// lastMerge is as it was when the parts were listed.
	lastMerge []byte
	// root is the folder of the tables.
	root           string
	dates, times   span
	entities, runs allowed
	// What is found goes in latest if the query says Latest, and otherwise in all.
	all    []*schemas.Result
	latest map[series]*schemas.Result
}

// allowed is a set of names, or any name if it is empty.
type allowed map[string]bool

func allow(names []string) allowed {
	set := make(allowed, len(names))
	for _, name := range names {
		set[name] = true
	}
	return set
}

func (a allowed) has(name string) bool { return len(a) == 0 || a[name] }

func newSearch(from *Lake, query Query) *search {
	s := &search{
		Query: query, Lake: from, dates: always, times: always,
		entities: allow(query.Entities), runs: allow(query.RunIDs), latest: map[series]*schemas.Result{},
	}
	if !query.From.IsZero() {
		s.times.first = query.From.UnixMicro()
	}
	if !query.Until.IsZero() {
		s.times.last = query.Until.UnixMicro()
	}
	if query.UntilDate != nil {
		s.dates.last = int64(*query.UntilDate)
	}
	if query.Superseded {
		s.root = supersededFolder
	}
	return s
}

// parts lists the parts in the folders that the query reaches.
func (s *search) parts() (parts []*part, err error) {
	if s.lastMerge, err = readAll(s.store, mergeFile); err != nil {
		return nil, err
	}
	calibrations, err := subfolders(s.store, path.Join(s.root, fits.name))
	if err != nil {
		return nil, err
	}
	first, last := s.From.UTC().Year(), lastYear
	if !s.Until.IsZero() {
		last = s.Until.UTC().Year()
	}
	for _, calibration := range calibrations {
		named := func(name string) bool { return folderName(name) == calibration }
		if len(s.Calibrations) > 0 && !slices.ContainsFunc(s.Calibrations, named) {
			continue
		}
		more, err := year.listParts(s.store, path.Join(s.root, fits.name), calibration, first, last)
		if err != nil {
			return nil, err
		}
		parts = append(parts, more...)
	}
	return parts, nil
}

func (s *search) wantsRun(runID string) bool {
	return strings.HasPrefix(runID, s.RunIDPrefix) && s.runs.has(runID)
}

func (s *search) wants(fit *schemas.Fit) bool {
	return s.entities.has(fit.Entity) && s.wantsRun(fit.RunID) &&
		s.times.overlaps(instant(fit.AsOf.UnixMicro())) && s.dates.overlaps(instant(int64(fit.Date))) &&
		(len(s.Models) == 0 || slices.Contains(s.Models, fit.Model)) &&
		(len(s.Statuses) == 0 || slices.Contains(s.Statuses, fit.Status))
}

// readFits visits the wanted fits of one part, and returns the part's counts. A superseded part has none.
func (s *search) readFits(part string, visit func(*schemas.Fit)) (rowCounts, error) {
	var f footer
	err := fits.read(s.store, path.Join(s.root, fits.name, part), func(file *parquet.File) (err error) {
		if !s.Superseded {
			if f, err = readFitsFooter(file); err != nil {
				return err
			}
		}
		return s.scanFits(file, func(fit *schemas.Fit) {
			if fit.Flags == nil {
				fit.Flags = []schemas.Flag{}
			}
			if s.wants(fit) {
				visit(fit)
			}
		})
	})
	return f.counts, err
}

// viewUnmerged is [Lake.view] for parts that were listed earlier, whose rows must not have moved since.
func (s *search) viewUnmerged(ctx context.Context, read func() error) error {
	return s.view(ctx, func() error {
		if err := checkUnmerged(s.store, s.lastMerge); err != nil {
			return err
		}
		return read()
	})
}

func (s *search) run(ctx context.Context) error {
	parts, err := s.parts()
	if err != nil {
		return err
	}
	// Outlines are read side by side. Otherwise the newest part is first, so that Latest seldom loads details that it
	// then discards.
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(1)
	if s.Outline != nil && !s.Latest {
		group.SetLimit(runtime.GOMAXPROCS(0))
	}
	var keeping sync.Mutex
	for _, p := range slices.Backward(parts) {
		group.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			var found map[string]*schemas.Result
			err := s.viewUnmerged(ctx, func() (err error) {
				found, err = s.readPart(p.name)
				return err
			})
			keeping.Lock()
			defer keeping.Unlock()
			s.keep(found)
			return err
		})
	}
	return group.Wait()
}

func (s *search) keep(found map[string]*schemas.Result) {
	for _, result := range found {
		if s.Latest {
			s.latest[seriesOf(&result.Run)] = result
		} else {
			s.all = append(s.all, result)
		}
	}
}

// readPart returns, by run ID, what one part adds to the search.
func (s *search) readPart(part string) (map[string]*schemas.Result, error) {
	found, newest := map[string]*schemas.Result{}, map[series]*schemas.Result{}
	counts, err := s.readFits(part, func(fit *schemas.Fit) {
		key := seriesOf(&fit.Run)
		rival := cmp.Or(newest[key], s.latest[key])
		if rival != nil && rival.AsOf.After(fit.AsOf) {
			return
		}
		if rival != nil {
			delete(found, rival.RunID)
		}
		if found[fit.RunID] = (&schemas.Result{Fit: *fit}); s.Latest {
			newest[key] = found[fit.RunID]
		}
	})
	if err != nil || len(found) == 0 || s.FitsOnly {
		return found, err
	}
	if s.Outline != nil {
		return found, s.loadOutlines(part, found)
	}
	for _, t := range s.details() {
		if err := t.load(s, part, counts, found); err != nil {
			return nil, err
		}
	}
	return found, nil
}

func (s *search) details() []detailTable {
	tables := []detailTable{parameters, probabilities, curves}
	if s.Residuals {
		tables = append(tables, residuals)
	}
	if s.Migrations {
		tables = append(tables, migrations)
	}
	if s.Rejects {
		tables = append(tables, rejects)
	}
	if s.Lineage {
		tables = append(tables, lineage)
	}
	return tables
}

// load attaches the table's rows in one part to the results, which are given by run ID.
func (t resultTable[T]) load(s *search, part string, counts rowCounts, into map[string]*schemas.Result) error {
	var rows int64
	err := t.read(s.store, path.Join(s.root, t.name, part), func(file *parquet.File) error {
		rows = file.NumRows()
		return t.scanMentioning(file, "run_id", func(id string) bool { return into[id] != nil }, func(row *T) {
			if result := into[t.runID(row)]; result != nil {
				t.attach(result, row)
			}
		})
	})
	if err != nil || s.Superseded {
		return err
	}
	return counts.check(s.store, t.name, part, rows)
}
