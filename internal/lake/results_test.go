package lake

import (
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
	"pgregory.net/rapid"

	"github.com/recal/recal/internal/lake/laketest"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/schemas"
)

func TestReadingCreatesNothing(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "out")
	l, err := Open(dir)
	must(t, err)
	wantEqual(t, "results", everything(t, l), []schemas.Result{})
	wantEqual(t, "records", market(t, l, schemas.KindCDS), schemas.Records{})
	if _, err := os.Stat(dir); !os.IsNotExist(err) {
		t.Errorf("the folder exists: %v", err)
	}
}

func TestOpenRefusesAFile(t *testing.T) {
	_, err := Open("lake.go")
	wantError(t, err, "lake.go is a file")
}

func TestResultsReadBackAsWritten(t *testing.T) {
	l, err := Open(t.TempDir())
	must(t, err)
	results := []schemas.Result{
		laketest.Failed("merton-equity", "A", 0, 0), laketest.Heston("B", 0, 0, 700, 900), laketest.Merton("C", -20000, 0),
	}
	results[1].Curve, results[1].PriorRunID, results[1].Seed = "SNRFOR/USD", new(""), math.MinInt64
	results[1].Residuals[1].Tenor = new(schemas.Tenor("5Y"))
	wantEqual(t, "dispositions", write(t, l, results...), []Disposition{Added, Added, Added})
	wantEqual(t, "results", everything(t, l), results)
}

func TestARepeatRewritesNothing(t *testing.T) {
	dir := newMemory()
	first := laketest.Merton("A", 0, 0)
	write(t, smallLake(dir), first)
	before := files(t, dir, "")

	sameInputs, sameRun := laketest.Merton("A", 0, 1), laketest.Merton("A", 0, 2)
	sameInputs.InputsHash, sameRun.RunID = first.InputsHash, first.RunID
	for want, repeats := range map[Disposition][]schemas.Result{Unchanged: {first, sameRun}, Outrun: {sameInputs}} {
		for _, repeat := range repeats {
			wantEqual(t, "dispositions", write(t, smallLake(dir), repeat), []Disposition{want})
		}
	}
	wantEqual(t, "files", files(t, dir, ""), before)

	sameInputs.Settings = `{"window":60}`
	wantEqual(t, "with other settings", write(t, smallLake(dir), sameInputs), []Disposition{Replaced})
}

func TestAnOfficialRepeatGivesTheRowItsFlagForGood(t *testing.T) {
	dir := newMemory()
	l, plain := smallLake(dir), laketest.Merton("A", 0, 0)
	official := plain
	official.Flags = []schemas.Flag{schemas.FlagOfficial}
	write(t, l, plain)
	wantEqual(t, "first", write(t, l, official, plain), []Disposition{Replaced, Outrun})
	wantEqual(t, "again", write(t, l, plain, official), []Disposition{Outrun, Unchanged})
	wantEqual(t, "results", everything(t, l), []schemas.Result{official})
	wantTables(t, dir, supersededFolder)
}

func TestUnknownInputsAreNotTheSameInputs(t *testing.T) {
	a, b := laketest.Failed("c", "A", 0, 0), laketest.Failed("c", "A", 0, 1)
	a.InputsHash, b.InputsHash = "", ""
	wantEqual(t, "dispositions", write(t, smallLake(newMemory()), a, b), []Disposition{Added, Replaced})
}

func TestTheLastOfOneKeyStandsAndRepeatingTheCallAddsNothing(t *testing.T) {
	dir := newMemory()
	l := smallLake(dir)
	old, mended := laketest.Merton("A", 0, 0), laketest.Merton("A", 0, 1)
	wantEqual(t, "dispositions", write(t, l, old, old, mended), []Disposition{Added, Unchanged, Replaced})
	wantEqual(t, "repeated", write(t, l, old, old, mended), []Disposition{Outrun, Outrun, Unchanged})
	wantTables(t, dir, ".", mended)
	wantTables(t, dir, "superseded", old)
}

// Two writers take turns at random with new keys, repeats, corrections and corrections undone.
func TestTablesHoldTheLastRunOfEachKeyAndSupersededTheRest(t *testing.T) {
	testenv.Check(t, func(rt *rapid.T) {
		dir := newMemory()
		lakes := []*Lake{smallLake(dir), smallLake(dir)}
		current, superseded := map[digest]schemas.Result{}, map[string]schemas.Result{}
		for range rapid.IntRange(1, 4).Draw(rt, "calls") {
			batch := rapid.SliceOfNDistinct(rapid.Custom(drawResult), 1, 5,
				func(r schemas.Result) digest { return keyOf(&r.Run) }).Draw(rt, "batch")
			var want []Disposition
			for _, r := range batch {
				switch old, stored := current[keyOf(&r.Run)]; {
				case !stored:
					want = append(want, Added)
				case old.RunID == r.RunID:
					want = append(want, Unchanged)
				default:
					want, superseded[old.RunID] = append(want, Replaced), old
				}
				current[keyOf(&r.Run)] = r
				delete(superseded, r.RunID)
			}
			wantEqual(rt, "dispositions", write(t, lakes[rapid.IntRange(0, 1).Draw(rt, "writer")], batch...), want)
		}
		wantTables(rt, dir, ".", slices.Collect(maps.Values(current))...)
		wantTables(rt, dir, "superseded", slices.Collect(maps.Values(superseded))...)
		for _, r := range everything(t, lakes[0]) {
			wantEqual(rt, "result", r, current[keyOf(&r.Run)])
		}
	})
}

// drawResult gives each revision of a key rows in other tables than the last.
func drawResult(t *rapid.T) schemas.Result {
	entity, day := firm(rapid.IntRange(0, 1).Draw(t, "firm")), rapid.IntRange(2, 4).Draw(t, "day")
	revision := rapid.IntRange(0, 2).Draw(t, "revision")
	if revision == 2 {
		return laketest.Failed("heston-options", entity, day, revision)
	}
	return laketest.Heston(entity, day, revision, 30-revision, 2*revision)
}

func TestAFullPartIsLeftAloneUntilOneOfItsKeysIsCorrected(t *testing.T) {
	dir := newMemory()
	l := smallLake(dir)
	for i := range 4 {
		write(t, l, laketest.Merton(firm(i), 0, 0))
	}
	const full, last = "parameters/merton-equity/2019/part-0001.parquet", "parameters/merton-equity/2019/part-0002.parquet"
	first := files(t, dir, ".parquet")
	write(t, l, laketest.Merton(firm(4), 0, 0))
	second := files(t, dir, ".parquet")
	write(t, l, laketest.Merton(firm(0), 0, 1))
	third := files(t, dir, ".parquet")
	changed := func(a, b map[string]string) []bool { return []bool{a[full] != b[full], a[last] != b[last]} }
	wantEqual(t, "parts changed by a new key", changed(first, second), []bool{false, true})
	wantEqual(t, "parts changed by a correction", changed(second, third), []bool{true, false})
}

func TestManySmallWritesLeaveFewRowGroups(t *testing.T) {
	l := newLake(newMemory())
	want := []schemas.Result{laketest.Heston(firm(0), 0, 0, groupRows+smallGroupRows, 0)}
	write(t, l, want[0])
	for i := 1; i < 3*maxSmallGroups; i++ {
		want = append(want, laketest.Heston(firm(i), 0, 0, i, i))
		write(t, l, want[i])
	}
	want[5] = laketest.Heston(firm(5), 0, 1, 2, 2)
	write(t, l, want[5])
	got := everything(t, l)
	wantEqual(t, "small results", got[1:], want[1:])
	wantEqual(t, "the end of the large one", got[0].Residuals[groupRows-9:groupRows+9], want[0].Residuals[groupRows-9:groupRows+9])
	groups := 0
	must(t, residuals.read(l.store, "residuals/heston-options/2019/part-0001.parquet", func(file *parquet.File) error {
		groups = len(file.RowGroups())
		return nil
	}))
	if groups < 3 || groups > 2+maxSmallGroups {
		t.Errorf("the file has %d row groups", groups)
	}
}

func TestQueriesSelect(t *testing.T) {
	l := smallLake(newMemory())
	all := []schemas.Result{
		laketest.Heston("A", 1, 0, 0, 0),
		laketest.Merton("A", 0, 0), laketest.Merton("A", 2, 0), laketest.Merton("A", 9, 0),
		laketest.Merton("B", 0, 0), laketest.Merton("B", 1, 0), laketest.Merton("B", 3, 0),
	}
	write(t, l, all[6], all[2], all[4], all[3], all[1], all[0], all[5])
	for name, c := range map[string]struct {
		query Query
		want  []int
	}{
		"entity":       {Query{Entities: []string{"B", "b"}}, []int{4, 5, 6}},
		"calibration":  {Query{Calibrations: []string{"heston-options"}}, []int{0}},
		"model":        {Query{Models: []string{"merton"}, Entities: []string{"A"}}, []int{1, 2, 3}},
		"run":          {Query{RunIDPrefix: all[2].RunID[:6]}, []int{2}},
		"range":        {Query{From: laketest.Close(1), Until: laketest.Close(2)}, []int{0, 2, 5}},
		"from":         {Query{From: laketest.Close(3).Add(time.Microsecond)}, []int{3}},
		"latest":       {Query{Latest: true}, []int{0, 3, 6}},
		"latest as of": {Query{Latest: true, Until: laketest.Close(2)}, []int{0, 2, 5}},
		"nothing":      {Query{Entities: []string{"C"}}, nil},
	} {
		got, err := l.Results(t.Context(), c.query)
		must(t, err)
		want := []schemas.Result{}
		for _, i := range c.want {
			want = append(want, all[i])
		}
		wantEqual(t, name, got, want)
	}
}

func TestResidualsAndRejectsComeOnlyOnRequest(t *testing.T) {
	l := smallLake(newMemory())
	write(t, l, laketest.Heston("A", 0, 0, 3, 2))
	got, err := l.Results(t.Context(), Query{})
	must(t, err)
	wantEqual(t, "result", got, []schemas.Result{laketest.Heston("A", 0, 0, 0, 0)})
}

func TestAwkwardNamesStayTextAndGetTheirOwnSafeFolders(t *testing.T) {
	names := []string{
		"", "BRK.B", "BRK-B", "^SPX", "SPX", "spx", "AT&T", "../x", "..", "/etc", `a\b`, "=1+1", "a=b", "CON", "con", "_x", "*",
		"日本", "a\x00b", strings.Repeat("x", 5000), strings.Repeat("x", 5001), folderName("SPX"),
	}
	l := smallLake(disk{t.TempDir()})
	var results []schemas.Result
	for _, name := range names {
		results = append(results, laketest.Failed(name, name, 0, 0))
	}
	write(t, l, results...)
	for i, name := range names {
		got, err := l.Results(t.Context(), Query{Calibrations: []string{name}, Entities: []string{name}})
		must(t, err)
		wantEqual(t, name, got, results[i:i+1])
	}
	folders, err := subfolders(l.store, "fits")
	must(t, err)
	wantEqual(t, "folders", len(folders), len(names))
	for _, folder := range folders {
		odd := strings.Trim(folder, "abcdefghijklmnopqrstuvwxyz0123456789~_-")
		if odd != "" || len(folder) > 100 || folder == "con" || folder[0] == '_' {
			t.Errorf("%q is not a safe name", folder)
		}
	}
}

func TestWhatParquetCannotHoldIsMendedWithoutTouchingTheArgument(t *testing.T) {
	build := func() schemas.Result {
		r := laketest.Heston("caf\xe9", 0, 0, 1, 1)
		r.AsOf = r.AsOf.Add(999).In(time.FixedZone("", 3600))
		r.DataAsOf, r.RMSE, r.Residuals[0].Ask = new(r.AsOf), new(math.Inf(1)), new(math.Inf(-1))
		return r
	}
	given, want := build(), build()
	want.Entity, want.Rejects[0].Entity = "caf\uFFFD", new("caf\uFFFD")
	want.AsOf, want.DataAsOf, want.RMSE, want.Residuals[0].Ask = laketest.Close(0), new(laketest.Close(0)), nil, nil
	l := smallLake(newMemory())
	write(t, l, given)
	wantEqual(t, "stored", everything(t, l), []schemas.Result{want})
	wantEqual(t, "argument", given, build())
}

func TestAResultThatCannotBeStoredIsNamedAndNothingIsWritten(t *testing.T) {
	stored := laketest.Merton("A", 0, 0)
	for phrase, spoil := range map[string]func(*schemas.Result){
		"pd is NaN":                  func(r *schemas.Result) { r.DefaultProbabilities[3].PD = math.NaN() },
		"as_of is in the year 1,":    func(r *schemas.Result) { r.AsOf = time.Time{} },
		"run_id is empty":            func(r *schemas.Result) { r.RunID = "" },
		"another fit has its run_id": func(r *schemas.Result) { r.RunID = stored.RunID },
	} {
		dir := newMemory()
		l := smallLake(dir)
		write(t, l, stored)
		before := files(t, dir, "")
		good, bad := laketest.Merton("B", 0, 0), laketest.Merton("BAD", 0, 0)
		spoil(&bad)
		_, err := l.WriteResults(t.Context(), []schemas.Result{good, bad})
		wantError(t, err, "fit of BAD", phrase)
		wantEqual(t, "files", files(t, dir, ""), before)
		wantEqual(t, "the good one alone", write(t, l, good), []Disposition{Added})
	}
}

func TestQueriesPickByStatusDateAndRunAndFindSupersededRuns(t *testing.T) {
	l := smallLake(newMemory())
	old, mended := laketest.Merton("A", 1, 0), laketest.Merton("A", 1, 1)
	first, failed := laketest.Merton("A", 0, 0), laketest.Failed("merton-equity", "A", 5, 0)
	write(t, l, first, old, mended, failed)
	for name, c := range map[string]struct {
		query Query
		want  []schemas.Result
	}{
		"status":     {Query{Statuses: []schemas.Status{schemas.OK}, Latest: true}, []schemas.Result{mended}},
		"date":       {Query{UntilDate: &first.Date, Latest: true}, []schemas.Result{first}},
		"runs":       {Query{RunIDs: []string{failed.RunID, first.RunID, old.RunID}}, []schemas.Result{first, failed}},
		"superseded": {Query{Superseded: true}, []schemas.Result{old}},
		"fits only":  {Query{RunIDs: []string{first.RunID}, FitsOnly: true}, []schemas.Result{{Fit: first.Fit}}},
	} {
		got, err := l.Results(t.Context(), c.query)
		must(t, err)
		wantEqual(t, name, got, c.want)
	}
}
