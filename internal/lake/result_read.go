package lake

import (
	"cmp"
	"context"
	"maps"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/parquet-go/parquet-go"

	"github.com/recal/recal/schemas"
)

// Query selects current results. The zero value selects them all, without residuals and rejects.
type Query struct {
	// Entities, Calibrations and Models each allow any name when empty.
	Entities, Calibrations, Models []string
	RunIDPrefix                    string
	// From and Until bound the as-of time, inclusively. Zero is no bound.
	From, Until time.Time
	// Latest keeps, of the results selected, the newest of each entity, curve and calibration.
	Latest bool
	// Residuals and Rejects ask for those rows too.
	Residuals, Rejects bool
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

// search is a query in progress.
type search struct {
	Query
	store    store
	times    span
	entities map[string]bool
	// What is found goes in latest if the query says Latest, and otherwise in all.
	all    []*schemas.Result
	latest map[series]*schemas.Result
}

func newSearch(from store, query Query) *search {
	s := &search{Query: query, store: from, times: always, entities: map[string]bool{}, latest: map[series]*schemas.Result{}}
	if !query.From.IsZero() {
		s.times.first = query.From.UnixMicro()
	}
	if !query.Until.IsZero() {
		s.times.last = query.Until.UnixMicro()
	}
	for _, entity := range query.Entities {
		s.entities[entity] = true
	}
	return s
}

// parts lists the parts in the folders that the query reaches.
func (s *search) parts() ([]*part, error) {
	calibrations, err := subfolders(s.store, fits.name)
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
		more, err := year.listParts(s.store, fits.name, calibration, first, last)
		if err != nil {
			return nil, err
		}
		parts = append(parts, more...)
	}
	return parts, nil
}

func (s *search) wantsEntity(entity string) bool { return len(s.entities) == 0 || s.entities[entity] }

func (s *search) wantsRun(runID string) bool { return strings.HasPrefix(runID, s.RunIDPrefix) }

func (s *search) wantsGroup(group parquet.RowGroup) (bool, error) {
	if !groupExtent("as_of", group).times.overlaps(s.times) {
		return false, nil
	}
	if s.RunIDPrefix != "" {
		return mentioning("run_id", s.wantsRun)(group)
	}
	return mentioning("entity", s.wantsEntity)(group)
}

func (s *search) wants(fit *schemas.Fit) bool {
	return s.wantsEntity(fit.Entity) && s.wantsRun(fit.RunID) && s.times.overlaps(instant(fit.AsOf.UnixMicro())) &&
		(len(s.Models) == 0 || slices.Contains(s.Models, fit.Model))
}

// readPart adds what one part holds to the search.
func (s *search) readPart(part string) error {
	found := map[string]*schemas.Result{}
	var f footer
	err := fits.read(s.store, path.Join(fits.name, part), func(file *parquet.File) (err error) {
		if f, err = readFitsFooter(file); err != nil {
			return err
		}
		return fits.scan(file, s.wantsGroup, func(fit *schemas.Fit) { s.consider(fit, found) })
	})
	if err != nil || len(found) == 0 {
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
		if err := t.load(s.store, part, f.counts, found); err != nil {
			return err
		}
	}
	return nil
}

// consider keeps a fit if it is wanted, and enters it in found, by run ID, to have its details loaded.
func (s *search) consider(fit *schemas.Fit, found map[string]*schemas.Result) {
	rival := s.latest[seriesOf(&fit.Run)]
	if !s.wants(fit) || rival != nil && rival.AsOf.After(fit.AsOf) {
		return
	}
	if rival != nil {
		delete(found, rival.RunID)
	}
	result := &schemas.Result{Fit: *fit}
	if result.Flags == nil {
		result.Flags = []schemas.Flag{}
	}
	found[fit.RunID] = result
	if s.Latest {
		s.latest[seriesOf(&fit.Run)] = result
	} else {
		s.all = append(s.all, result)
	}
}

// load attaches the table's rows in one part to the results, which are given by run ID.
func (t resultTable[T]) load(s store, part string, counts rowCounts, into map[string]*schemas.Result) error {
	var rows int64
	err := t.read(s, path.Join(t.name, part), func(file *parquet.File) error {
		rows = file.NumRows()
		return t.scan(file, mentioning("run_id", func(id string) bool { return into[id] != nil }), func(row *T) {
			if result := into[t.runID(row)]; result != nil {
				t.attach(result, row)
			}
		})
	})
	if err != nil {
		return err
	}
	return counts.check(s, t.name, part, rows)
}
