// Package publisher is the service that writes results and market data to Parquet, and then tells pricers.
package publisher

import (
	"context"
	"fmt"
	"log/slog"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/schemas"
)

// Service is a publisher.
type Service struct {
	Bus    *bus.Bus
	Outbox *bus.Outbox
	Lake   *lake.Lake
	Log    *slog.Logger
	// Persist makes the service retry a failed write for ever. Otherwise the failure ends Run.
	Persist bool
	// Published, if set, is told of each delivery once it is durable. A delivery may come more than once.
	Published func(*bus.Delivery)
}

// Run publishes until ctx ends.
func (s *Service) Run(ctx context.Context) error {
	for delivery, stopped := s.Outbox.Next(ctx); stopped == nil; delivery, stopped = s.Outbox.Next(ctx) {
		switch err := s.publish(ctx, delivery); {
		case err == nil:
			delivery.Done()
			if s.Published != nil {
				s.Published(delivery)
			}
		case ctx.Err() != nil:
			delivery.Release()
		case s.Persist:
			s.Log.Error("a write failed and will be tried again", "error", err)
			delivery.Retry()
		default:
			delivery.Release()
			return err
		}
	}
	return nil
}

// publish writes inputs before results, and results before the latest values, so that whatever can be seen can also
// be traced back.
func (s *Service) publish(ctx context.Context, delivery *bus.Delivery) error {
	if err := s.archive(ctx, delivery.Manifests); err != nil {
		return err
	}
	var results []schemas.Result
	for _, message := range delivery.Results {
		results = append(results, message.Results...)
	}
	if len(results) == 0 {
		return nil
	}
	if _, err := s.Lake.WriteResults(ctx, results); err != nil {
		return fmt.Errorf("write results: %w", err)
	}
	return RestoreLatest(ctx, s.Bus, results, nil)
}
