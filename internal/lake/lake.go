// Package lake keeps results and market data as Parquet tables in a folder, on a disk or in an S3 bucket.
//
// A table is split into folders by a pure function of its rows, and a folder into numbered parts of bounded size.
// New rows join a folder's last part, and a corrected row is replaced in the part that holds it. Only compaction
// moves rows between files, so a reader that knows nothing of this package sees each key once, whenever it looks.
//
// Every write is a transaction: its files are staged, a journal lists them, and they are renamed into place.
// Whoever next owns the folder finishes a journal that a crash left behind.
package lake

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// A part is full at defaultPartRows, or if its rows are long at partBytes. That makes files of a few megabytes: cheap
// to replace, and few enough to glob.
const defaultPartRows, partBytes = 250_000, 4 << 20

// Lake is one output folder. Any number of goroutines and processes may use the same folder at once.
type Lake struct {
	store store
	// partRows is the number of rows at which a part is full. A part of results counts those of all its tables.
	partRows int64
	// turn admits one of this value's writers at a time, and guards cache.
	turn  chan struct{}
	cache partCache
}

// InBucket reports whether the name of an output folder is a URL of the form s3://bucket/prefix.
func InBucket(out string) bool { return strings.HasPrefix(out, "s3://") }

// Open returns the lake in dir, which is a local folder or one in a bucket. It creates nothing until the first write.
func Open(dir string) (*Lake, error) {
	if dir == "" {
		return nil, errors.New("the output folder has no name")
	}
	if InBucket(dir) {
		b, err := openBucket(dir)
		if err != nil {
			return nil, err
		}
		return newLake(b), nil
	}
	root, err := filepath.Abs(dir)
	if err != nil {
		return nil, fmt.Errorf("output folder %s: %w", dir, err)
	}
	switch info, err := os.Stat(root); {
	case err == nil && !info.IsDir():
		return nil, fmt.Errorf("output folder %s is a file", dir)
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("output folder: %w", err)
	}
	return newLake(disk{root}), nil
}

// Written reports whether anything has ever been written to the lake.
func (l *Lake) Written() (bool, error) {
	entries, err := l.store.list(fits.name)
	return len(entries) > 0, err
}

func newLake(s store) *Lake {
	return &Lake{store: s, partRows: defaultPartRows, turn: make(chan struct{}, 1)}
}
