package lake

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/recal/recal/internal/lake/laketest"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/schemas"
)

func TestEveryBatchComesBackAsItWasWhateverFollowedIt(t *testing.T) {
	testenv.Check(t, func(rt *rapid.T) {
		l := smallLake(newMemory())
		var want []Batch
		var subjects []string
		for i, bars := range rapid.SliceOfN(rapid.SliceOfN(rapid.Custom(drawBar), 1, 6), 1, 4).Draw(rt, "batches") {
			for j := range bars {
				bars[j].Entity, bars[j].Source = "A", fmt.Sprint("source ", i, j%2)
				if j%3 == 1 {
					bars[j].Received = new(laketest.Close(i + j))
				}
			}
			want, subjects = append(want, Batch{fmt.Sprint(i), schemas.Records{Equity: bars}}), append(subjects, fmt.Sprint(i))
			_, err := l.WriteBatches(t.Context(), want[i:])
			must(rt, err)
		}
		inputs, err := l.Inputs(t.Context(), subjects)
		must(rt, err)
		for i := range want {
			wantEqual(rt, "batch", inputs[i].Batch, want[i])
		}
	})
}

func TestABatchOfAnyKindIsStoredOnceAndItsUnstorableRecordsAreReported(t *testing.T) {
	all := laketest.EveryKind()
	for _, table := range records.All {
		dir, batch := newMemory(), Batch{Subject: "subject"}
		table.Copy(&batch.Records, &all, 0, 1)
		spoilt := batch
		table.Copy(&spoilt.Records, &all, 0, 1)
		for i, stamp := range table.Stamps(&spoilt.Records) {
			if i == 1 {
				stamp.Time = new(time.Date(3000, 1, 1, 0, 0, 0, 0, time.UTC))
			}
		}
		dropped, err := smallLake(dir).WriteBatches(t.Context(), []Batch{spoilt})
		must(t, err)
		wantEqual(t, "records dropped", len(dropped), 1)
		before := files(t, dir, "")
		must(t, smallLake(dir).NoteBatches(t.Context(), []Batch{batch}))
		wantEqual(t, "files", files(t, dir, ""), before)
		inputs, err := smallLake(dir).Inputs(t.Context(), []string{"subject", "unknown"})
		must(t, err)
		wantEqual(t, "batches", []Batch{inputs[0].Batch, inputs[1].Batch}, []Batch{batch, {Subject: "unknown"}})
	}
}

// Fingerprints are stored, so a change to them would cut every earlier run off from its inputs.
func TestFingerprintsStayTheSameFromReleaseToRelease(t *testing.T) {
	_, made, _ := prepareBatches([]Batch{{Records: schemas.Records{Options: laketest.Chain("A", 0, 1)}}})
	wantEqual(t, "fingerprint", fmt.Sprintf("%x", made[0].Fingerprints), "c413f96d710b4d64")
}

func TestAQuotePushedAgainKeepsItsFirstArrival(t *testing.T) {
	dir := newMemory()
	first, again := laketest.Bar("A", 0, 1), laketest.Bar("A", 0, 1)
	first.Received, again.Received = new(laketest.Close(1)), new(laketest.Close(2))
	must(t, archiving(first)(t.Context(), smallLake(dir)))
	before := files(t, dir, "")
	must(t, archiving(again)(t.Context(), smallLake(dir)))
	wantEqual(t, "files", files(t, dir, ""), before)
}

func TestStockHasEverySeriesAndOnlyTheLastChains(t *testing.T) {
	l := smallLake(newMemory())
	chain := func(entity string, day int, earlier time.Duration, partial bool) []schemas.OptionQuote {
		quotes := laketest.Chain(entity, day, 30)
		for i := range quotes {
			quotes[i].Time, quotes[i].Partial = new(quotes[i].Time.Add(-earlier)), partial
		}
		return quotes
	}
	want := schemas.Records{
		Equity:  []schemas.EquityBar{laketest.Bar("A", -4000, 1), laketest.Bar("A", 9, 2)},
		Options: slices.Concat(chain("Delisted", 0, 0, false), chain("A", 7, 0, false), chain("A", 9, time.Hour, false), chain("A", 9, 0, true)),
	}
	must(t, l.WriteMarket(t.Context(), &want))
	must(t, l.WriteMarket(t.Context(), &schemas.Records{Options: slices.Concat(chain("A", 0, 0, false), chain("A", 6, 0, false), chain("A", 9, 2*time.Hour, false))}))
	var got schemas.Records
	must(t, l.Stock(t.Context(), func(set *schemas.Records) error {
		records.Append(&got, set)
		return nil
	}))
	wantEqual(t, "stock", got, want)
}
