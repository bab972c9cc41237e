package lake

import (
	"context"
	"errors"
	"io"
	"io/fs"
)

// store is all that the lake asks of a file system. Names are relative to its root and separated by slashes.
type store interface {
	// lock waits until no other holder's access, in any process, conflicts with this one. Shared access need not
	// keep a writer out.
	lock(ctx context.Context, mode access) (unlock func(), err error)
	// list returns what is directly in a folder. A folder that does not exist is empty.
	list(folder string) ([]entry, error)
	// open fails with [fs.ErrNotExist] if there is no such file.
	open(name string) (object, error)
	// put creates a file and makes its contents durable. A failure may leave part of it.
	put(name string, data []byte) error
	// move replaces to with from atomically. It fails with [fs.ErrNotExist] if from is gone.
	move(from, to string) error
	remove(name string) error
	// sync makes it durable that the named files exist.
	sync(names ...string) error
	// locate returns the name by which a user knows a file.
	locate(name string) string
}

type access int

const (
	shared access = iota
	exclusive
)

type entry struct {
	name     string
	size     int64
	isFolder bool
}

// object is an open file.
type object interface {
	io.ReaderAt
	io.Closer
	size() int64
}

func exists(s store, name string) (bool, error) {
	file, err := s.open(name)
	if err != nil {
		return false, ignoreMissing(err)
	}
	return true, file.Close()
}

// readAll returns nil for a file that does not exist.
func readAll(s store, name string) ([]byte, error) {
	file, err := s.open(name)
	if err != nil {
		return nil, ignoreMissing(err)
	}
	defer file.Close()
	return io.ReadAll(io.NewSectionReader(file, 0, file.size()))
}

func ignoreMissing(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}

// subfolders returns the names of the folders directly in a folder.
func subfolders(s store, folder string) ([]string, error) {
	entries, err := s.list(folder)
	var names []string
	for _, e := range entries {
		if e.isFolder {
			names = append(names, e.name)
		}
	}
	return names, err
}
