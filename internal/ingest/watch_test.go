package ingest

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"github.com/recal/recal/internal/fit/target"
)

func watching(path string) *Live {
	return &Live{Sources: []Source{{Path: path, Every: quick, Settle: quick}}}
}

func TestAWatchedFolderAccumulatesAndACorrectionWins(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(t.TempDir(), "not yet there")
	r := start(t, newBus(t), watching(dir))
	path := filepath.Join(dir, "cds.csv")
	drop(t, filepath.Join(dir, "cds.tmp.csv"), cdsHeader+"F,2024-03-05,3Y,999\n")
	for i, rows := range []string{"F,2024-03-04,5Y,100\n", "F,2024-03-05,5Y,110\n", "F,2024-03-05,5Y,111\n"} {
		drop(t, path, cdsHeader+rows)
		r.await(outcomeOK, i+1)
	}
	must(t, os.Remove(path))
	r.expect("F", target.CDS, time.Date(2024, 3, 5, 12, 0, 0, 0, time.UTC), "5Y=100")
	r.expect("F", target.CDS, time.Now(), "5Y=111")
}

func TestTheFirstScanEndsOnceTheFilesThatWereThereAreRead(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	drop(t, filepath.Join(dir, "whole.csv"), cdsHeader+"F,2024-03-04,5Y,100\n")
	r := start(t, newBus(t), watching(dir))
	eventually(t, "the scan ends", func() bool { return !r.Scanning() })
	if reads := r.reads(outcomeOK); reads != 1 {
		t.Errorf("the scan ended after %d files", reads)
	}
}

func TestACorrectedChainHasOnePriceForEachContract(t *testing.T) {
	t.Parallel()
	const header, contract = "entity,date,expiry,type,strike,bid,ask\n", "F,2024-03-04,2024-06-21,call,"
	dir := t.TempDir()
	r := start(t, newBus(t), watching(dir))
	for i, step := range []struct{ name, rows, want string }{
		{"a.csv", contract + "10,1,1.1\n" + contract + "11,2,2.1\n", "10=1 11=2"},
		{"a.csv", contract + "10,3,3.1\n" + contract + "11,4,4.1\n", "10=3 11=4"},
		{"b.csv", contract + "11,5,5.1\n" + contract + "12,6,6.1\n", "10=3 11=5 12=6"},
	} {
		drop(t, filepath.Join(dir, step.name), header+step.rows)
		r.await(outcomeOK, i+1)
		r.expect("F", target.Options, time.Now(), step.want)
	}
}

func TestARestartReadsAgainOnlyIfTheSettingsChanged(t *testing.T) {
	t.Parallel()
	b, path := newBus(t), filepath.Join(t.TempDir(), "cds.csv")
	drop(t, path, cdsHeader+"FORD,2024-03-04,5Y,100\n")
	first := start(t, b, watching(path))
	first.await(outcomeOK, 1)
	first.stop()

	second := start(t, b, watching(path))
	second.await(outcomeUnchanged, 1)
	drop(t, path, cdsHeader+"FORD,2024-03-04,5Y,100\n")
	second.await(outcomeUnchanged, 2)
	if second.stop(); second.reads(outcomeOK) != 0 {
		t.Error("the same content was ingested again")
	}

	aliased := watching(path)
	aliased.Names = NewNames(map[string][]string{"F": {"ford"}})
	third := start(t, b, aliased)
	third.await(outcomeOK, 1)
	third.expect("F", target.CDS, time.Now(), "5Y=100")
}

func TestARefusedFileIsReportedOnceAndRetriedWhenItChanges(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	r := start(t, newBus(t), watching(filepath.Join(dir, "*")))
	drop(t, filepath.Join(dir, "a.csv"), "no,market,data\n1,2,3\n")
	r.await(outcomeRefused, 1)
	drop(t, filepath.Join(dir, "b.csv"), cdsHeader+"GM,2024-03-04,5Y,200\n")
	r.await(outcomeOK, 1)
	drop(t, filepath.Join(dir, "a.csv"), cdsHeader+"F,2024-03-04,5Y,100\n")
	r.await(outcomeOK, 2)
	if r.expect("F", target.CDS, time.Now(), "5Y=100"); r.reads(outcomeRefused) != 1 {
		t.Errorf("it was refused %d times", r.reads(outcomeRefused))
	}
}

func TestAnUndatedFileIsAsOfWhenItWasWrittenUnlessItsNameIsOlder(t *testing.T) {
	t.Parallel()
	dir, written := t.TempDir(), time.Date(2024, 3, 4, 15, 30, 0, 0, time.UTC)
	for _, name := range []string{"F.csv", "GM_2024-03-01.csv"} {
		drop(t, filepath.Join(dir, name), "tenor,spread_bp\n5Y,100\n")
		must(t, os.Chtimes(filepath.Join(dir, name), written, written))
	}
	r := start(t, newBus(t), watching(dir))
	r.await(outcomeOK, 1)
	r.await(outcomeRefused, 1)
	if v, _ := r.see("F", target.CDS, time.Now()); !v.Quoted.Equal(written) {
		t.Errorf("it is quoted at %s", v.Quoted)
	}
}

func TestAFileThatMayBeUnfinishedIsWaitedForLonger(t *testing.T) {
	const never = 1000 * time.Second
	for _, c := range []struct {
		name, content string
		open          bool
		wait          time.Duration
	}{
		{"whole.csv", "a\n125\n", false, time.Second},
		{"utf16.csv", "a\x00\n\x00", false, time.Second},
		{"sealed.json", "{}", false, time.Second},
		{"cut.csv", "a\n12", false, 10 * time.Second},
		{"open.csv", "a\n125\n", true, time.Minute},
		{"open_and_cut.csv", "a\n12", true, never},
	} {
		if c.open && runtime.GOOS != "linux" {
			continue
		}
		w := watched{path: filepath.Join(t.TempDir(), c.name)}
		drop(t, w.path, c.content)
		if c.open {
			writer, err := os.OpenFile(w.path, os.O_WRONLY, 0)
			must(t, err)
			t.Cleanup(func() { writer.Close() })
		}
		var err error
		w.info, err = os.Stat(w.path)
		must(t, err)
		w.since = w.info.ModTime()
		early, due := w.settled(time.Second, w.since.Add(c.wait-1)), w.settled(time.Second, w.since.Add(c.wait))
		if early || due != (c.wait != never) {
			t.Errorf("%s: settled is %t just before %s and %t then", c.name, early, c.wait, due)
		}
	}
}

func TestAFileThatChangesWhileItIsReadIsNotAnnounced(t *testing.T) {
	t.Parallel()
	r, path := start(t, newBus(t), &Live{}), filepath.Join(t.TempDir(), "cds.csv")
	drop(t, path, cdsHeader+"F,2024-03-04,5Y,12\n")
	info, err := os.Stat(path)
	must(t, err)
	drop(t, path, cdsHeader+"F,2024-03-04,5Y,125\n")
	file := &watched{path: path, info: info, since: time.Now()}
	if !r.newFeed(&Source{Path: path}, 0).take(t.Context(), []*watched{file}) || file.done {
		t.Error("the file is not left for the next look")
	}
	r.expect("F", target.CDS, time.Now(), "")
}
