package lake

import (
	"context"
	"path"
	"slices"
	"time"

	"github.com/parquet-go/parquet-go"

	"github.com/recal/recal/schemas"
)

// Outline asks for only what a chart of a long history needs, which is read many times faster than whole results:
// each fit's run, reason and error, its parameters, and its default probabilities at some horizons.
type Outline struct{ HorizonsYears []float64 }

// Revision returns a text that changes with every write, or "" if there has been none.
func (l *Lake) Revision() string { return lastCommit(l.store) }

var (
	runColumns         = flatColumns("run_id", "entity", "curve", "calibration", "model", "as_of", "date", "status")
	fitOutlineColumns  = slices.Concat(runColumns, flatColumns("reason", "rmse", "rmse_unit"))
	parameterColumns   = flatColumns("run_id", "member", "name", "value", "std_error", "state")
	probabilityColumns = flatColumns("run_id", "member", "measure", "horizon_years", "pd", "pd_low", "pd_high")
)

func runOf(row parquet.Row) schemas.Run {
	return schemas.Run{
		RunID: textOf(row[0]), Entity: textOf(row[1]), Curve: textOf(row[2]), Calibration: textOf(row[3]), Model: textOf(row[4]),
		AsOf: time.UnixMicro(row[5].Int64()).UTC(), Date: schemas.Date(row[6].Int32()), Status: schemas.Status(textOf(row[7])),
	}
}

func fitOutline(row parquet.Row) *schemas.Fit {
	rest := row[len(runColumns):]
	return &schemas.Fit{
		Run: runOf(row), Reason: nullable(rest[0], textOf), RMSE: nullable(rest[1], parquet.Value.Double),
		RMSEUnit: (*schemas.Unit)(nullable(rest[2], textOf)),
	}
}

// scanFits visits at least the wanted fits of a file, and builds few others.
func (s *search) scanFits(file *parquet.File, visit func(*schemas.Fit)) error {
	// The newest group comes first, so that Latest can pass over the older ones' rows.
	groups, newest := slices.Clone(file.RowGroups()), map[series]time.Time{}
	if s.Latest {
		slices.Reverse(groups)
	}
	for _, group := range groups {
		chosen, err := s.chooseFits(group, newest)
		switch {
		case err != nil || !slices.Contains(chosen, true):
		case s.Outline != nil:
			err = fits.pick(group, chosen, fitOutlineColumns, func(row parquet.Row) error {
				visit(fitOutline(row))
				return nil
			})
		default:
			err = fits.pickWhole(group, chosen, visit)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// chooseFits narrows a group down by its key columns. Newest has the times of the fits chosen so far for Latest.
func (s *search) chooseFits(group parquet.RowGroup, newest map[series]time.Time) (rowMask, error) {
	if e := groupExtent("as_of", group); !e.times.overlaps(s.times) || !e.dates.overlaps(s.dates) {
		return nil, nil
	}
	column, matches := "entity", s.entities.has
	if s.RunIDPrefix != "" || len(s.runs) > 0 {
		column, matches = "run_id", s.wantsRun
	}
	chosen, err := rowsMentioning(group, column, matches)
	if err != nil || chosen == nil || !s.Latest {
		return chosen, err
	}
	places, place := map[series]int{}, -1
	err = fits.pick(group, chosen, runColumns, func(row parquet.Row) error {
		place += 1 + slices.Index(chosen[place+1:], true)
		fit := schemas.Fit{Run: runOf(row)}
		key := seriesOf(&fit.Run)
		rival, seen := newest[key]
		if found := s.latest[key]; !seen && found != nil {
			rival = found.AsOf
		}
		if s.wants(&fit) && !rival.After(fit.AsOf) {
			newest[key], places[key] = fit.AsOf, place
		}
		return nil
	})
	clear(chosen)
	for _, place := range places {
		chosen[place] = true
	}
	return chosen, err
}

// loadOutlines attaches the parameters and default probabilities in one part to the results, given by run ID.
func (s *search) loadOutlines(part string, into map[string]*schemas.Result) error {
	err := parameters.pickRuns(s, part, into, parameterColumns, func(result *schemas.Result, row parquet.Row) {
		result.Parameters = append(result.Parameters, schemas.Parameter{
			Member: nullable(row[1], textOf), Name: textOf(row[2]), Value: row[3].Double(),
			StdError: nullable(row[4], parquet.Value.Double), State: schemas.State(textOf(row[5])),
		})
	})
	if err != nil {
		return err
	}
	return probabilities.pickRuns(s, part, into, probabilityColumns, func(result *schemas.Result, row parquet.Row) {
		if slices.Contains(s.Outline.HorizonsYears, row[3].Double()) {
			result.DefaultProbabilities = append(result.DefaultProbabilities, schemas.DefaultProbability{
				Member: nullable(row[1], textOf), Measure: schemas.Measure(textOf(row[2])), HorizonYears: row[3].Double(),
				PD: row[4].Double(), PDLow: nullable(row[5], parquet.Value.Double), PDHigh: nullable(row[6], parquet.Value.Double),
			})
		}
	})
}

// pickRuns visits some columns, of which the first is run_id, of the results' rows in one part.
func (t resultTable[T]) pickRuns(
	s *search, part string, results map[string]*schemas.Result, columns [][]string, visit func(*schemas.Result, parquet.Row),
) error {
	return t.read(s.store, path.Join(s.root, t.name, part), func(file *parquet.File) error {
		// The dictionary of entities is far smaller than that of runs.
		return eachMentioning(file, "entity", s.entities.has, func(group parquet.RowGroup, chosen rowMask) error {
			return t.pick(group, chosen, columns, func(row parquet.Row) error {
				if result := results[string(row[0].ByteArray())]; result != nil {
					visit(result, row)
				}
				return nil
			})
		})
	})
}

// ReadRejects visits the records of some entities that were dropped when their files were read. The entity of a
// record that has none is "".
func (l *Lake) ReadRejects(ctx context.Context, wanted func(entity string) bool, visit func(*schemas.Reject)) error {
	var found []schemas.Reject
	err := l.view(ctx, func() error {
		files, err := l.store.list(rejects.name)
		found = nil
		for i := 0; err == nil && i < len(files); i++ {
			if err = ctx.Err(); err == nil && !files[i].isFolder && path.Ext(files[i].name) == path.Ext(emptyFile) {
				err = rejects.read(l.store, path.Join(rejects.name, files[i].name), func(file *parquet.File) error {
					return rejects.scanMentioning(file, "entity", wanted, func(row *rejectRow) { found = append(found, row.Reject) })
				})
			}
		}
		return err
	})
	for i := 0; err == nil && i < len(found); i++ {
		visit(&found[i])
	}
	return err
}
