package lake

import (
	"cmp"
	"context"
	"iter"
	"maps"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/parquet-go/parquet-go"

	"github.com/recal/recal/schemas"
)

// Query selects results. The zero value selects all current ones, without residuals and rejects.
type Query struct {
	// Entities, Calibrations and Models each allow any name when empty.
	Entities, Calibrations, Models []string
	Statuses                       []schemas.Status
	// RunIDs are whole, and allow any run when empty.
	RunIDs      []string
	RunIDPrefix string
	// From and Until bound the as-of time, inclusively. Zero is no bound.
	From, Until time.Time
	// UntilDate bounds the business date, inclusively.
	UntilDate *schemas.Date
	// Superseded selects among the results that corrections replaced, and not the current ones.
	Superseded bool
	// Latest keeps, of the results selected, the newest of each entity, curve and calibration.
	Latest bool
	// Residuals and Rejects ask for those rows too.
	Residuals, Rejects bool
	// FitsOnly leaves every table but fits unread.
	FitsOnly bool
}

// Results returns the selected results by entity, curve, calibration and as-of time. Each is whole, whatever is
// being written meanwhile. Flags is never nil.
func (l *Lake) Results(ctx context.Context, query Query) ([]schemas.Result, error) {
	s := newSearch(l.store, query)
	parts, err := s.parts()
	if err != nil {
		return nil, err
	}
	// Newest first, so that Latest seldom loads details that it then discards.
	for _, p := range slices.Backward(parts) {
		if err := l.view(ctx, func() error { return s.readPart(p.name) }); err != nil {
			return nil, err
		}
	}
	found := slices.AppendSeq(s.all, maps.Values(s.latest))
	slices.SortFunc(found, func(a, b *schemas.Result) int {
		return cmp.Or(cmp.Compare(a.Entity, b.Entity), cmp.Compare(a.Curve, b.Curve),
			cmp.Compare(a.Calibration, b.Calibration), a.AsOf.Compare(b.AsOf))
	})
	results := make([]schemas.Result, len(found))
	for i, r := range found {
		results[i] = *r
	}
	return results, nil
}

// Fits yields the selected rows of the fits table in no particular order, holding one file's at a time. It ignores
// Latest, and ends after an error. Writers do not wait for the body of the loop.
func (l *Lake) Fits(ctx context.Context, query Query) iter.Seq2[*schemas.Fit, error] {
	return func(yield func(*schemas.Fit, error) bool) {
		s := newSearch(l.store, query)
		parts, err := s.parts()
		for i := 0; err == nil && i < len(parts); i++ {
			var found []*schemas.Fit
			err = l.view(ctx, func() error {
				_, err := s.readFits(parts[i].name, func(fit *schemas.Fit) { found = append(found, fit) })
				return err
			})
			for _, fit := range found {
				if err == nil && !yield(fit, nil) {
					return
				}
			}
		}
		if err != nil {
			yield(nil, err)
		}
	}
}

// search is a query in progress.
type search struct {
	Query
	store store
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

func newSearch(from store, query Query) *search {
	s := &search{
		Query: query, store: from, dates: always, times: always,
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
func (s *search) parts() ([]*part, error) {
	calibrations, err := subfolders(s.store, path.Join(s.root, fits.name))
	if err != nil {
		return nil, err
	}
	first, last := s.From.UTC().Year(), lastYear
	if !s.Until.IsZero() {
		last = s.Until.UTC().Year()
	}
	var parts []*part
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

func (s *search) wantsGroup(group parquet.RowGroup) (bool, error) {
	if e := groupExtent("as_of", group); !e.times.overlaps(s.times) || !e.dates.overlaps(s.dates) {
		return false, nil
	}
	if s.RunIDPrefix != "" || len(s.runs) > 0 {
		return mentioning("run_id", s.wantsRun)(group)
	}
	return mentioning("entity", s.entities.has)(group)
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
		return fits.scan(file, s.wantsGroup, func(fit *schemas.Fit) {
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

// readPart adds what one part holds to the search.
func (s *search) readPart(part string) error {
	found := map[string]*schemas.Result{}
	counts, err := s.readFits(part, func(fit *schemas.Fit) { s.consider(fit, found) })
	if err != nil || len(found) == 0 || s.FitsOnly {
		return err
	}
	tables := []detailTable{parameters, probabilities, curves}
	if s.Residuals {
		tables = append(tables, residuals)
	}
	if s.Rejects {
		tables = append(tables, rejects)
	}
	for _, t := range tables {
		if err := t.load(s, part, counts, found); err != nil {
			return err
		}
	}
	return nil
}

// consider keeps a fit unless a newer one is known, and enters it in found, by run ID, to have its details loaded.
func (s *search) consider(fit *schemas.Fit, found map[string]*schemas.Result) {
	rival := s.latest[seriesOf(&fit.Run)]
	if rival != nil && rival.AsOf.After(fit.AsOf) {
		return
	}
	if rival != nil {
		delete(found, rival.RunID)
	}
	result := &schemas.Result{Fit: *fit}
	found[fit.RunID] = result
	if s.Latest {
		s.latest[seriesOf(&fit.Run)] = result
	} else {
		s.all = append(s.all, result)
	}
}

// load attaches the table's rows in one part to the results, which are given by run ID.
func (t resultTable[T]) load(s *search, part string, counts rowCounts, into map[string]*schemas.Result) error {
	var rows int64
	err := t.read(s.store, path.Join(s.root, t.name, part), func(file *parquet.File) error {
		rows = file.NumRows()
		return t.scan(file, mentioning("run_id", func(id string) bool { return into[id] != nil }), func(row *T) {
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
