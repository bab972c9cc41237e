package feeds_test

import (
	"bytes"
	"encoding/csv"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/xuri/excelize/v2"
	"go.yaml.in/yaml/v4"
	"golang.org/x/text/encoding/unicode"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/feeds/internal/layouts"
	"github.com/recal/recal/internal/records"
)

var update = flag.Bool("update", false, "write the fixtures' .want files, to be checked by eye")

// fixture is a file in testdata/<layout>. Beside it lie <file>.want, which says what it must read as, and
// <file>.yaml if it needs a mapping.
type fixture struct {
	layout, path string
	data         []byte
	options      feeds.Options
}

func fixturesOf(tb testing.TB, layout string) []fixture {
	tb.Helper()
	paths, err := filepath.Glob(filepath.Join("testdata", layout, "*"))
	must(tb, err)
	var fixtures []fixture
	for _, path := range paths {
		if extension := filepath.Ext(path); extension == ".want" || extension == ".yaml" {
			continue
		}
		f := fixture{layout: layout, path: path, options: feeds.Options{Name: filepath.ToSlash(path)}}
		f.data, err = os.ReadFile(path)
		must(tb, err)
		if mapping, err := os.ReadFile(path + ".yaml"); err == nil {
			must(tb, yaml.Load(mapping, &f.options.Mapping, yaml.WithKnownFields()))
		}
		fixtures = append(fixtures, f)
	}
	return fixtures
}

func TestEveryLayoutKeepsTheContract(t *testing.T) {
	for _, layout := range layouts.All {
		t.Run(layout.Name, func(t *testing.T) {
			fixtures := fixturesOf(t, layout.Name)
			if len(fixtures) == 0 {
				t.Fatalf("there is no fixture in testdata/%s", layout.Name)
			}
			for _, f := range fixtures {
				t.Run(filepath.Base(f.path), func(t *testing.T) {
					t.Parallel()
					r := read(t, f.path, f.options).accepted(t)
					if r.source.Layout != layout.Name || r.source.Kind != layout.Kind {
						t.Fatalf("read as %s of kind %s", r.source.Layout, r.source.Kind)
					}
					f.checkWanted(t, r)
					f.checkAccounts(t, r)
					f.checkResaves(t, dump(t, &r.Records))
					checkDumpReadsBack(t, r)
				})
			}
		})
	}
}

func (f *fixture) checkWanted(t *testing.T, r *reading) {
	got := dump(t, &r.Records) + "\n"
	for _, reject := range r.Rejects {
		got += fmt.Sprintf("rejected: line %d: %s: %s\n", *reject.Line, reject.Reason, reject.Detail)
	}
	for _, assumption := range r.source.Assumptions {
		got += "assumed: " + assumption + "\n"
	}
	got = strings.TrimSpace(got) + "\n"
	if *update {
		must(t, os.WriteFile(f.path+".want", []byte(got), 0o600))
	}
	want, err := os.ReadFile(f.path + ".want")
	must(t, err)
	if diff := cmp.Diff(string(want), got); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
}

func (f *fixture) checkAccounts(t *testing.T, r *reading) {
	rejected := 0
	for _, count := range r.source.Rejected {
		rejected += count
	}
	if r.source.Records != records.Len(&r.Records) || rejected != len(r.Rejects) {
		t.Errorf("the source %+v miscounts %d records and %d rejects", r.source, records.Len(&r.Records), len(r.Rejects))
	}
	for _, table := range records.All {
		for _, stamp := range table.Stamps(&r.Records) {
			known := stamp.Entity == "" || slices.Contains(r.source.Entities, stamp.Entity)
			if stamp.Source != f.options.Name || stamp.Line < 1 || !known || stamp.Date < *r.source.FirstDate || stamp.Date > *r.source.LastDate {
				t.Errorf("the stamp %+v does not fit the source %+v", stamp, r.source)
			}
		}
	}
}

func checkDumpReadsBack(t *testing.T, r *reading) {
	again := readText(t, dump(t, &r.Records), feeds.Mapping{}).accepted(t)
	if want, got := unplaced(&r.Records), unplaced(&again.Records); !reflect.DeepEqual(want, got) {
		t.Errorf("the dump reads back differently:\n%s", cmp.Diff(want, got))
	}
}

// checkResaves requires the same records however the file is saved again, and when its layout is named.
func (f *fixture) checkResaves(t *testing.T, want string) {
	for how, data := range f.resaves(t) {
		options := f.options
		if how == "with its layout named" {
			options.Mapping.Layout = f.layout
		}
		r := read(t, save(t, "resaved", data), options)
		if diff := cmp.Diff(want, dump(t, &r.Records)); diff != "" || r.source.Error != "" {
			t.Errorf("%s: %s\n%s", how, r.source.Error, diff)
		}
	}
}

func (f *fixture) resaves(t *testing.T) map[string][]byte {
	resaves := map[string][]byte{
		"with its layout named": f.data,
		"in gzip":               gzipped(t, f.data),
		"in zip":                zipped(t, filepath.Base(f.path), string(f.data)),
	}
	if extension := filepath.Ext(f.path); extension == ".xlsx" || extension == ".parquet" {
		return resaves
	}
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(f.data)
	must(t, err)
	resaves["in UTF-16"] = utf16
	resaves["with a byte-order mark and CRLF"] = append([]byte("\ufeff"), bytes.ReplaceAll(f.data, []byte("\n"), []byte("\r\n"))...)
	resaves["with CR"] = bytes.ReplaceAll(f.data, []byte("\n"), []byte("\r"))
	if strings.Contains(filepath.Ext(f.path), "json") || bytes.ContainsAny(f.data, ";|") {
		return resaves
	}
	reader := csv.NewReader(bytes.NewReader(f.data))
	reader.FieldsPerRecord, reader.TrimLeadingSpace = -1, true
	grid, err := reader.ReadAll()
	must(t, err)
	resaves["with semicolons"], resaves["with tabs"] = separated(t, grid, ';'), separated(t, grid, '\t')
	if !f.options.Mapping.NoHeader && !isRagged(grid) {
		resaves["as a workbook of text"] = workbook(t, func(book *excelize.File) {
			for i := range grid {
				must(t, book.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &grid[i]))
			}
		})
	}
	return resaves
}

// isRagged reports whether the last row is longer than the one above, which only text can show.
func isRagged(grid [][]string) bool { return len(grid[len(grid)-1]) > len(grid[max(0, len(grid)-2)]) }

func separated(t *testing.T, grid [][]string, separator rune) []byte {
	var out bytes.Buffer
	w := csv.NewWriter(&out)
	w.Comma = separator
	must(t, w.WriteAll(grid))
	return out.Bytes()
}

func workbook(tb testing.TB, fill func(*excelize.File)) []byte {
	tb.Helper()
	book := excelize.NewFile()
	defer book.Close()
	fill(book)
	data, err := book.WriteToBuffer()
	must(tb, err)
	return data.Bytes()
}
