package lake

import (
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"

	"github.com/recal/recal/schemas"
)

func riskResult(id string, hour int, values ...float64) *schemas.RiskResult {
	asOf := time.Date(2024, 3, 11, hour, 0, 0, 0, time.UTC)
	result := &schemas.RiskResult{RiskRun: schemas.RiskRun{
		RiskKey: schemas.RiskKey{RiskID: id, Analysis: "Book A", Kind: schemas.AnalysisPortfolio, AsOf: asOf, Date: schemas.DateOf(asOf)},
		RunIDs:  []string{"r1", "r2"},
	}}
	for _, value := range values {
		result.Figures = append(result.Figures, schemas.RiskFigure{Name: "var", Value: value, RiskPlace: schemas.RiskPlace{Confidence: new(0.99)}})
	}
	return result
}

func TestARiskRunIsStoredOnceAndACorrectionSupersedesIt(t *testing.T) {
	dir := t.TempDir()
	l, err := Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	for i, step := range []struct {
		result *schemas.RiskResult
		want   Disposition
	}{
		{riskResult("a", 10, 1, 2), Added}, {riskResult("b", 11, 3), Added}, {riskResult("a", 10, 1, 2), Unchanged},
		{riskResult("c", 10, 4), Replaced}, {riskResult("a", 10, 1, 2), Replaced},
	} {
		if got, err := l.WriteRisk(t.Context(), step.result); got != step.want || err != nil {
			t.Fatalf("write %d: got %s, %v, want %s", i, got, err, step.want)
		}
	}
	for root, want := range map[string][]float64{"": {1, 2, 3}, supersededFolder: {4}} {
		var values []float64
		files, _ := filepath.Glob(filepath.Join(dir, root, "risk_figures", "*", "*", "*.parquet"))
		for _, file := range files {
			rows, err := parquet.ReadFile[figureRow](file)
			if err != nil {
				t.Fatal(err)
			}
			for _, row := range rows {
				values = append(values, row.Value)
			}
		}
		if slices.Sort(values); !slices.Equal(values, want) {
			t.Errorf("%q holds %v, want %v", root, values, want)
		}
	}
	runs, err := l.RiskRuns(t.Context(), "Book A", 2024, 2024)
	if err != nil || len(runs) != 2 || runs[0].RiskID != "a" || !slices.Equal(runs[1].RunIDs, []string{"r1", "r2"}) {
		t.Errorf("the runs are %+v, %v", runs, err)
	}
}

func TestCompactionRepacksRiskTablesAndDropsOnlyOldSupersededRuns(t *testing.T) {
	dir := newMemory()
	l, date := smallLake(dir), riskResult("", 0).Date
	for _, result := range []*schemas.RiskResult{riskResult("a", 10, 1, 2), riskResult("b", 11, 3), riskResult("c", 10, 4)} {
		_, err := l.WriteRisk(t.Context(), result)
		must(t, err)
	}
	done := compact(t, l, &date)
	wantEqual(t, "files written and rows dropped", [2]int64{int64(done.FilesWritten), done.RowsDropped}, [2]int64{2, 0})
	wantEqual(t, "rows dropped", compact(t, l, new(date+1)).RowsDropped, 1+2)
	wantEqual(t, "superseded runs", len(glob[schemas.RiskRun](t, dir, "superseded/risk_runs")), 0)
	wantEqual(t, "figures", len(glob[figureRow](t, dir, "risk_figures")), 2)
}
