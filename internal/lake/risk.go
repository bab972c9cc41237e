package lake

import (
	"context"
	"fmt"
	"path"
	"slices"

	"github.com/parquet-go/parquet-go"

	"github.com/recal/recal/schemas"
)

// figureRow is a row of the risk_figures table.
type figureRow struct {
	schemas.RiskKey
	schemas.RiskFigure
}

var (
	riskRuns    = newTable[schemas.RiskRun]("risk_runs")
	riskFigures = newTable[figureRow]("risk_figures")
)

// WriteRisk stores one run of an analysis, durably. Another run with its key moves under superseded.
func (l *Lake) WriteRisk(ctx context.Context, result *schemas.RiskResult) (disposition Disposition, err error) {
	run, rows := result.RiskRun, make([]figureRow, len(result.Figures))
	run.Notes = slices.Clone(run.Notes)
	for i := range run.Notes {
		run.Notes[i] = validText(run.Notes[i])
	}
	err = riskRuns.fields.clean(&run)
	for i := 0; err == nil && i < len(rows); i++ {
		rows[i] = figureRow{run.RiskKey, result.Figures[i]}
		err = riskFigures.fields.clean(&rows[i])
	}
	if err != nil {
		return "", fmt.Errorf("the analysis %s: %w", run.Analysis, err)
	}
	// Figures are many, so they have a file for each day where the runs have one for each month.
	folder, month := path.Join(folderName(run.Analysis), year.folder(run.AsOf.Year())), int(run.AsOf.Month())
	runsFile, figuresFile := path.Join(folder, partName(month)), path.Join(folder, partName(100*month+run.AsOf.Day()))
	err = l.update(ctx, func(tx *transaction) error {
		earlier := ""
		err := riskRuns.read(tx.store, path.Join(riskRuns.name, runsFile), func(file *parquet.File) error {
			return riskRuns.scan(file, everyGroup, func(stored *schemas.RiskRun) {
				if stored.AsOf.Equal(run.AsOf) {
					earlier = stored.RiskID
				}
			})
		})
		switch disposition = Replaced; {
		case err != nil:
			return err
		case earlier == run.RiskID:
			disposition = Unchanged
			return nil
		case earlier == "":
			disposition = Added
		}
		if err := riskFigures.replaceRisk(tx, figuresFile, earlier, run.RiskID, rows, func(r *figureRow) string { return r.RiskID }); err != nil {
			return err
		}
		return riskRuns.replaceRisk(tx, runsFile, earlier, run.RiskID, []schemas.RiskRun{run}, func(r *schemas.RiskRun) string { return r.RiskID })
	})
	return disposition, err
}

// replaceRisk adds rows to one of the table's files, and moves those of an earlier run under superseded.
func (t table[T]) replaceRisk(tx *transaction, file, earlier, current string, rows []T, id func(*T) string) error {
	var moved []T
	ofEarlier := mentioning("risk_id", func(id string) bool { return id == earlier })
	_, err := t.rewrite(tx, path.Join(t.name, file), edit[T]{suspects: ofEarlier, add: slices.Values(rows), drop: func(row *T) bool {
		if id(row) == earlier {
			moved = append(moved, *row)
		}
		return id(row) == earlier
	}})
	if err != nil || earlier == "" {
		return err
	}
	// A run whose inputs have come back leaves superseded.
	_, err = t.rewrite(tx, path.Join(supersededFolder, t.name, file), edit[T]{
		suspects: mentioning("risk_id", func(id string) bool { return id == current }),
		drop:     func(row *T) bool { return id(row) == current }, add: slices.Values(moved),
	})
	return err
}

// packRisk repacks the risk tables in a folder of tables. Figures go first, so that an interrupt leaves none without a run.
func (c *compaction) packRisk(root string) error {
	const depth = 2 // An analysis, then a year.
	var oldFigure func(*figureRow) bool
	var oldRun func(*schemas.RiskRun) bool
	if root == supersededFolder && c.keepFrom != nil {
		oldFigure = func(row *figureRow) bool { return row.Date < *c.keepFrom }
		oldRun = func(run *schemas.RiskRun) bool { return run.Date < *c.keepFrom }
	}
	if err := riskFigures.packFiles(c, path.Join(root, riskFigures.name), depth, oldFigure); err != nil {
		return err
	}
	return riskRuns.packFiles(c, path.Join(root, riskRuns.name), depth, oldRun)
}

// RiskRuns returns the current runs of an analysis from one year to another, oldest first.
func (l *Lake) RiskRuns(ctx context.Context, analysis string, first, last int) ([]schemas.RiskRun, error) {
	var runs []schemas.RiskRun
	err := l.view(ctx, func() error {
		parts, err := year.listParts(l.store, riskRuns.name, folderName(analysis), first, last)
		if runs = nil; err != nil {
			return err
		}
		return riskRuns.scanParts(ctx, l.store, "", parts, everyGroup, func(run *schemas.RiskRun) { runs = append(runs, *run) })
	})
	slices.SortFunc(runs, func(a, b schemas.RiskRun) int { return a.AsOf.Compare(b.AsOf) })
	return runs, err
}
