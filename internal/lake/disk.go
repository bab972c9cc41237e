package lake

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"syscall"
	"time"

	"github.com/gofrs/flock"
	"golang.org/x/sync/errgroup"
)

const (
	lockFile  = ".recal/lake.lock"
	lockRetry = 2 * time.Millisecond
	// parallelSyncs lets a journalling file system serve several folders with one flush.
	parallelSyncs = 8
)

// disk is a store in a local folder.
type disk struct{ root string }

func (d disk) locate(name string) string { return filepath.Join(d.root, filepath.FromSlash(name)) }

func (d disk) lock(ctx context.Context, mode access) (func(), error) {
	var lock *flock.Flock
	var err error
	if mode == exclusive {
		lock = flock.New(d.locate(lockFile), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
		if err = d.create(); err == nil {
			_, err = lock.TryLockContext(ctx, lockRetry)
		}
	} else {
		// A reader creates nothing. Where there is no lock file there has been no writer to wait for.
		lock = flock.New(d.locate(lockFile), flock.SetFlag(os.O_RDONLY))
		_, err = lock.TryRLockContext(ctx, lockRetry)
		err = ignoreMissing(err)
	}
	if err != nil {
		return nil, fmt.Errorf("locking %s: %w", d.root, err)
	}
	return func() { _ = lock.Close() }, nil
}

// create makes the root, unless a writer has been there before.
func (d disk) create() error {
	if found, err := exists(d, lockFile); found || err != nil {
		return err
	}
	if err := d.makeParent(lockFile); err != nil {
		return err
	}
	// The folder above may not be ours to read, and then the root is not new.
	if err := syncFolder(filepath.Dir(d.root)); !errors.Is(err, fs.ErrPermission) {
		return err
	}
	return nil
}

func (d disk) list(folder string) ([]entry, error) {
	found, err := os.ReadDir(d.locate(folder))
	if err != nil {
		return nil, ignoreMissing(err)
	}
	entries := make([]entry, 0, len(found))
	for _, f := range found {
		// Stat follows links, so that a linked file or folder counts as what it stands for.
		info, err := os.Stat(d.locate(path.Join(folder, f.Name())))
		if errors.Is(err, fs.ErrNotExist) {
			continue
		}
		if err != nil {
			return nil, err
		}
		entries = append(entries, entry{f.Name(), info.Size(), info.IsDir()})
	}
	return entries, nil
}

type diskFile struct {
	*os.File
	bytes int64
}

func (f diskFile) size() int64 { return f.bytes }

func (d disk) open(name string) (object, error) {
	file, err := os.Open(d.locate(name))
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return diskFile{file, info.Size()}, nil
}

func (d disk) put(name string, data []byte) error {
	if err := d.makeParent(name); err != nil {
		return err
	}
	file, err := os.Create(d.locate(name))
	if err != nil {
		return err
	}
	if _, err = file.Write(data); err == nil {
		err = file.Sync()
	}
	return errors.Join(err, file.Close())
}

func (d disk) move(from, to string) error {
	if err := d.makeParent(to); err != nil {
		return err
	}
	return os.Rename(d.locate(from), d.locate(to))
}

func (d disk) remove(name string) error { return os.Remove(d.locate(name)) }

func (d disk) makeParent(name string) error { return os.MkdirAll(d.locate(path.Dir(name)), 0o777) }

// sync flushes every folder from the root down to each file, since any of them may be new.
func (d disk) sync(names ...string) error {
	var group errgroup.Group
	group.SetLimit(parallelSyncs)
	seen := map[string]bool{}
	for _, name := range names {
		for folder := path.Dir(name); !seen[folder]; folder = path.Dir(folder) {
			seen[folder] = true
			group.Go(func() error { return syncFolder(d.locate(folder)) })
		}
	}
	return group.Wait()
}

// syncFolder does nothing where folders cannot be flushed: on Windows, and on some network file systems.
func syncFolder(name string) error {
	if runtime.GOOS == "windows" {
		return nil
	}
	folder, err := os.Open(name)
	if err != nil {
		return err
	}
	defer folder.Close()
	if err := folder.Sync(); !errors.Is(err, syscall.EINVAL) && !errors.Is(err, errors.ErrUnsupported) {
		return err
	}
	return nil
}
