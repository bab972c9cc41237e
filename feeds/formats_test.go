package feeds_test

import (
	"bytes"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/xuri/excelize/v2"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

func TestWorkbookValuesAreReadAsStoredNotAsShown(t *testing.T) {
	for serial, date1904 := range map[int]bool{45322: false, 45322 - 1462: true} {
		data := workbook(t, func(book *excelize.File) {
			must(t, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &date1904}))
			must(t, book.SetSheetRow("Sheet1", "B3", &[]any{"Date", "Ticker", "Spread1y", "Spread5y", "Recovery"}))
			must(t, book.SetSheetRow("Sheet1", "B4", &[]any{serial, "007", 0.1405, 0.123456789, 0.4}))
			for at, code := range map[string]string{"B4": "mmm-yy", "D4": "0%", "E4": "0.0%;[Red]-0.0%", "F4": `0 "my %"`} {
				style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &code})
				must(t, err)
				must(t, book.SetCellStyle("Sheet1", at, at, style))
			}
		})
		r := read(t, save(t, "book.xlsx", data), feeds.Options{})
		if got := r.rows(t); got != "007,2024-01-31,1Y,1405,,,par,,,0.4\n007,2024-01-31,5Y,1234.56789,,,par,,,0.4" || r.CDS[0].Line != 4 {
			t.Errorf("got line %d and\n%s", r.CDS[0].Line, got)
		}
	}
}

func TestWideSheetsJoinOnEntityAndDate(t *testing.T) {
	data := workbook(t, func(book *excelize.File) {
		for sheet, rows := range map[string][2][]any{
			"Assets": {{"Date", "A", "B"}, {"Q4 2001", 100, 50}},
			"Equity": {{"Date", "B", "A"}, {"Q4 2001", 5, 20}},
		} {
			_, err := book.NewSheet(sheet)
			must(t, err)
			must(t, book.SetSheetRow(sheet, "A1", &rows[0]))
			must(t, book.SetSheetRow(sheet, "A2", &rows[1]))
		}
	})
	r := read(t, save(t, "book.xlsx", data), feeds.Options{Mapping: feeds.Mapping{
		Sheets: map[string]string{"total_assets": "Assets", "total_equity": "Equity"},
		Scale:  map[string]float64{"total_assets": 1e6, "total_equity": 1e6},
	}})
	if got := r.rows(t); got != "A,2001-12-31,,,,,80000000\nB,2001-12-31,,,,,45000000" {
		t.Errorf("got\n%s", got)
	}
}

func parquetOf[T any](tb testing.TB, rows []T, options ...parquet.WriterOption) []byte {
	tb.Helper()
	var out bytes.Buffer
	must(tb, parquet.Write(&out, rows, options...))
	return out.Bytes()
}

func TestParquetKeepsDecimalScalesNullsAndLocalDates(t *testing.T) {
	type bar struct {
		Date   time.Time `parquet:"Date,timestamp(nanosecond)"`
		Close  int64     `parquet:"close,decimal(2:18)"`
		Return [4]byte   `parquet:"return,decimal(3:9)"`
		Volume *float64  `parquet:"volume,optional"`
		Adjust float32   `parquet:"adjusted_close"`
		Tags   []string  `parquet:"tags,list"`
	}
	midnightInIndia := time.Date(2024, time.January, 30, 18, 30, 0, 0, time.UTC)
	data := parquetOf(t, []bar{{midnightInIndia, 12345, [4]byte{0xff, 0xff, 0xff, 0xfb}, nil, 0.1, []string{"a", "b"}}},
		parquet.KeyValueMetadata("pandas", `{"columns":[{"field_name":"Date","metadata":{"timezone":"Asia/Kolkata"}}]}`))
	if got := read(t, save(t, "X.parquet", data), feeds.Options{}).rows(t); got != "X,2024-01-31,123.45,,,0.1,-0.005,,,,'+05:30" {
		t.Errorf("got %s", got)
	}
}

func TestTheStoredMarketTablesReadBack(t *testing.T) {
	at := time.Date(2024, time.February, 1, 1, 0, 0, 0, time.UTC)
	stamp := schemas.Stamp{Entity: "SPX", Date: schemas.NewDate(2024, time.January, 31), Time: &at, Zone: schemas.NewYork}
	want := schemas.Records{Options: []schemas.OptionQuote{{Stamp: stamp, Expiry: stamp.Date + 30, Type: schemas.Put, Strike: 4800, Ask: new(1.5)}}}
	got := read(t, save(t, "part.parquet", parquetOf(t, want.Options)), feeds.Options{}).accepted(t)
	if dump(t, &got.Records) != dump(t, &want) {
		t.Errorf("got\n%s", dump(t, &got.Records))
	}
}

func TestTreasuryZeroRatesPriceTheParBondsAtPar(t *testing.T) {
	rates := readText(t, "Date,3 Mo,1 Yr,5 Yr,10 Yr\n03/14/2025,4.3,4.1,3.9,4.4\n", feeds.Mapping{}).accepted(t).Rates
	today := rates[0].Date
	var pillars []market.Pillar
	for _, z := range rates {
		end := z.Tenor.From(today)
		pillars = append(pillars, market.Pillar{Date: end, Value: math.Exp(-z.Rate * today.YearsTo(end))})
	}
	curve, err := market.NewCurve(today, pillars)
	must(t, err)
	for years, coupon := range map[int]float64{1: 0.041, 5: 0.039, 10: 0.044} {
		price := curve.On(today.AddMonths(12 * years))
		for months := 6; months <= 12*years; months += 6 {
			price += coupon / 2 * curve.On(today.AddMonths(months))
		}
		if math.Abs(price-1) > 1e-12 {
			t.Errorf("the %d-year bond is worth %v", years, price)
		}
	}
}

func TestParquetIsReadAcrossRowGroups(t *testing.T) {
	rates := make([]schemas.ZeroRate, 1000)
	for i := range rates {
		rates[i] = schemas.ZeroRate{Stamp: schemas.Stamp{Date: schemas.Date(i)}, Tenor: "1Y", Rate: 0.01}
	}
	got := read(t, save(t, "rates.parquet", parquetOf(t, rates, parquet.MaxRowsPerRowGroup(300))), feeds.Options{}).accepted(t).Rates
	if len(got) != 1000 || got[999].Date != 999 || got[999].Line != 1000 {
		t.Errorf("got %d rates, the last of them %+v", len(got), got[len(got)-1])
	}
}

func TestJSONIsReadInsideACodeFence(t *testing.T) {
	text := "```json\n" + `[{"entity": "ACME", "date": "2024-03-15", "close": 41.5}]` + "\n```\n"
	if got := readText(t, text, feeds.Mapping{}).rows(t); got != "ACME,2024-03-15,41.5" {
		t.Errorf("got %s", got)
	}
}

func TestUnnamedSerialsAreDatesOnlyIfTheySkipWeekends(t *testing.T) {
	const monday = 45355 // 4 March 2024.
	trading, counted := ",close\n", ",close\n"
	for day := range 21 {
		row := fmt.Sprintf("%d,41.5\n", monday+day)
		if counted += row; day%7 < 5 {
			trading += row
		}
	}
	if got := readText(t, trading, feeds.Mapping{}).rows(t); !strings.HasPrefix(got, "X,2024-03-04,41.5") {
		t.Errorf("got %s", got)
	}
	if got := readText(t, counted, feeds.Mapping{}).source.Error; !strings.Contains(got, "no date") {
		t.Errorf("row numbers gave %q", got)
	}
}
