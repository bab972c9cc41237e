package dashboard

import (
	"bytes"
	"encoding/json"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/internal/lake/laketest"
	"github.com/recal/recal/schemas"
)

func entityOf(t *testing.T, source *Source, name string) *entity {
	t.Helper()
	documents, err := source.entities(t.Context(), []string{name})
	must(t, err)
	return documents[name]
}

func boardLines(t *testing.T, source *Source) (lines []string) {
	t.Helper()
	b, err := source.board(t.Context())
	must(t, err)
	for _, row := range b.Rows {
		lines = append(lines, row.Entity+" "+row.Calibration+" "+string(row.Status))
	}
	return lines
}

func TestTheBoardHasTheLastAttemptOfEachSeriesThatTheFiltersAllow(t *testing.T) {
	source := newSource(t, desk()...)
	wantEqual(t, "the board", boardLines(t, source), []string{
		"ACME heston ok", "ACME joint ok", "ACME merton-equity ok", "POOL ratings ok", "SAFE merton-equity ok", "SUNK merton-equity failed",
	})
	source.AsOf = &schemas.Moment{Date: laketest.Start + 2}
	wantEqual(t, "the board of the day before", boardLines(t, source), []string{"ACME merton-equity suspect", "SUNK merton-equity ok"})
	source.AsOf, source.Entities, source.Models = nil, []string{"ACME"}, []string{"heston"}
	wantEqual(t, "the narrowed board", boardLines(t, source), []string{"ACME heston ok"})
}

func TestAHistoryHasAGapWhereAFitFailed(t *testing.T) {
	h := entityOf(t, newSource(t, desk()...), "ACME").Series[2].History
	wantEqual(t, "the statuses", h.Statuses, "ofso")
	wantEqual(t, "the days", h.Days, []int64{int64(laketest.Start), 1, 1, 1})
	wantEqual(t, "the reasons", h.Reasons, map[int]string{1: "no prices", 2: "the equity jumps"})
	text, err := json.Marshal(h.Traces[0])
	must(t, err)
	wantEqual(t, "the first trace", string(text), `{"kind":"pd","name":"risk_neutral","horizon_years":1,`+
		`"values":[0.01,null,0.02,0.04],"low":[0.005,null,0.01,0.02],"high":[0.015,null,0.03,0.06]}`)
}

func TestRecordsDroppedWhenReadGoToTheirEntityOrElseToTheBoard(t *testing.T) {
	source := newSource(t, desk()...)
	must(t, source.Lake.WriteRejects(t.Context(), map[string][]schemas.Reject{"a.csv": {
		{Entity: new("SAFE"), Reason: "bad_date"}, {Entity: new("SAFE"), Reason: "bad_date"},
		{Entity: new("UNFITTED"), Reason: "crossed"}, {Reason: "unreadable"},
	}}))
	counts := func(dropped tally) map[schemas.Reason]int {
		byReason := map[schemas.Reason]int{}
		for _, c := range dropped {
			byReason[c.Reason] = c.Count
		}
		return byReason
	}
	b, err := source.board(t.Context())
	must(t, err)
	wantEqual(t, "the board's", counts(b.Dropped), map[schemas.Reason]int{"crossed": 1, "unreadable": 1})
	wantEqual(t, "the entity's", counts(entityOf(t, source, "SAFE").Dropped), map[schemas.Reason]int{"bad_date": 2})
}

func TestAPinIsShownUntilItIsReleased(t *testing.T) {
	fit := firm("ACME", 0, 0.01)
	source := newSource(t, fit)
	for i, action := range []schemas.Action{schemas.ActionPin, schemas.ActionUnpin} {
		must(t, source.Lake.WriteMarks(t.Context(), []schemas.Mark{{
			Time: laketest.Close(i), Action: action, Entity: fit.Entity, Calibration: fit.Calibration, RunID: fit.RunID, Operator: "ann",
		}}))
		wantEqual(t, "pinned after "+string(action), entityOf(t, source, "ACME").Series[0].Pin != nil, action == schemas.ActionPin)
	}
}

func getBoard(t *testing.T, url, tag string) *http.Response {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, url+"/dashboard/board", nil)
	must(t, err)
	request.Header.Set("If-None-Match", tag)
	response, err := http.DefaultClient.Do(request)
	must(t, err)
	must(t, response.Body.Close())
	return response
}

func TestADocumentIsSentAgainOnlyAfterAWrite(t *testing.T) {
	source := newSource(t, firm("ACME", 0, 0.01))
	url := serve(t, source).URL
	tag := getBoard(t, url, "").Header.Get("ETag")
	wantEqual(t, "before a write", getBoard(t, url, tag).StatusCode, http.StatusNotModified)
	publish(t, source, firm("ACME", 1, 0.02))
	wantEqual(t, "after a write", getBoard(t, url, tag).StatusCode, http.StatusOK)
}

func TestDamagedTablesGiveAnErrorAndNoPage(t *testing.T) {
	out := t.TempDir()
	tables, err := lake.Open(out)
	must(t, err)
	source := &Source{Lake: tables}
	publish(t, source, firm("ACME", 0, 0.01))
	must(t, os.Truncate(filepath.Join(out, "parameters", "merton-equity", "2019", "part-0001.parquet"), 100))

	wantEqual(t, "the status", getBoard(t, serve(t, source).URL, "").StatusCode, http.StatusServiceUnavailable)
	var file bytes.Buffer
	if _, err := source.WriteFile(t.Context(), &file, time.Time{}); err == nil || !strings.Contains(err.Error(), "part-0001") || file.Len() > 0 {
		t.Errorf("got %d bytes and the error %v, want none and the file's name", file.Len(), err)
	}
}

func TestTablesInABucketGiveTheSameFile(t *testing.T) {
	bucket, err := lake.Open(laketest.Bucket(t, nil))
	must(t, err)
	remote := &Source{Lake: bucket}
	publish(t, remote, desk()...)
	if !bytes.Equal(fileOf(t, remote), fileOf(t, newSource(t, desk()...))) {
		t.Error("the files differ")
	}
}

func fileOf(tb testing.TB, source *Source) []byte {
	tb.Helper()
	var file bytes.Buffer
	_, err := source.WriteFile(tb.Context(), &file, laketest.Close(6))
	must(tb, err)
	return file.Bytes()
}
