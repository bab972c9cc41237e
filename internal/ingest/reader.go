package ingest

import (
	"context"
	"fmt"
	"os"
	"slices"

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
func (r *Reader) Read(ctx context.Context, source *Source, emit func(*feeds.Chunk) error) (report schemas.Source, err error) {
	defer func() {
		if value := recover(); value != nil {
			report, err = refusal(source, fmt.Errorf("internal error (panic): %v", value)), nil
		}
	}()
	path := source.Path
	if isURL(path) {
		if path, err = download(ctx, source); err != nil {
			return refusal(source, err), ctx.Err()
		}
		defer os.Remove(path)
	}
	options := feeds.Options{Name: source.Name(), Mapping: source.Mapping}
	if r.AsOf != nil && source.AsOf == "" {
		options.Date, options.Time = &r.AsOf.Date, r.AsOf.Time
	}
	report, err = feeds.Read(ctx, path, options, func(chunk *feeds.Chunk) error {
		r.rename(chunk)
		return emit(chunk)
	})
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
