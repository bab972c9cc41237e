// Package ingest is the service that reads files, URLs and pushed quotes, and stores their records on the market stream.
package ingest

import (
	"context"
	"errors"

	"golang.org/x/sync/errgroup"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/schemas"
)

const (
	// maxRejects is how many of a source's dropped rows are listed. Its report counts them all.
	maxRejects = 100_000

	reasonRefused schemas.Reason = "file_refused"
)

var errRefused = errors.New("the source was refused")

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
			manifests[i], err = s.store(groupCtx, func(emit func(*feeds.Chunk) error) (schemas.Source, error) {
				return s.Read(groupCtx, &sources[i], emit)
			})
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

// store puts on the market stream the records that read passes on, and returns the manifest that lists them.
func (s *Service) store(ctx context.Context, read func(emit func(*feeds.Chunk) error) (schemas.Source, error)) (*schemas.Manifest, error) {
	manifest := new(schemas.Manifest)
	var err error
	manifest.Batches, err = s.batches(ctx, func(add func(*schemas.Records) error) (err error) {
		manifest.Source, err = read(func(chunk *feeds.Chunk) error {
			room := maxRejects - len(manifest.Rejects)
			manifest.Rejects = append(manifest.Rejects, chunk.Rejects[:min(len(chunk.Rejects), room)]...)
			return add(&chunk.Records)
		})
		if err == nil && manifest.Source.Error != "" {
			return errRefused
		}
		return err
	})
	if errors.Is(err, errRefused) {
		manifest.Rejects = append(manifest.Rejects, schemas.Reject{Source: manifest.Source.Path, Reason: reasonRefused, Detail: manifest.Source.Error})
		return manifest, nil
	}
	return manifest, err
}

// Restock puts records that are already archived on the market stream and in the catalog.
func (s *Service) Restock(ctx context.Context, set *schemas.Records) error {
	refs, err := s.batches(ctx, func(add func(*schemas.Records) error) error { return add(set) })
	if err != nil {
		return err
	}
	return s.Bus.Shelve(ctx, refs)
}
