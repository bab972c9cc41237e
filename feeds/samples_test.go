package feeds_test

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"go.yaml.in/yaml/v4"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/internal/testenv"
)

// pin is what testdata/samples.yaml says of one vendor file.
type pin struct {
	// Refusal is part of the message that the file gets with no flags. If it has an AsOf, it then reads with that.
	Refusal string `yaml:"refusal"`
	AsOf    string `yaml:"as_of"`
	// Read is the layout, the first entity and the number of them, the first and last dates, the records and the rejects.
	Read string `yaml:"read"`
	// First is the first record of the dump.
	First string `yaml:"first"`
}

func TestEveryVendorSampleIsPinnedOrRefusedForAStatedReason(t *testing.T) {
	samples := testenv.Sample(t, "data")
	text, err := os.ReadFile(filepath.Join("testdata", "samples.yaml"))
	must(t, err)
	var pins map[string]pin
	must(t, yaml.Load(text, &pins, yaml.WithKnownFields()))
	must(t, fs.WalkDir(os.DirFS(samples), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || filepath.Ext(name) == ".md" {
			return err
		}
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			want, pinned := pins[name]
			if !pinned {
				t.Fatal("the file is not in testdata/samples.yaml")
			}
			want.check(t, filepath.Join(samples, name))
		})
		return nil
	}))
}

func (want *pin) check(t *testing.T, path string) {
	if want.Refusal != "" {
		if got := read(t, path, feeds.Options{}).source.Error; !strings.Contains(got, want.Refusal) {
			t.Errorf("got the refusal %q, want %q in it", got, want.Refusal)
		}
		if want.AsOf == "" {
			return
		}
	}
	var r reading
	var rejects int
	var err error
	r.source, err = feeds.Read(t.Context(), path, feeds.Options{Mapping: feeds.Mapping{AsOf: want.AsOf}}, func(chunk *feeds.Chunk) error {
		if rejects += len(chunk.Rejects); records.Len(&r.Records) == 0 {
			r.Records = chunk.Records
		}
		return nil
	})
	must(t, err)
	s := &r.accepted(t).source
	entity := strings.Join(s.Entities[:min(1, len(s.Entities))], "")
	if got := fmt.Sprintf("%s %s/%d %s %s %d %d", s.Layout, entity, len(s.Entities), s.FirstDate, s.LastDate, s.Records, rejects); got != want.Read {
		t.Errorf("got %q, want %q", got, want.Read)
	}
	if got, _, _ := strings.Cut(r.rows(t), "\n"); !strings.HasPrefix(got, want.First) || want.First == "" {
		t.Errorf("the first record is %s, want %s", got, want.First)
	}
}

func TestAPeersSurfaceReadsWithNoFlags(t *testing.T) {
	r := read(t, testenv.Sample(t, "peers/spx-2018-10-15.csv"), feeds.Options{}).accepted(t)
	if first := r.VolSurface[0]; len(r.VolSurface) != 3730 || first.Entity != "SPX" || first.Date.String() != "2018-10-15" {
		t.Errorf("got %d points, the first of them %+v", len(r.VolSurface), first)
	}
}

func TestTheResearchWorkbookReadsAsItsNativeFiles(t *testing.T) {
	t.Parallel()
	got := read(t, testenv.Sample(t, "data/fundamentals/us_financials_equity_cds_balance_2002-2019.xlsx"), feeds.Options{})
	want := new(reading)
	for _, native := range []string{"equity.csv", "balance_sheets.csv", "cds.csv", "rates.csv"} {
		records.Append(&want.Records, &read(t, testenv.Sample(t, "data/us-financials/"+native), feeds.Options{}).accepted(t).Records)
	}
	if diff := cmp.Diff(sortedRows(t, want), sortedRows(t, got)); diff != "" {
		t.Error(diff[:min(len(diff), 1000)])
	}
}

func sortedRows(t *testing.T, r *reading) string {
	for _, table := range records.All {
		table.Sort(&r.Records)
	}
	return r.rows(t)
}
