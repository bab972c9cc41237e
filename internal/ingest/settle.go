package ingest

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

const (
	defaultSettle = time.Second
	// A file that may be unfinished must stay as it is for this many times as long.
	midLinePatience, openPatience = 10, 60
)

// sealedExtensions are those of formats in which a file that is cut short cannot be read.
var sealedExtensions = []string{".json", ".jsonl", ".ndjson", ".xlsx", ".xlsm", ".parquet", ".gz", ".zip"}

// settled reports whether a file's writer seems to have finished. A last line that is cut short can look like a whole
// one, with 12 for 125, so it is waited for longest.
func (w *watched) settled(settle time.Duration, now time.Time) bool {
	quiet := now.Sub(w.since)
	if quiet < settle {
		return false
	}
	if !w.info.Mode().IsRegular() {
		return true
	}
	file, err := os.Open(w.path)
	if err != nil {
		return true // Reading it reports why.
	}
	defer file.Close()
	switch midLine := w.endsMidLine(file); {
	case isBeingWritten(file):
		return !midLine && quiet >= openPatience*settle
	case midLine:
		return max(quiet, now.Sub(w.info.ModTime())) >= midLinePatience*settle
	}
	return true
}

func (w *watched) endsMidLine(file *os.File) bool {
	if slices.Contains(sealedExtensions, strings.ToLower(filepath.Ext(w.path))) {
		return false
	}
	var tail [2]byte
	n, _ := file.ReadAt(tail[:], max(w.info.Size()-2, 0))
	end := strings.TrimSuffix(string(tail[:n]), "\x00") // UTF-16 pads a line's end.
	return !strings.HasSuffix(end, "\n") && !strings.HasSuffix(end, "\r")
}
