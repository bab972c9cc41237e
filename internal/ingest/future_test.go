package ingest

import (
	"path/filepath"
	"testing"
	"time"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/schemas"
)

func TestAMistypedYearInAWatchedFileCostsOnlyItsRow(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	drop(t, filepath.Join(dir, "cds.csv"), cdsHeader+"F,2024-03-04,5Y,100\nF,2062-06-14,5Y,500\n")
	r := start(t, newBus(t), watching(dir))
	r.await(outcomeOK, 1)
	r.expect("F", target.CDS, time.Date(2063, 1, 1, 0, 0, 0, 0, time.UTC), "5Y=100")
}

func TestOnlyEventsMayHaveADateThatHasBegunNowhere(t *testing.T) {
	now := time.Date(2024, 3, 4, 23, 0, 0, 0, time.UTC)
	inTokyo, nowhere := schemas.Stamp{Date: schemas.DateOf(now) + 1}, schemas.Stamp{Date: schemas.DateOf(now) + 2}
	var chunk feeds.Chunk
	chunk.CDS, chunk.Events = []schemas.CDSQuote{{Stamp: inTokyo}, {Stamp: nowhere}}, []schemas.Event{{Stamp: nowhere}}
	report := schemas.Source{Records: 3, Rejected: map[schemas.Reason]int{}}
	guard := newFutureGuard(now)
	guard.vet(&chunk)
	guard.amend(&report)
	if len(chunk.CDS) != 1 || len(chunk.Events) != 1 || len(chunk.Rejects) != 1 || report.Records != 2 || report.Rejected[reasonFuture] != 1 {
		t.Errorf("left %+v, reported as %+v", chunk, report)
	}
}
