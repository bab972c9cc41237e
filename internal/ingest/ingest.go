// Package ingest is the service that reads files and URLs, and stores their records on the market stream.
package ingest

import (
	"cmp"
	"context"

	"golang.org/x/sync/errgroup"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/schemas"
)

const (
	// maxRejects is how many of a source's dropped rows are listed. Its report counts them all.
	maxRejects = 100_000
	// batchesInFlight lets encoding and the disk work while the next batch is being read.
	batchesInFlight = 4

	reasonRefused schemas.Reason = "file_refused"
)

// Service reads sources onto the bus.
type Service struct {
	Reader
	Bus *bus.Bus
	// Entities, if there are any, are the only ones to keep.
	Entities []string
	Workers  int
}

// Ingest stores the sources' records and announces them, in the order given. A source that is refused has a manifest
// too, with the cause and no batches.
func (s *Service) Ingest(ctx context.Context, request string, sources []Source) ([]*schemas.Manifest, error) {
	manifests := make([]*schemas.Manifest, len(sources))
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(s.Workers)
	for i := range sources {
		group.Go(func() (err error) {
			manifests[i], err = s.store(groupCtx, &sources[i])
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	for _, manifest := range manifests {
		if err := s.Bus.SendManifest(ctx, request, manifest); err != nil {
			return nil, err
		}
	}
	return manifests, nil
}

func (s *Service) store(ctx context.Context, source *Source) (*schemas.Manifest, error) {
	sends, ctx := errgroup.WithContext(ctx)
	sends.SetLimit(batchesInFlight)
	batches := batcher{
		source: source.Name(),
		admits: func(entity string) bool { return s.Names.Admits(s.Entities, entity) },
		send: func(ref *schemas.BatchRef, batch *schemas.Batch) error {
			sends.Go(func() (err error) {
				ref.Subject, err = s.Bus.PutBatch(ctx, ref.Kind, ref.Entity, batch)
				return err
			})
			return ctx.Err()
		},
	}
	manifest := new(schemas.Manifest)
	var err error
	manifest.Source, err = s.Read(ctx, source, func(chunk *feeds.Chunk) error {
		room := maxRejects - len(manifest.Rejects)
		manifest.Rejects = append(manifest.Rejects, chunk.Rejects[:min(len(chunk.Rejects), room)]...)
		return batches.add(&chunk.Records)
	})
	refused := manifest.Source.Error != ""
	if err == nil && !refused {
		err = batches.flush()
	}
	if err = cmp.Or(sends.Wait(), err); err != nil {
		return nil, err
	}
	if refused {
		manifest.Rejects = append(manifest.Rejects, schemas.Reject{Source: source.Name(), Reason: reasonRefused, Detail: manifest.Source.Error})
		return manifest, nil
	}
	for _, ref := range batches.refs {
		manifest.Batches = append(manifest.Batches, *ref)
	}
	return manifest, nil
}
