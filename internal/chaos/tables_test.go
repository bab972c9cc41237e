//go:build unix

package chaos

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/parquet-go/parquet-go"
)

// row has the text of each column that is not NULL.
type row map[string]string

// keys has the key columns of each table that the scenarios fill.
var keys = map[string][]string{
	"fits":                  {"entity", "calibration", "as_of"},
	"parameters":            {"entity", "calibration", "as_of", "name"},
	"default_probabilities": {"entity", "calibration", "as_of", "measure", "horizon_years"},
	"residuals":             {"entity", "calibration", "as_of", "quote_id"},
	"curves":                {"entity", "calibration", "as_of", "kind", "years"},
	"rejects":               {"source", "line", "run_id"},
	"market/cds":            {"entity", "date", "time", "tenor"},
}

// glob reads files as any other tool would: with no lock, and without finishing an interrupted write.
func glob(files fs.FS, folder string, visit func(name string, file *parquet.File) error) error {
	return fs.WalkDir(files, folder, func(name string, _ fs.DirEntry, err error) error {
		if errors.Is(err, fs.ErrNotExist) || err == nil && !strings.HasSuffix(name, ".parquet") {
			return nil
		}
		data, err := fs.ReadFile(files, name)
		if err != nil {
			return err
		}
		file, err := parquet.OpenFile(bytes.NewReader(data), int64(len(data)))
		if err == nil {
			err = visit(name, file)
		}
		if err != nil {
			return fmt.Errorf("%s is not whole: %w", name, err)
		}
		return nil
	})
}

func (s *site) count(table string) (rows int) {
	s.t.Helper()
	if err := glob(s.files(), table, func(_ string, file *parquet.File) error { rows += int(file.NumRows()); return nil }); err != nil {
		s.t.Fatal(err)
	}
	return rows
}

func rowsOf(file *parquet.File) (rows []row, err error) {
	reader, columns, buffer := parquet.NewReader(file), file.Schema().Columns(), make([]parquet.Row, 64)
	defer reader.Close()
	for err == nil {
		var n int
		n, err = reader.ReadRows(buffer)
		for _, values := range buffer[:n] {
			r := row{}
			for _, value := range values {
				if column := columns[value.Column()][0]; value.Kind() == parquet.Double {
					r[column] += fmt.Sprint(value.Double()) // String would round it.
				} else if !value.IsNull() {
					r[column] += value.String()
				}
			}
			rows = append(rows, r)
		}
	}
	if errors.Is(err, io.EOF) {
		return rows, nil
	}
	return nil, err
}

var tableName = regexp.MustCompile(`^(superseded/)?(market/)?[^/]+`)

// readTables fails if a file is not whole, or if a table has a key twice.
func readTables(files fs.FS) (map[string][]row, error) {
	tables := map[string][]row{}
	err := glob(files, ".", func(name string, file *parquet.File) error {
		rows, err := rowsOf(file)
		table := tableName.FindString(name)
		tables[table] = append(tables[table], rows...)
		return err
	})
	for table, columns := range keys {
		seen := map[string]bool{}
		for _, r := range tables[table] {
			key := r.text(columns)
			if seen[key] {
				return nil, fmt.Errorf("%s has two rows of %s", table, key)
			}
			seen[key] = true
		}
	}
	return tables, err
}

func (r row) text(columns []string) (text string) {
	for _, column := range columns {
		text += column + "=" + r[column] + " "
	}
	return text
}

// keepReading reads the site's own folder again and again until the test ends.
func (s *site) keepReading() {
	var reading sync.WaitGroup
	files := s.files()
	reading.Go(func() {
		for {
			began := time.Now()
			if _, err := readTables(files); err != nil {
				s.t.Errorf("a reader beside recal: %v", err)
				return
			}
			select {
			case <-s.t.Context().Done():
				return
			case <-time.After(min(100*time.Millisecond+40*time.Since(began), 5*time.Second)):
			}
		}
	})
	s.t.Cleanup(reading.Wait)
}

// tables returns the rows that must not depend on what happened along the way.
func (s *site) tables() map[string][]row {
	s.t.Helper()
	tables, err := readTables(s.files())
	if err != nil {
		s.t.Fatal(err)
	}
	delete(tables, "lineage")
	for _, rows := range tables {
		for _, r := range rows {
			delete(r, "fit_seconds")
			r["source"] = strings.TrimPrefix(r["source"], s.dir)
		}
	}
	return tables
}

// timeless are the columns that are compared for a push, since all others follow from when it arrived.
var timeless = []string{"entity", "calibration", "status", "name", "tenor", "spread_bp", "horizon_years", "source"}

func wantSameTables(t *testing.T, got, want map[string][]row) {
	t.Helper()
	for table := range keys {
		if len(want[table]) == 0 {
			t.Errorf("the undisturbed run has no %s", table)
		}
	}
	if diff := cmp.Diff(lines(want), lines(got)); diff != "" {
		t.Errorf("the tables differ (-undisturbed +disturbed):\n%s", diff)
	}
}

func lines(tables map[string][]row) (all []string) {
	for table, rows := range tables {
		for _, r := range rows {
			columns := slices.Sorted(maps.Keys(r))
			if strings.HasPrefix(r["entity"], pushedPrefix) {
				columns = timeless
			}
			all = append(all, table+": "+r.text(columns))
		}
	}
	slices.Sort(all)
	return all
}
