package feeds_test

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/schemas"
)

// reading is all that came of one file.
type reading struct {
	feeds.Chunk
	source schemas.Source
}

func read(tb testing.TB, path string, options feeds.Options) *reading {
	tb.Helper()
	r := new(reading)
	var err error
	r.source, err = feeds.Read(tb.Context(), path, options, func(chunk *feeds.Chunk) error {
		records.Append(&r.Records, &chunk.Records)
		r.Rejects = append(r.Rejects, chunk.Rejects...)
		return nil
	})
	if err != nil {
		tb.Fatal(err)
	}
	return r
}

// accepted fails the test if the file was refused.
func (r *reading) accepted(tb testing.TB) *reading {
	tb.Helper()
	if r.source.Error != "" {
		tb.Fatalf("refused: %s", r.source.Error)
	}
	return r
}

func save(tb testing.TB, name string, data []byte) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), name)
	must(tb, os.WriteFile(path, data, 0o600))
	return path
}

func readText(tb testing.TB, text string, mapping feeds.Mapping) *reading {
	tb.Helper()
	return read(tb, save(tb, "X.csv", []byte(text)), feeds.Options{Mapping: mapping})
}

func dump(tb testing.TB, set *schemas.Records) string {
	tb.Helper()
	var out strings.Builder
	w := feeds.NewWriter(&out)
	must(tb, w.Write(set))
	must(tb, w.Flush())
	return out.String()
}

// rows returns a dump's lines after its header, less their empty last cells.
func (r *reading) rows(tb testing.TB) string {
	tb.Helper()
	lines := strings.Split(strings.TrimSpace(dump(tb, &r.accepted(tb).Records)), "\n")[1:]
	for i := range lines {
		lines[i] = strings.TrimRight(lines[i], ",")
	}
	return strings.Join(lines, "\n")
}

// unplaced clears where each record was read.
func unplaced(set *schemas.Records) *schemas.Records {
	for _, table := range records.All {
		for _, stamp := range table.Stamps(set) {
			stamp.Source, stamp.Line = "", 0
		}
	}
	return set
}

func gzipped(tb testing.TB, data []byte) []byte {
	tb.Helper()
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, err := w.Write(data)
	must(tb, err)
	must(tb, w.Close())
	return out.Bytes()
}

// zipped takes names and contents in turn.
func zipped(tb testing.TB, members ...string) []byte {
	tb.Helper()
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for i := 0; i < len(members); i += 2 {
		member, err := w.Create(members[i])
		must(tb, err)
		_, err = member.Write([]byte(members[i+1]))
		must(tb, err)
	}
	must(tb, w.Close())
	return out.Bytes()
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}
