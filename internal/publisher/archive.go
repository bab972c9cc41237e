package publisher

import (
	"context"
	"errors"
	"fmt"
	"hash/maphash"
	"sync"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/schemas"
)

// archiveRecords is how many market records are written at a time. It bounds memory on a long history, and how long
// a result can wait for its turn at the tables.
const archiveRecords = 50_000

// archive stores what sources held and what was dropped from them, and then what results need to be replayed.
func (s *Service) archive(ctx context.Context, delivery *bus.Delivery) error {
	var subjects []string
	dropped := map[string][]schemas.Reject{}
	for _, manifest := range delivery.Manifests {
		dropped[manifest.Source.Path] = manifest.Rejects
		for _, batch := range manifest.Batches {
			subjects = append(subjects, batch.Subject)
		}
	}
	err := s.storeBatches(ctx, subjects, func(ctx context.Context, batches []lake.Batch) error {
		unstorable, err := s.Lake.WriteBatches(ctx, batches)
		for _, reject := range unstorable {
			dropped[reject.Source] = append(dropped[reject.Source], reject)
		}
		return err
	})
	if err == nil && len(dropped) > 0 {
		err = s.Lake.WriteRejects(ctx, dropped)
	}
	if err == nil {
		err = s.storeBatches(ctx, s.untraced(delivery.Results), s.Lake.NoteBatches)
	}
	if err != nil {
		return fmt.Errorf("archive market data: %w", err)
	}
	return nil
}

// untraced returns the inputs that the tables may not know. No manifest lists a batch that the catalog folded from
// others, or one that was restored from the tables.
func (s *Service) untraced(messages []schemas.Results) (subjects []string) {
	listed := map[string]bool{}
	for _, message := range messages {
		for _, subject := range message.Inputs {
			if len(message.Results) > 0 && !listed[subject] && !s.traced.has(subject) {
				subjects, listed[subject] = append(subjects, subject), true
			}
		}
	}
	return subjects
}

// storeBatches passes batches from the market stream to write, a few at a time.
func (s *Service) storeBatches(ctx context.Context, subjects []string, write func(context.Context, []lake.Batch) error) error {
	for len(subjects) > 0 {
		var batches []lake.Batch
		for held := 0; len(subjects) > 0 && held < archiveRecords; subjects = subjects[1:] {
			batch := lake.Batch{Subject: subjects[0]}
			switch set, err := s.Bus.Batch(ctx, batch.Subject); {
			case err == nil:
				batch.Records = *set
			case errors.Is(err, bus.ErrBatchGone) || errors.Is(err, bus.ErrUnreadable):
				s.Log.Error("market data could not be archived", "error", err)
			default:
				return err
			}
			batches, held = append(batches, batch), held+records.Len(&batch.Records)
		}
		if err := write(ctx, batches); err != nil {
			return err
		}
		for i := range batches {
			s.traced.add(batches[i].Subject)
		}
	}
	return nil
}

// maxSubjects keeps a [subjectSet] under some 30 MB.
const maxSubjects = 1 << 20

var subjectSeed = maphash.MakeSeed()

// subjectSet is a set that may forget everything, which costs only a repeated write.
type subjectSet struct {
	mu     sync.Mutex
	hashes map[uint64]bool
}

func (s *subjectSet) has(subject string) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.hashes[maphash.String(subjectSeed, subject)]
}

func (s *subjectSet) add(subject string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.hashes == nil || len(s.hashes) >= maxSubjects {
		s.hashes = map[uint64]bool{}
	}
	s.hashes[maphash.String(subjectSeed, subject)] = true
}
