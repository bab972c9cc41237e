package compat

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/schemas"
)

var showAll = []string{"show", "--history", "--quotes", "--json"}

// eachFile visits the Parquet files of an output folder, with the name of the table of each, as in market/cds.
func eachFile(t *testing.T, out string, visit func(table string, file *parquet.File)) {
	t.Helper()
	check(t, fs.WalkDir(os.DirFS(out), ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(name, ".parquet") {
			return err
		}
		folders, depth := strings.Split(name, "/"), 1
		for slices.Contains([]string{"superseded", "market", "lineage"}, folders[depth-1]) {
			depth++
		}
		data, err := os.ReadFile(filepath.Join(out, name))
		check(t, err)
		file, err := parquet.OpenFile(strings.NewReader(string(data)), int64(len(data)))
		check(t, err)
		visit(strings.Join(folders[:depth], "/"), file)
		return nil
	}))
}

func TestEveryColumnIsKeptWithItsType(t *testing.T) {
	promised, err := filepath.Abs("testdata/columns.txt")
	check(t, err)
	fillEveryTable(t)
	var columns []string
	eachFile(t, "out", func(table string, file *parquet.File) {
		for _, path := range file.Schema().Columns() {
			leaf, _ := file.Schema().Lookup(path...)
			if !strings.HasPrefix(table, "superseded/") {
				columns = append(columns, fmt.Sprintf("%s: %s %s", table, strings.Join(path, "."), leaf.Node.Type()))
			}
		}
	})
	testenv.KeepsPromises(t, promised, columns)
}

func TestTheTablesOfFormat1OpenWholeAndTakeNewRows(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, os.CopyFS("out", os.DirFS(filepath.Join(format1, "out"))))
	stored := map[string]int{}
	eachFile(t, "out", func(table string, file *parquet.File) { stored[table] += int(file.NumRows()) })
	checkEveryRowIsRead(t, stored)
	checkShown(t)
	mustHold(t, recal(t, "price", "DB", "--tenor", "5Y"), "pinned")
	mustHold(t, recal(t, "price", "SIMULATED", "--type", "put", "--strike", "60", "--expiry", "0.5"), "european put")

	recal(t, "compact")
	checkEveryRowIsRead(t, stored)
	checkShown(t)
	check(t, os.WriteFile("new.csv", []byte("entity,date,tenor,spread_bp\nDB,2014-06-27,5Y,150\n"), 0o600))
	recal(t, "run", "new.csv")
	checkShown(t)
	mustHold(t, recal(t, "show", "DB"), "2014-06-27")
}

func mustHold(t *testing.T, text, part string) {
	t.Helper()
	if !strings.Contains(text, part) {
		t.Errorf("%q is missing from:\n%s", part, text)
	}
}

// checkEveryRowIsRead compares the rows that recal's own readers give with those in the files.
func checkEveryRowIsRead(t *testing.T, stored map[string]int) {
	t.Helper()
	tables, err := lake.Open("out")
	check(t, err)
	read := map[string]int{}
	for root, superseded := range map[string]bool{"": false, "superseded/": true} {
		results, err := tables.Results(t.Context(), lake.Query{Superseded: superseded, Residuals: true, Migrations: true})
		check(t, err)
		for _, r := range results {
			read[root+"fits"]++
			read[root+"parameters"] += len(r.Parameters)
			read[root+"default_probabilities"] += len(r.DefaultProbabilities)
			read[root+"curves"] += len(r.Curves)
			read[root+"residuals"] += len(r.Residuals)
			read[root+"migrations"] += len(r.Migrations)
		}
	}
	for _, table := range records.All {
		set, err := tables.Market(t.Context(), table.Kind(), "", schemas.NewDate(2000, 1, 1), schemas.NewDate(2030, 1, 1))
		check(t, err)
		read["market/"+string(table.Kind())] = records.Len(&set)
	}
	marks, err := tables.Marks(t.Context())
	check(t, err)
	runs, err := tables.RiskRuns(t.Context(), "book", 2000, 2030)
	check(t, err)
	read["marks"], read["risk_runs"] = len(marks), len(runs)
	for table, rows := range read {
		if rows != stored[table] || rows == 0 && !strings.HasPrefix(table, "superseded/") {
			t.Errorf("%s: %d rows were read, of %d", table, rows, stored[table])
		}
	}
}

// checkShown looks for every value that the release showed of its own tables.
func checkShown(t *testing.T) {
	t.Helper()
	then, err := os.ReadFile(filepath.Join(format1, "show.jsonl"))
	check(t, err)
	now := map[any]any{}
	for line := range strings.Lines(recal(t, showAll...)) {
		var result map[string]any
		check(t, json.Unmarshal([]byte(line), &result))
		now[result["run_id"]] = result
	}
	for line := range strings.Lines(string(then)) {
		var result map[string]any
		check(t, json.Unmarshal([]byte(line), &result))
		checkKept(t, fmt.Sprint(result["entity"], " ", result["calibration"]), result, now[result["run_id"]])
	}
}
