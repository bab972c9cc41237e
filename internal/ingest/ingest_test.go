package ingest

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/recal/recal/internal/records"
)

func TestAFolderGivesItsDataFilesInOrder(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{"b.CSV", "a/z.json", "notes.md", ".hidden/c.csv", "~$lock.xlsx", "c.partial.csv", "d.csv~", "out/fits.parquet"} {
		drop(t, filepath.Join(dir, name), "")
	}
	for pattern, want := range map[string][]string{"": {"a/z.json", "b.CSV"}, "*": {"a/z.json", "b.CSV", "notes.md"}, "none": {"none"}} {
		var got []string
		for _, file := range Expand([]Source{{Path: filepath.Join(dir, pattern)}}, filepath.Join(dir, "out")) {
			got = append(got, filepath.ToSlash(file.Path[len(dir)+1:]))
		}
		if !slices.Equal(got, want) {
			t.Errorf("%q gives %v, want %v", pattern, got, want)
		}
	}
}

func TestAnArgumentMayNameItsEntityAndKeepsItsMapping(t *testing.T) {
	odd := filepath.Join(t.TempDir(), "date=2024.csv")
	drop(t, odd, "")
	configured := []Source{{Path: odd}}
	configured[0].Tenor = "5Y"
	for arg, entity := range map[string]string{odd: "", "F=" + odd: "F"} {
		if got := Select([]string{arg}, configured, ""); len(got) != 1 || got[0].Path != odd || got[0].Entity != entity || got[0].Tenor != "5Y" {
			t.Errorf("%s gives %+v", arg, got)
		}
	}
}

func TestIngestSplitsLongChainsAndListsNothingOfARefusedFile(t *testing.T) {
	t.Parallel()
	good, bad := filepath.Join(t.TempDir(), "good.csv"), filepath.Join(t.TempDir(), "bad.csv")
	rows := strings.Repeat("F,2024-03-04,2024-06-21,call,10,1,2\nGM,2024-03-04,2024-06-21,put,10,1,2\n", records.BatchSize+1)
	drop(t, good, "entity,date,expiry,type,strike,bid,ask\n"+rows)
	drop(t, bad, "no,market,data\n1,2,3\n")
	s := Service{Bus: newBus(t), Entities: []string{"f"}, Workers: 2}
	manifests, err := s.Ingest(t.Context(), "test", []Source{{Path: good}, {Path: bad}})
	must(t, err)
	if batches := manifests[0].Batches; len(batches) != 2 || batches[0].Records != records.BatchSize || batches[1].Entity != "F" {
		t.Errorf("the batches are %+v", batches)
	}
	if refused := manifests[1]; len(refused.Batches) > 0 || refused.Rejects[0].Reason != reasonRefused {
		t.Errorf("the refused file has %+v", refused)
	}
}
