package ingest

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/schemas"
)

// feed follows one configured source.
type feed struct {
	*Live
	source *Source
	// ordinal tells apart the configured sources that share a path.
	ordinal int
	// settings is a hash of all that decides, besides its content, which records a file gives.
	settings string
}

// fingerprint is what was last ingested from a file or URL.
type fingerprint struct {
	Settings string `json:"settings"`
	Content  string `json:"content"`
	// Size and Modified spare a restart from hashing every file.
	Size     int64     `json:"size,omitempty"`
	Modified time.Time `json:"modified,omitzero"`
	validators
}

func (l *Live) newFeed(source *Source, ordinal int) *feed {
	settings, _ := json.Marshal([]any{source.Mapping, l.Names.canonical, l.Entities, l.AsOf}) // A valid mapping has no NaN.
	return &feed{l, source, ordinal, digest(settings)}
}

// key is where the fingerprint of one of the feed's files is kept. It is a hash, since a URL may hold a secret.
func (f *feed) key(path string) string {
	return digest(fmt.Appendf(nil, "%q %d %q", f.source.Path, f.ordinal, path))
}

// recall returns a file's fingerprint, which is empty if it has not been ingested with these settings.
func (f *feed) recall(ctx context.Context, path string) (known fingerprint, err error) {
	if err = f.Bus.SourceNotes().Get(ctx, f.key(path), &known); known.Settings != f.settings {
		known = fingerprint{Settings: f.settings}
	}
	return known, err
}

func (f *feed) remember(ctx context.Context, path string, known fingerprint) error {
	return f.Bus.SourceNotes().Put(ctx, f.key(path), known)
}

// stage stores the records of one of the feed's files, which count only once they are announced.
func (f *feed) stage(ctx context.Context, path string, file *document) (*schemas.Manifest, error) {
	f.reading <- struct{}{}
	defer func() { <-f.reading }()
	source := *f.source
	source.Path = path
	return f.store(ctx, func(emit func(*feeds.Chunk) error) (schemas.Source, error) {
		guard := newFutureGuard(time.Now())
		report, err := f.read(ctx, &source, file, func(chunk *feeds.Chunk) error {
			guard.vet(chunk)
			return emit(chunk)
		})
		guard.amend(&report)
		return report, err
	})
}

// announce commits and logs what was staged.
func (f *feed) announce(ctx context.Context, manifest *schemas.Manifest) (outcome, error) {
	if err := f.commit(ctx, manifest); err != nil {
		return outcomeFailed, err
	}
	report := &manifest.Source
	if report.Error != "" {
		f.Log.Warn("source refused; it will be tried again when it changes", "source", report.Path, "error", report.Error)
		return outcomeRefused, nil
	}
	f.Log.Info("source read", "source", report.Path, "layout", report.Layout, "records", report.Records,
		"rejected", report.Rejected, "assumptions", report.Assumptions)
	return outcomeOK, nil
}

func digest(content []byte) string {
	sum := sha256.Sum256(content)
	return hex.EncodeToString(sum[:])
}

func digestFile(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, file)
	return hex.EncodeToString(hash.Sum(nil)), err
}
