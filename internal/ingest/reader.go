package ingest

import (
	"context"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/schemas"
)

// Reader turns a source into records under the entities' published names.
type Reader struct {
	Names Names
	// AsOf dates the sources that have no date of their own.
	AsOf *schemas.Moment
}

// Read passes a source's records to emit. A source that cannot be read is reported in the result's Error; the error
// returned is only ever that of ctx or emit.
func (r *Reader) Read(ctx context.Context, source *Source, emit func(*feeds.Chunk) error) (schemas.Source, error) {
	file := &document{path: source.Path}
	if isURL(source.Path) {
		var err error
		if file, err = download(ctx, source, validators{}); err != nil {
			return refusal(source, err), ctx.Err()
		}
		defer os.Remove(file.path)
		file.made = nil // Only a standing service may take a download to be fresh.
	}
	return r.read(ctx, source, file, emit)
}

// document is a source's content, on the local disk.
type document struct {
	path string
	// made dates content that has no date of its own.
	made *time.Time
	validators
	// secrets are those that a server was sent, and may have repeated.
	secrets secrets
}

func (r *Reader) read(ctx context.Context, source *Source, file *document, emit func(*feeds.Chunk) error) (report schemas.Source, err error) {
	defer func() {
		if value := recover(); value != nil {
			report, err = refusal(source, fmt.Errorf("internal error (panic): %v", value)), nil
		}
	}()
	options := feeds.Options{Name: source.Name(), Mapping: source.Mapping, Arrived: file.made}
	if r.AsOf != nil && source.AsOf == "" {
		options.Date, options.Time = &r.AsOf.Date, r.AsOf.Time
	}
	report, err = feeds.Read(ctx, file.path, options, func(chunk *feeds.Chunk) error {
		r.rename(chunk)
		for i := range chunk.Rejects {
			chunk.Rejects[i].Detail = file.secrets.hide(chunk.Rejects[i].Detail)
		}
		return emit(chunk)
	})
	report.Error = file.secrets.hide(report.Error)
	for i, assumption := range report.Assumptions {
		report.Assumptions[i] = file.secrets.hide(assumption)
	}
	for i, entity := range report.Entities {
		report.Entities[i] = r.Names.Canonical(entity)
	}
	slices.Sort(report.Entities)
	report.Entities = slices.Compact(report.Entities)
	return report, err
}

func (r *Reader) rename(chunk *feeds.Chunk) {
	var from, to string
	for _, table := range records.All {
		for _, stamp := range table.Stamps(&chunk.Records) {
			if stamp.Entity != from {
				from, to = stamp.Entity, r.Names.Canonical(stamp.Entity)
			}
			stamp.Entity = to
		}
	}
	for i, reject := range chunk.Rejects {
		if reject.Entity != nil {
			chunk.Rejects[i].Entity = new(r.Names.Canonical(*reject.Entity))
		}
	}
}

func refusal(source *Source, cause error) schemas.Source {
	return schemas.Source{
		Path: source.Name(), Entities: []string{}, Rejected: map[schemas.Reason]int{}, Assumptions: []string{}, Error: cause.Error(),
	}
}
