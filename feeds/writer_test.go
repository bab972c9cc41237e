package feeds_test

import (
	"encoding/csv"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/schemas"
)

var awkwardNames = []string{"=1+1", "BRK.B", "^SPX", "AT&T", "../x", "+1", "-x", "@a", "'q", "'=q", "NA", `a,"b"`, "a;b", "Société", "007"}

func drawStamp(t *rapid.T) schemas.Stamp {
	stamp := schemas.Stamp{
		Entity: rapid.SampledFrom(awkwardNames).Draw(t, "entity"),
		Date:   schemas.Date(rapid.IntRange(0, 25_000).Draw(t, "date")),
		Zone:   rapid.SampledFrom([]schemas.Zone{"", schemas.NewYork, "+05:30", "UTC"}).Draw(t, "zone"),
	}
	if rapid.Bool().Draw(t, "timed") {
		halfHours := time.Duration(rapid.IntRange(0, 60).Draw(t, "half hours")) * 30 * time.Minute
		micros := time.Duration(rapid.IntRange(0, 1).Draw(t, "microseconds")) * time.Microsecond
		stamp.Time = new(time.Unix(int64(stamp.Date)*86_400, 0).Add(halfHours + micros).UTC())
	}
	return stamp
}

func TestADumpReadsBackAsTheSameRecords(t *testing.T) {
	price := rapid.Float64Range(1e-9, 1e15)
	maybe := rapid.Ptr(price, true)
	testenv.Check(t, func(rt *rapid.T) {
		var want schemas.Records
		for range rapid.IntRange(1, 4).Draw(rt, "rows") {
			stamp := drawStamp(rt)
			want.Options = append(want.Options, schemas.OptionQuote{
				Stamp: stamp, Expiry: stamp.Date + 9, Type: schemas.Put, Strike: price.Draw(rt, "strike"), Bid: maybe.Draw(rt, "bid"),
				Ask: maybe.Draw(rt, "ask"), Forward: maybe.Draw(rt, "forward"), ExpiryTime: "08:00", Root: "=A", LastTrade: &stamp.Date,
			})
			want.Equity = append(want.Equity, schemas.EquityBar{Stamp: drawStamp(rt), MarketCap: new(price.Draw(rt, "cap")), Return: new(-0.25)})
			want.CDS = append(want.CDS, schemas.CDSQuote{
				Stamp: drawStamp(rt), Tenor: "5Y", QuoteType: schemas.PointsUpfront, CouponBP: new(100.0),
				Upfront: new(rapid.Float64Range(-1, 1).Draw(rt, "upfront")), Tier: "SNRFOR",
			})
		}
		got := readText(t, dump(t, &want), feeds.Mapping{})
		if diff := cmp.Diff(&want, unplaced(&got.Records)); diff != "" {
			rt.Fatalf("%s\n%s", got.source.Error, diff)
		}
	})
}

func TestADumpHasNoFormulaAndOneHeaderForEachKind(t *testing.T) {
	var out strings.Builder
	w := feeds.NewWriter(&out)
	for _, name := range awkwardNames {
		stamp := schemas.Stamp{Entity: name, Zone: "+05:30"}
		must(t, w.Write(&schemas.Records{
			Equity: []schemas.EquityBar{{Stamp: stamp, Close: new(1.0)}},
			Events: []schemas.Event{{Stamp: stamp, Type: schemas.Default}},
		}))
	}
	must(t, w.Flush())
	reader := csv.NewReader(strings.NewReader(out.String()))
	reader.FieldsPerRecord = -1
	rows, err := reader.ReadAll()
	must(t, err)
	if len(rows) != 2*len(awkwardNames)+2 {
		t.Errorf("got %d rows", len(rows))
	}
	for _, row := range rows {
		for _, text := range row {
			if strings.IndexAny(text, "=+-@") == 0 {
				t.Errorf("a spreadsheet would evaluate %q", text)
			}
		}
	}
}
