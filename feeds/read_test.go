package feeds_test

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/schemas"
)

func TestFilesAreReadAsPeopleSaveThem(t *testing.T) {
	const want = "A,2024-01-31,1234.5\nA,2024-02-01,1240"
	for name, text := range map[string]string{
		"a sep= line":             "sep=|\nentity|date|close\nA|2024-01-31|1234.5\nA|2024-02-01|1240",
		"spaces":                  "entity  date  close\nA  2024-01-31  1234.5\nA  2024-02-01   1240\n",
		"decimal commas":          "entity;date;close\nA;31.01.2024;1.234,50 €\nA;01.02.2024;1.240\n",
		"groups before a doubt":   "entity\tdate\tclose\nA\t2024-01-31\t1,234.5\nA\t2024-02-01\t1,240\n",
		"titles, gaps and footer": "Prices\nRun on,2024-02-02\n\nentity,date,close\nA,2024-01-31,1234.5\n,,\nA,2024-02-01,1240\nTotal,,2474.5\n",
		"a repeated header":       "entity,date,close\nA,2024-01-31,1234.5\nentity,date,close\nA,2024-02-01,1240\n",
		"another header below":    "entity,date,close,open\nA,2024-01-31,1234.5,1\nentity,date,open,close\nA,2024-02-01,1,1240\n",
		"a pandas index":          ",Ticker,CLOSE (USD)\n2024-01-31,A,1234.5\n2024-02-01,A,1240\n",
		"R's row numbers":         "\"entity\",\"date\",\"close\"\n\"1\",\"A\",2024-01-31,1234.5\n\"2\",\"A\",2024-02-01,1240\n",
		"formula wrappers":        "entity,date,close\n=\"A\", \"2024-01-31\" ,1234.5\nA,2024-02-01,1240,\n",
		"a note over two lines":   "entity,date,close,note\nA,2024-01-31,1234.5,\"one,\n\"\"two\"\"\"\nA,2024-02-01,1240,\n",
		"a stray quote":           "entity,date,close\nA,2024-01-30,\"9\nA,2024-01-31,1234.5\nA,2024-02-01,1240\n",
		"serial dates":            "entity,date,close\nA,45322,1234.5\nA,45323,1240\n",
		"transposed":              "date,2024-01-31,2024-02-01\nentity,A,A\nclose,1234.5,1240\n",
		"labels on the right":     "2024-01-31,2024-02-01,date\nA,A,entity\n1234.5,1240,close\n",
		"a French spreadsheet":    "Date;Ticker;Cl\xf4ture\r\n31/01/2024;A;1\xa0234,50\r\n01/02/2024;A;1\xa0240,00\r\n",
		"a JSON list":             `[{"entity":"A","date":"2024-01-31","close":1234.5},{"entity":"A","date":"2024-02-01","close":1.24e3}]`,
		"a JSON envelope":         `{"ticker":"A","close":7,"bars":[{"date":"2024-01-31","close":1234.5},{"date":"2024-02-01","close":1240},{"date":"2024-02-02"}]}`,
		"pandas JSON by column":   `{"entity":{"0":"A","1":"A"},"date":{"0":1706659200000,"1":1706745600000},"close":{"0":1234.5,"1":1240}}`,
		"pandas JSON split":       `{"columns":["entity","date","close"],"data":[["A","2024-01-31",1234.5],["A","2024-02-01",1240]]}`,
	} {
		t.Run(name, func(t *testing.T) {
			if got := readText(t, text, feeds.Mapping{}).rows(t); got != want {
				t.Errorf("got\n%s", got)
			}
		})
	}
}

func TestADoubtIsRefusedUntilItsSettingIsGiven(t *testing.T) {
	for _, c := range []struct {
		text, setting string
		mapping       feeds.Mapping
		want          string
	}{
		{"date,close\n01/02/2024,5\n", "date_order", feeds.Mapping{DateOrder: "dmy"}, "X,2024-02-01,5"},
		{"date,close\n20-01-15,5\n", "date_order", feeds.Mapping{DateOrder: "ymd"}, "X,2020-01-15,5"},
		{"date,close\n13/02/2024,5\n02/14/2024,6\n", "date_order", feeds.Mapping{DateOrder: "mdy"}, "X,2024-02-14,6"},
		{"date;close\n2024-02-01;1,234\n", "decimal_mark", feeds.Mapping{DecimalMark: ","}, "X,2024-02-01,1.234"},
		{"close\n5\n", "as_of", feeds.Mapping{AsOf: "2024-02-01"}, "X,2024-02-01,5"},
		{"when,close\n2024-02-01,5\n", "columns.date", feeds.Mapping{Columns: map[string]string{"date": "when"}}, "X,2024-02-01,5"},
		{"date,close,close\n2024-02-01,5,6\n", "columns.close", feeds.Mapping{Columns: map[string]string{"close": "3"}}, "X,2024-02-01,6"},
		{"date,tenor,spread\n2024-02-01,5Y,1.13\n", "scale.spread_bp", feeds.Mapping{Scale: map[string]float64{"spread_bp": 100}}, "X,2024-02-01,5Y,113,,,par"},
		{"date,tenor,zero\n2024-02-01,5Y,0.6\n", "scale.zero_rate", feeds.Mapping{Scale: map[string]float64{"zero_rate": 0.01}}, "2024-02-01,5Y,0.006"},
		{"date,tenor,zero_rate\n2024-02-01,5Y,0.6\n", "scale.zero_rate", feeds.Mapping{Scale: map[string]float64{"zero_rate": 1}}, "2024-02-01,5Y,0.6"},
		{"date,LT debt\n2024-02-01,57.4\n", "scale.long_term_debt", feeds.Mapping{Scale: map[string]float64{"long_term_debt": 1e6}}, "X,2024-02-01,,,,57400000"},
		{"entity,date,close\n\xc3\xe0\xe7,2024-02-01,5\n", "encoding", feeds.Mapping{Encoding: "windows-1251"}, "Газ,2024-02-01,5"},
		{"date,term left,cds\n2024-02-01,1Y,90\n", "columns.tenor", feeds.Mapping{Columns: map[string]string{"tenor": "term left"}}, "X,2024-02-01,1Y,90,,,par"},
		{"date,JPM\n2024-02-01,41.3\n", "kind", feeds.Mapping{Kind: schemas.KindEquity}, "JPM,2024-02-01,41.3"},
		{"date,tenor,JPM\n2024-02-01,1Y,21\n", "kind", feeds.Mapping{Kind: schemas.KindCDS}, "JPM,2024-02-01,1Y,21,,,par"},
		{"2024-02-01,5\n", "columns", feeds.Mapping{NoHeader: true, Columns: map[string]string{"date": "1", "close": "2"}}, "X,2024-02-01,5"},
	} {
		t.Run(c.setting, func(t *testing.T) {
			if refusal := readText(t, c.text, feeds.Mapping{}).source.Error; !strings.Contains(refusal, c.setting) {
				t.Errorf("without the setting, the refusal is %q", refusal)
			}
			if got := readText(t, c.text, c.mapping).rows(t); got != c.want {
				t.Errorf("with it, got %s", got)
			}
		})
	}
}

func TestAVendorWhoseStrikesAreInThousandthsMayGiveOnlySymbols(t *testing.T) {
	text := "date,ms_of_day,option_symbol,bid,ask\n20240201,36000000,SPY240315C00500000,4.1,4.2\n"
	if got := readText(t, text, feeds.Mapping{}).accepted(t).Options[0].Strike; got != 500 {
		t.Errorf("the strike is %g", got)
	}
}

func TestTheLastRowOfALongColumnSettlesItsFirst(t *testing.T) {
	text := "date;close\n" + strings.Repeat("01/02/2024;1,234\n", 10_000) + "13/02/2024;1,5\n"
	bar := readText(t, text, feeds.Mapping{}).accepted(t).Equity[0]
	if bar.Date != schemas.NewDate(2024, time.February, 1) || *bar.Close != 1.234 {
		t.Errorf("got %v and %v", bar.Date, *bar.Close)
	}
}

func TestUnreadableFilesAreRefusedWithTheirCause(t *testing.T) {
	packed := gzipped(t, []byte("date,close\n"+strings.Repeat("2024-02-01,5\n", 100_000)))
	for cause, data := range map[string]string{
		"empty":                             " \n",
		"header but no data":                "date,close\n",
		"no row is usable; line 2":          "date,close\n2024-02-01,-5\n",
		"lacks a bid and an ask":            "date,expiry,type,strike,bid\n2024-02-01,2024-03-01,C,5,1\n",
		"several columns of dates":          "F US Equity,,,,\nDate,PX_LAST,,Date,BS_LT_BORROW\n2024-02-01,5,,2023-12-31,880\n2024-02-02,6,,2024-03-31,890\n",
		"rates of up to 0.12 state no unit": "date,close,shares outstanding,long term debt,rf\n2021-02-01,50,40000000,900000000,0.12\n",
		"no layout fits":                    "0,\"\n\"\n",
		"HTML":                              "<!DOCTYPE html><title>404</title>",
		"binary":                            "\x7fELF\x02\x01\x01\x00\x00\x00\x00\x00",
		".xlsx":                             "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1",
		"Parquet file cannot be read":       "PAR1 and no more",
		"cut short":                         string(packed[:len(packed)-20]),
	} {
		if got := readText(t, data, feeds.Mapping{}).source.Error; !strings.Contains(got, cause) {
			t.Errorf("got %q, want %q in it", got, cause)
		}
	}
	if r := read(t, filepath.Join(t.TempDir(), "absent.csv"), feeds.Options{}); r.source.Error == "" {
		t.Error("an absent file is not refused")
	}
}

func TestAsOfAndEntityFillGapsButNeverOverrideDates(t *testing.T) {
	at := time.Date(2024, time.March, 1, 15, 0, 0, 0, time.UTC)
	options := feeds.Options{Time: &at, Mapping: feeds.Mapping{Entity: "NEW", Timezone: schemas.NewYork}}
	for text, want := range map[string]string{
		"close\n5\n":                            "NEW,2024-03-01T10:00:00-05:00,5,,,,,,,,America/New_York",
		"entity,date,close\nOLD,2024-02-01,5\n": "NEW,2024-02-01,5,,,,,,,,America/New_York",
		"date,close\n2024-02-02T01:00:00Z,5\n":  "NEW,2024-02-01T20:00:00-05:00,5,,,,,,,,America/New_York",
	} {
		if got := read(t, save(t, "X.csv", []byte(text)), options).rows(t); got != want {
			t.Errorf("%q gives %s", text, got)
		}
	}
	two := read(t, save(t, "X.csv", []byte("entity,close\nA,5\nB,6\n")), options)
	if !strings.Contains(two.source.Error, "several entities") {
		t.Errorf("two entities were given one name: %+v", two.source)
	}
}

func TestJoinedChainsKeepTheirOwnTitles(t *testing.T) {
	var text string
	for day := 15; day <= 16; day++ {
		text += fmt.Sprintf("SPX (S&P 500 INDEX),27%d,0\nOct %[1]d 2018 @ 20:00 ET\nCalls,Bid,Ask,Puts,Bid,Ask\n", day) +
			"SPX181116C02700000,1,2,SPX181116P02700000,3,4\n"
	}
	quotes := readText(t, text, feeds.Mapping{}).accepted(t).Options
	if len(quotes) != 4 || quotes[3].Date != quotes[0].Date+1 || *quotes[3].Spot != 2716 {
		t.Errorf("got %+v", quotes)
	}
}

func TestAnArchiveReadsEachMemberAndSaysWhatItLeftOut(t *testing.T) {
	data := zipped(t, "a/F.csv", "date,close\n2024-02-01,5\n", "gm.us.txt", "date,close\n2024-02-01,6\n", "README", "Read me first.")
	r := read(t, save(t, "all.zip", data), feeds.Options{})
	if got := r.rows(t); got != "F,2024-02-01,5\nGM,2024-02-01,6" {
		t.Errorf("got %s", got)
	}
	if !slices.ContainsFunc(r.source.Assumptions, func(text string) bool { return strings.HasPrefix(text, "left out: README") }) {
		t.Errorf("got %q", r.source.Assumptions)
	}
}

func TestChunksAreBoundedAndReadingStopsWhenAsked(t *testing.T) {
	path := save(t, "X.csv", []byte("date,close\n"+strings.Repeat("2024-02-01,5\n", 50_000)))
	full := errors.New("the receiver is full")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	for want, stop := range map[error]func() error{full: func() error { return full }, context.Canceled: func() error { cancel(); return nil }} {
		seen, within := 0, ctx
		if errors.Is(want, full) {
			within = t.Context()
		}
		_, err := feeds.Read(within, path, feeds.Options{}, func(chunk *feeds.Chunk) error {
			seen += len(chunk.Equity)
			return stop()
		})
		if !errors.Is(err, want) || seen == 0 || seen > 10_000 {
			t.Errorf("got %v after %d records, want %v", err, seen, want)
		}
	}
}

func TestAMappingsFaultsAreNamedByKey(t *testing.T) {
	for key, mapping := range map[string]feeds.Mapping{
		"layout": {Layout: "cboe"}, "kind": {Layout: "native_cds", Kind: schemas.KindEquity}, "header_row": {HeaderRow: -1},
		"scale.close": {Scale: map[string]float64{"close": 0}}, "as_of": {AsOf: "01/02/2024"}, "tenor": {Tenor: "5"},
		"type": {Type: "straddle"}, "recovery": {Recovery: new(40.0)}, "timezone": {Timezone: "Mars"}, "date_order": {DateOrder: "us"},
		"separator": {Separator: ";;"}, "encoding": {Encoding: "klingon"}, "sheets": {Values: "close", Sheets: map[string]string{"close": "A"}},
	} {
		if err := mapping.Validate(); err == nil || !strings.HasPrefix(err.Error(), key+": ") {
			t.Errorf("%s: got %v", key, err)
		}
	}
	misspelt := readText(t, "date,close\n2024-02-01,5\n", feeds.Mapping{Scale: map[string]float64{"clsoe": 2}})
	if !strings.Contains(misspelt.source.Error, "clsoe") {
		t.Errorf("a misspelt field is ignored: %+v", misspelt.source)
	}
}

func TestJSONInAWindowsCodePageKeepsItsNames(t *testing.T) {
	if got := readText(t, "[{\"entity\":\"Nestl\xe9\",\"date\":\"2024-02-01\",\"close\":5}]", feeds.Mapping{}).rows(t); got != "Nestlé,2024-02-01,5" {
		t.Errorf("got %s", got)
	}
}

func TestSpreadsAreNotTakenForSharePrices(t *testing.T) {
	for name, text := range map[string]string{
		"data.csv":       "Date,ACME,ZED\n2024-03-01,41.3,72.5\n2024-03-04,41.8,72.1\n",
		"last_price.csv": "Date,ACME,ZED\n2024-03-01,41.312,72.503\n2024-03-04,41.807,72.111\n",
		"single.csv":     "Date,ACME,ZED\n2024-03-01,41.3120002746582,52.25299835205078\n2024-03-04,41.80099868774414,52.104000091552734\n",
	} {
		if got := read(t, save(t, name, []byte(text)), feeds.Options{}).source.Error; !strings.Contains(got, "set kind") {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

func TestARowOfDataIsNeverTakenForTheHeader(t *testing.T) {
	text := "Date,Name,Level\n2024-03-14,ACME,21.5\n2024-03-15,ACME,61.5\n2024-03-18,ACME,62.5\n"
	if r := read(t, save(t, "cds.csv", []byte(text)), feeds.Options{}); r.source.Error == "" {
		t.Errorf("got %s", r.rows(t))
	}
}

func TestDailyBarsMovedToAnotherZoneNeedTheExchanges(t *testing.T) {
	text := "Date,Close,Adj Close\n"
	for _, day := range []int{3, 4, 5, 6, 7, 10, 11} {
		text += fmt.Sprintf("2024-03-%02d 18:30:00+00:00,5,4\n", day)
	}
	if got := readText(t, text, feeds.Mapping{}).source.Error; !strings.Contains(got, "set timezone") {
		t.Errorf("got %q", got)
	}
	if got := readText(t, text, feeds.Mapping{Timezone: "Asia/Kolkata"}).accepted(t).Equity[0].Date; got.String() != "2024-03-04" {
		t.Errorf("the first bar is of %s", got)
	}
}
