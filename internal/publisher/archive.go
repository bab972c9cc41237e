package publisher

import (
	"context"
	"errors"
	"fmt"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/schemas"
)

// archiveRecords is how many market records are written at a time, which bounds memory on a long history.
const archiveRecords = 100_000

// archive stores what sources held and what was dropped from them.
func (s *Service) archive(ctx context.Context, manifests []schemas.Manifest) error {
	var pending schemas.Records
	flush := func(atLeast int) error {
		if records.Len(&pending) < atLeast {
			return nil
		}
		defer func() { pending = schemas.Records{} }()
		if err := s.Lake.WriteMarket(ctx, &pending); err != nil {
			return fmt.Errorf("archive market data: %w", err)
		}
		return nil
	}
	for i := range manifests {
		manifest := &manifests[i]
		if err := s.Lake.WriteRejects(ctx, manifest.Source.Path, manifest.Rejects); err != nil {
			return fmt.Errorf("write the rejects of %s: %w", manifest.Source.Path, err)
		}
		for _, batch := range manifest.Batches {
			err := s.Bus.ReadBatch(ctx, batch.Subject, &pending)
			if errors.Is(err, bus.ErrBatchGone) || errors.Is(err, bus.ErrUnreadable) {
				s.Log.Error("market data could not be archived", "source", manifest.Source.Path, "error", err)
			} else if err != nil {
				return err
			}
			if err := flush(archiveRecords); err != nil {
				return err
			}
		}
	}
	return flush(1)
}
