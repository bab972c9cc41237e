package ingest

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/recal/recal/internal/pause"
	"github.com/recal/recal/schemas"
)

const (
	lookEvery = 250 * time.Millisecond
	// lookShare keeps looking at a huge or slow folder to a small part of the time.
	lookShare = 20
	// forgetAfter is how long a file may be away and still be known when it comes back.
	forgetAfter = 24 * time.Hour
)

// watched is a file that a feed has seen.
type watched struct {
	path string
	info fs.FileInfo
	// since is when the file was first seen as it is, and seen when it was last.
	since, seen time.Time
	// replaced says that the file has been seen otherwise, so that its size and time alone do not identify it.
	replaced bool
	// done says that the file needs nothing more until it changes.
	done bool
}

// staged is a file that has been read. Its manifest is nil if its content had been ingested before.
type staged struct {
	fingerprint
	known    fingerprint
	manifest *schemas.Manifest
	err      error
}

// watch ingests the feed's files as they settle, until ctx ends.
func (f *feed) watch(ctx context.Context) {
	files := map[string]*watched{}
	scanned := sync.OnceFunc(func() { f.scanned.Add(1) })
	var began time.Time
	for wait := time.Duration(0); pause.For(ctx, wait); {
		now := time.Now()
		ready := f.look(ctx, files, now)
		if began.IsZero() {
			if began = now; len(files) == 0 {
				f.Log.Info("waiting for files", "source", f.source.Name())
			}
		}
		wait = max(cmp.Or(time.Duration(f.source.Every), lookEvery), lookShare*time.Since(now))
		for some := range slices.Chunk(ready, cap(f.reading)) {
			if !f.take(ctx, some) {
				wait = firstRetry
				break
			}
		}
		if len(files) == 0 || now.Sub(began) >= f.settle() {
			scanned()
		}
	}
}

func (f *feed) settle() time.Duration { return cmp.Or(time.Duration(f.source.Settle), defaultSettle) }

// look brings files up to date, and returns those to read. The oldest are first, so that a correction comes last.
func (f *feed) look(ctx context.Context, files map[string]*watched, now time.Time) (ready []*watched) {
	out, _ := os.Stat(f.Out)
	for _, path := range expand(f.source.Path, out) {
		info, err := os.Stat(path)
		if err != nil {
			continue
		}
		if files[path] == nil || !sameState(files[path].info, info) {
			files[path] = &watched{path: path, info: info, since: now, replaced: files[path] != nil}
		}
		file := files[path]
		if file.seen = now; !file.done && file.settled(f.settle(), now) {
			ready = append(ready, file)
		}
	}
	for path, file := range files {
		if now.Sub(file.seen) > forgetAfter && f.Bus.SourceNotes().Delete(ctx, f.key(path)) == nil {
			delete(files, path)
		}
	}
	slices.SortFunc(ready, func(a, b *watched) int {
		return cmp.Or(a.info.ModTime().Compare(b.info.ModTime()), strings.Compare(a.path, b.path))
	})
	return ready
}

func sameState(a, b fs.FileInfo) bool {
	return a.Size() == b.Size() && a.ModTime().Equal(b.ModTime()) && a.Mode() == b.Mode() && os.SameFile(a, b)
}

// take reads some files at once and announces them in order. It reports whether the bus worked.
func (f *feed) take(ctx context.Context, files []*watched) bool {
	read := make([]staged, len(files))
	var reading sync.WaitGroup
	for i, file := range files {
		reading.Go(func() { read[i] = f.stageFile(ctx, file) })
	}
	reading.Wait()
	for i, file := range files {
		if info, err := os.Stat(file.path); err != nil || !sameState(file.info, info) {
			continue // It changed while it was being read, and the next look starts afresh.
		}
		result, err := f.conclude(ctx, file, &read[i])
		if ctx.Err() != nil {
			return false
		}
		if err != nil {
			f.metrics.countRead(f.source, outcomeFailed)
			f.Log.Warn("cannot store a source", "source", file.path, "error", err, "retry_in", firstRetry.String())
			return false
		}
		f.metrics.countRead(f.source, result)
		file.done = true
	}
	return true
}

func (f *feed) stageFile(ctx context.Context, file *watched) (s staged) {
	if s.known, s.err = f.recall(ctx, file.path); s.err != nil {
		return s
	}
	s.fingerprint = fingerprint{Settings: f.settings, Size: file.info.Size(), Modified: file.info.ModTime()}
	if s.Size == s.known.Size && s.Modified.Equal(s.known.Modified) && !file.replaced {
		s.fingerprint = s.known
		return s
	}
	unreadable := errors.ErrUnsupported // Opening a pipe would wait for its writer.
	if file.info.Mode().IsRegular() {
		s.Content, unreadable = digestFile(file.path)
	}
	if unreadable != nil || s.Content != s.known.Content { // Reading says why a file cannot be read.
		made := slices.MinFunc([]time.Time{s.Modified, file.since}, time.Time.Compare)
		s.manifest, s.err = f.stage(ctx, file.path, &document{path: file.path, made: &made})
	}
	return s
}

// conclude announces a file if it is new, and remembers it unless it was refused.
func (f *feed) conclude(ctx context.Context, file *watched, s *staged) (outcome, error) {
	result, err := outcomeUnchanged, s.err
	if err == nil && s.manifest != nil {
		result, err = f.announce(ctx, s.manifest)
	}
	if err == nil && result != outcomeRefused && s.fingerprint != s.known {
		err = f.remember(ctx, file.path, s.fingerprint)
	}
	return result, err
}
