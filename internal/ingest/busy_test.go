package ingest

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/fit/view"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/schemas"
)

var opening = time.Date(2024, 3, 4, 14, 30, 0, 0, time.UTC)

func pushedAt(t time.Time, partial bool) schemas.Stamp {
	return schemas.Stamp{Entity: "F", Date: schemas.DateOf(t), Time: &t, Received: new(t.Add(time.Millisecond)), Source: "push:desk", Partial: partial}
}

func calls(stamp schemas.Stamp, first, n int, random *rand.Rand) (set schemas.Records) {
	for i := range n {
		set.Options = append(set.Options, schemas.OptionQuote{
			Stamp: stamp, Expiry: stamp.Date + 90, Type: schemas.Call, Strike: float64(first + i), Bid: new(1 + random.Float64()),
		})
	}
	return set
}

// Each day is a delivery every 20 seconds. A fit planned from the catalog must see, at the end of the day and at each
// quarter of an hour, what one that read every record would.
func TestAFitOnABusyDayReadsFewBatchesAndSeesTheSame(t *testing.T) {
	deliveries := 500
	if testing.Short() {
		deliveries = 200
	}
	for name, day := range map[string]struct {
		kinds   target.Kinds
		most    int
		deliver func(i int, at time.Time, random *rand.Rand) schemas.Records
	}{
		"pushed snapshots": {target.Options, 1, func(_ int, at time.Time, random *rand.Rand) schemas.Records {
			return calls(pushedAt(at, false), 1+random.IntN(5), 10, random)
		}},
		"a file for each snapshot": {target.Options, 1, func(i int, at time.Time, random *rand.Rand) schemas.Records {
			return calls(schemas.Stamp{Entity: "F", Date: schemas.DateOf(at), Time: &at, Source: fmt.Sprint(i, ".csv")}, 1, 10, random)
		}},
		"updates between snapshots": {target.Options, 16, func(i int, at time.Time, random *rand.Rand) schemas.Records {
			if i%200 == 0 {
				return calls(pushedAt(at, false), 1, 10, random)
			}
			return calls(pushedAt(at, true), 1+random.IntN(10), 2, random)
		}},
		"CDS updates": {target.CDS, 16, func(i int, at time.Time, random *rand.Rand) schemas.Records {
			quote := schemas.CDSQuote{Stamp: pushedAt(at, i > 0), Tenor: schemas.Months(12 + 12*random.IntN(5)), SpreadBP: new(100 + random.Float64())}
			return schemas.Records{CDS: []schemas.CDSQuote{quote}}
		}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r, random, at := start(t, newBus(t), &Live{}), rand.New(rand.NewPCG(1, 2)), opening.Add(time.Second)
			var all schemas.Records
			for i := range deliveries {
				set := day.deliver(i, at, random)
				records.Append(&all, &set)
				must(t, r.Restock(t.Context(), &set))
				at = at.Add(20 * time.Second)
			}
			settings := target.Defaults()
			settings.Fit = day.kinds
			whole, err := view.New("F", "", target.Facts{}, &settings, &all)
			must(t, err)
			for asOf := opening; asOf.Before(at.Add(time.Hour)); asOf = asOf.Add(15 * time.Minute) {
				if v, read := r.see("F", day.kinds, asOf); v.Hash != whole.At(asOf).Hash || read > day.most {
					t.Errorf("at %s it reads %d batches and sees quotes of %s, want %s", asOf, read, v.Quoted, whole.At(asOf).Quoted)
				}
			}
			if listed := len(r.watcher.Batches()); listed > 150 {
				t.Errorf("the catalog lists %d batches", listed)
			}
		})
	}
}

func TestAYearOfDailyFilesFoldsWithoutLosingABarOrItsSource(t *testing.T) {
	t.Parallel()
	r, first := start(t, newBus(t), &Live{}), schemas.NewDate(2023, 1, 1)
	for day := range schemas.Date(200) {
		stamp := schemas.Stamp{Entity: "F", Date: first + day, Zone: schemas.NewYork, Source: "shares.csv"}
		shares := schemas.EquityBar{Stamp: stamp, AdjustedClose: new(1.0), SharesOutstanding: new(4e9)}
		stamp.Source = stamp.Date.String()
		for _, bar := range []schemas.EquityBar{shares, {Stamp: stamp, Close: new(float64(10 + day))}} {
			must(t, r.Restock(t.Context(), &schemas.Records{Equity: []schemas.EquityBar{bar}}))
		}
	}
	v, read := r.see("F", target.Equity, opening)
	if len(v.Equity) != 200 || read > 16 {
		t.Fatalf("it reads %d batches and sees %d bars", read, len(v.Equity))
	}
	for i, bar := range v.Equity {
		if *bar.Close != float64(10+i) || bar.SharesOutstanding == nil || bar.Source != bar.Date.String() {
			t.Fatalf("bar %d is %+v", i, bar)
		}
	}
}
