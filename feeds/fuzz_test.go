package feeds_test

import (
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/feeds/internal/layouts"
	"github.com/recal/recal/schemas"
)

// FuzzRead starts from every layout's fixtures and every format. Whatever is not refused must be counted rightly and
// survive a dump.
func FuzzRead(f *testing.F) {
	for _, layout := range layouts.All {
		for _, fixture := range fixturesOf(f, layout.Name) {
			f.Add(fixture.data)
		}
	}
	const text = "date,close\n2024-02-01,5\n"
	f.Add(gzipped(f, []byte(text)))
	f.Add(zipped(f, "F.csv", text))
	f.Add([]byte(`{"ticker":"A","bars":[{"date":"2024-01-31","close":1.5}]}`))
	f.Add(parquetOf(f, []schemas.ZeroRate{{Tenor: "1Y", Rate: 0.01}}))
	f.Add(workbook(f, func(book *excelize.File) {
		must(f, book.SetSheetCol("Sheet1", "A1", &[]any{"date", 45322}))
		must(f, book.SetSheetCol("Sheet1", "B1", &[]any{"close", 5}))
	}))
	f.Fuzz(func(t *testing.T, data []byte) {
		input := fixture{options: feeds.Options{Name: "X.csv", Date: new(schemas.Date(19_000))}}
		if r := read(t, save(t, "X.csv", data), input.options); r.source.Error == "" {
			input.checkAccounts(t, r)
			checkDumpReadsBack(t, r)
		}
	})
}
