package lake

import (
	"maps"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/recal/recal/internal/lake/laketest"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/schemas"
)

func TestEveryKindReadsBackAsWritten(t *testing.T) {
	l := smallLake(newMemory())
	set := laketest.EveryKind()
	must(t, l.WriteMarket(t.Context(), &set))
	var got schemas.Records
	for _, table := range records.All {
		wantEqual(t, "sample records of "+string(table.Kind()), table.Len(&set), 1)
		records.Append(&got, new(market(t, l, table.Kind())))
	}
	wantEqual(t, "records", got, set)
	_, err := l.Market(t.Context(), "bonds", "", 0, 0)
	wantError(t, err, `"bonds" is not a kind`)
}

func TestMarketSelectsByEntityAndDateAcrossFolders(t *testing.T) {
	l := smallLake(newMemory())
	var set, want schemas.Records
	for day := 99; day >= 0; day-- {
		set.Equity = append(set.Equity, laketest.Bar("b", day, 1), laketest.Bar("B", day, 2))
	}
	given := slices.Clone(set.Equity)
	must(t, l.WriteMarket(t.Context(), &set))
	wantEqual(t, "argument", set.Equity, given)
	for day := 2; day <= 70; day++ {
		want.Equity = append(want.Equity, laketest.Bar("B", day, 2))
	}
	got, err := l.Market(t.Context(), schemas.KindEquity, "B", laketest.Start+2, laketest.Start+70)
	must(t, err)
	wantEqual(t, "records", got, want)
}

func TestRecordsReadAgainFromElsewhereRewriteNothing(t *testing.T) {
	dir := newMemory()
	set := laketest.EveryKind()
	must(t, smallLake(dir).WriteMarket(t.Context(), &set))
	before := files(t, dir, "")
	records.Append(&set, new(laketest.EveryKind()))
	for _, table := range records.All {
		for i, stamp := range table.Stamps(&set) {
			stamp.Source, stamp.Line = "copy.csv", int32(100+i)
		}
	}
	set.Options[0].Time = new(laketest.Close(0).In(time.FixedZone("", 7200)))
	must(t, smallLake(dir).WriteMarket(t.Context(), &set))
	wantEqual(t, "files", files(t, dir, ""), before)
}

// barID tells the bars that drawBar makes apart.
type barID struct {
	Entity string
	Date   schemas.Date
	Time   int64
	Close  float64
}

func idOf(bar schemas.EquityBar) barID {
	id := barID{Entity: bar.Entity, Date: bar.Date, Close: *bar.Close}
	if bar.Time != nil {
		id.Time = bar.Time.Unix()
	}
	return id
}

func drawBar(t *rapid.T) schemas.EquityBar {
	day := rapid.IntRange(2, 4).Draw(t, "day")
	bar := laketest.Bar(rapid.SampledFrom([]string{"", "A"}).Draw(t, "entity"), day, float64(rapid.IntRange(0, 2).Draw(t, "close")))
	if hours := rapid.IntRange(0, 2).Draw(t, "hours"); hours > 0 {
		bar.Time = new(laketest.Close(day).Add(time.Duration(hours) * time.Hour))
	}
	return bar
}

func TestMarketHoldsTheLastValueOfEachRecordAndSupersededTheRest(t *testing.T) {
	testenv.Check(t, func(rt *rapid.T) {
		dir := newMemory()
		l := smallLake(dir)
		l.partRows = 4
		current, superseded := map[barID]barID{}, map[barID]int{}
		for _, bars := range rapid.SliceOfN(rapid.SliceOfN(rapid.Custom(drawBar), 1, 12), 1, 6).Draw(rt, "calls") {
			must(rt, l.WriteMarket(t.Context(), &schemas.Records{Equity: bars}))
			said := map[barID][]barID{}
			for _, bar := range bars {
				key := idOf(bar)
				key.Close = 0
				said[key] = append(said[key], idOf(bar))
			}
			for key, values := range said {
				last := values[len(values)-1]
				if old, stored := current[key]; stored {
					values = append(values, old)
				}
				for _, value := range values {
					superseded[value] = 1
				}
				current[key] = last
				delete(superseded, last)
			}
		}
		wantEqual(rt, "current", countIDs(glob[schemas.EquityBar](rt, dir, "market/equity"), idOf),
			countIDs(slices.Collect(maps.Values(current)), func(id barID) barID { return id }))
		wantEqual(rt, "superseded", countIDs(glob[schemas.EquityBar](rt, dir, "superseded/market/equity"), idOf), superseded)
	})
}

func countIDs[T any](items []T, id func(T) barID) map[barID]int {
	counts := map[barID]int{}
	for _, item := range items {
		counts[id(item)]++
	}
	return counts
}

func TestAChainAtANewTimeOpensNoFullPart(t *testing.T) {
	watched := &faulty{store: newMemory()}
	l := newLake(watched)
	l.partRows = 10
	for minute := range 4 {
		chain := laketest.Chain("A", 0, 10)
		for i := range chain {
			chain[i].Time = new(laketest.Close(0).Add(time.Duration(minute) * time.Minute))
		}
		watched.calls = nil
		must(t, l.WriteMarket(t.Context(), &schemas.Records{Options: chain}))
	}
	opened := func(part string) bool { return slices.Contains(watched.calls, "open market/options/2019/"+part) }
	wantEqual(t, "parts opened", []bool{opened(partName(1)), opened(partName(2)), opened(partName(4))}, []bool{false, false, true})
}

func TestASourcesRejectsReplaceItsEarlierOnesAlone(t *testing.T) {
	dir := newMemory()
	l := smallLake(dir)
	fit := laketest.Heston("A", 0, 0, 0, 3)
	write(t, l, fit)
	source, neighbour := fit.Rejects[0].Source, "0.csv"
	for i := 0; sourceRejectsFile(neighbour) != sourceRejectsFile(source); i++ {
		neighbour = firm(i)
	}
	must(t, l.WriteRejects(t.Context(), map[string][]schemas.Reject{neighbour: {{Reason: "refused"}}}))
	for _, n := range []int{2, 3, 1, 0} {
		must(t, l.WriteRejects(t.Context(), map[string][]schemas.Reject{source: fit.Rejects[:n]}))
		wantEqual(t, "rejects", rowsByRun(t, dir, "rejects"), map[string]int{fit.RunID: 3, "": 1 + n})
		before := files(t, dir, "")
		must(t, l.WriteRejects(t.Context(), map[string][]schemas.Reject{source: fit.Rejects[:n]}))
		wantEqual(t, "files after a repeat", files(t, dir, ""), before)
	}
}
