package feeds_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"github.com/xuri/excelize/v2"
	"pgregory.net/rapid"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/feeds/internal/layouts"
	"github.com/recal/recal/internal/testenv"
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
	path := filepath.Join(f.TempDir(), "X.csv")
	f.Fuzz(func(t *testing.T, data []byte) {
		const enoughForAnyFormat = 8 << 10
		checkAnyFile(t, path, data[:min(len(data), enoughForAnyFormat)])
	})
}

func checkAnyFile(t *testing.T, path string, data []byte) {
	must(t, os.WriteFile(path, data, 0o600))
	input := fixture{options: feeds.Options{Name: "X.csv", Date: new(schemas.Date(19_000))}}
	if r := read(t, path, input.options); r.source.Error == "" {
		input.checkAccounts(t, r)
		checkDumpReadsBack(t, r)
	}
}

func TestADamagedFileOfAnyLayoutIsRefusedOrReadSoundly(t *testing.T) {
	var fixtures []fixture
	for _, layout := range layouts.All {
		fixtures = append(fixtures, fixturesOf(t, layout.Name)...)
	}
	cells := regexp.MustCompile(`[^,;\n]+`)
	damage := rapid.SampledFrom([]string{"", "0", "-1", "1e308", "1e-320", "NaN", "5Y", "9999-12-31", "1/2/24", "=1", "\"", "\n", ",", "A"})
	path := filepath.Join(t.TempDir(), "X.csv")
	testenv.Check(t, func(rt *rapid.T) {
		data := fixtures[rapid.Uint32().Draw(rt, "fixture")%uint32(len(fixtures))].data
		for range rapid.IntRange(1, 3).Draw(rt, "cells") {
			at := rapid.SampledFrom(cells.FindAllIndex(data, -1)).Draw(rt, "cell")
			data = slices.Concat(data[:at[0]], []byte(damage.Draw(rt, "damage")), data[at[1]:])
		}
		if checkAnyFile(t, path, data); t.Failed() {
			t.Fatalf("with the file\n%s", data)
		}
	})
}
