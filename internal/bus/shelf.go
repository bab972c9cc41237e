package bus

import (
	"context"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go/jetstream"
	"github.com/segmentio/encoding/json"
	"golang.org/x/sync/errgroup"

	"github.com/recal/recal/internal/pause"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/schemas"
)

const (
	catalogBucket = "RECAL_CATALOG"
	// shelvesInFlight lets the server sync several writes while others are being prepared.
	shelvesInFlight = 8
)

// editing makes a process's edits of one shelf take turns, which is quicker than losing races for it.
var editing [256]sync.Mutex

// shelf is a value of the catalog: the batches of one kind, entity, curve and period.
type shelf struct {
	schemas.Message
	// Entries are in order of arrival.
	Entries []entry `json:"batches"`
}

type entry struct {
	schemas.BatchRef
	// Added is the same for the batches of one delivery, and grows with each. A fold keeps the latest.
	Added time.Time `json:"added"`
}

func (s *shelf) decode(body []byte) error {
	err := decode(body, s)
	s.Entries = slices.Clone(s.Entries) // The decoder leaves room for ten, and a catalog holds every shelf.
	return err
}

func shelfKey(ref *schemas.BatchRef) string {
	period := strconv.Itoa(records.Period(ref.Kind, ref.Dates[0]))
	return strings.Join([]string{string(ref.Kind), schemas.Token(ref.Entity), schemas.Token(ref.Curve), period}, ".")
}

func (b *Bus) catalog(ctx context.Context) (jetstream.KeyValue, error) {
	return b.bucket(ctx, jetstream.KeyValueConfig{Bucket: catalogBucket})
}

// Shelve adds stored batches to the catalog, where they correct what came before. Those of one chain appear together.
func (b *Bus) Shelve(ctx context.Context, refs []schemas.BatchRef) error {
	deliveries := map[string][]schemas.BatchRef{}
	for i := range refs {
		key := shelfKey(&refs[i])
		deliveries[key] = append(deliveries[key], refs[i])
	}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(shelvesInFlight)
	for key, delivery := range deliveries {
		group.Go(func() error {
			if err := b.shelve(ctx, key, delivery); err != nil {
				return fmt.Errorf("add %s to the catalog: %w", key, err)
			}
			return nil
		})
	}
	return group.Wait()
}

func (b *Bus) shelve(ctx context.Context, key string, delivery []schemas.BatchRef) error {
	for i := range delivery {
		if err := b.keepHistory(ctx, &delivery[i]); err != nil {
			return err
		}
	}
	return patiently(ctx, func(ctx context.Context) error {
		return b.editShelf(ctx, key, func(s *shelf) (bool, error) {
			if !s.add(delivery, time.Now().UTC()) {
				return false, nil
			}
			return true, b.tidy(ctx, s)
		})
	})
}

// add reports whether the delivery is news, which it is not if it was also the last.
func (s *shelf) add(delivery []schemas.BatchRef, now time.Time) bool {
	same := func(e entry, ref schemas.BatchRef) bool { return e.Subject == ref.Subject }
	if slices.EqualFunc(s.Entries[max(len(s.Entries)-len(delivery), 0):], delivery, same) {
		return false
	}
	if !now.After(s.added()) { // Clocks differ.
		now = s.added().Add(1)
	}
	s.Entries = slices.DeleteFunc(s.Entries, func(e entry) bool {
		return slices.ContainsFunc(delivery, func(ref schemas.BatchRef) bool { return same(e, ref) })
	})
	for _, ref := range delivery {
		s.Entries = append(s.Entries, entry{ref, now})
	}
	return true
}

// added returns when the last delivery was added.
func (s *shelf) added() time.Time {
	if len(s.Entries) == 0 {
		return time.Time{}
	}
	return s.Entries[len(s.Entries)-1].Added
}

func (s *shelf) refs() []*schemas.BatchRef {
	refs := make([]*schemas.BatchRef, len(s.Entries))
	for i := range refs {
		refs[i] = &s.Entries[i].BatchRef
	}
	return refs
}

// editShelf stores what change makes of a shelf, if it reports a change. When another process gets in first, change
// runs again on the newer value.
func (b *Bus) editShelf(ctx context.Context, key string, change func(*shelf) (bool, error)) error {
	turn := &editing[crc32.ChecksumIEEE([]byte(key))%uint32(len(editing))]
	turn.Lock()
	defer turn.Unlock()
	catalog, err := b.catalog(ctx)
	if err != nil {
		return err
	}
	for {
		var s shelf
		body, revision, err := b.value(ctx, catalog, key)
		if len(body) > 0 {
			err = s.decode(body)
		}
		if err != nil {
			return err
		}
		if changed, err := change(&s); err != nil || !changed {
			return err
		}
		if err := storeShelf(ctx, catalog, key, &s, revision); !overtaken(err) {
			return err
		}
		pause.For(ctx, rand.N(10*time.Millisecond))
	}
}

func storeShelf(ctx context.Context, catalog jetstream.KeyValue, key string, s *shelf, revision uint64) error {
	s.Version = schemas.Version
	body, err := json.Marshal(s)
	switch {
	case err != nil:
	case len(s.Entries) == 0:
		err = catalog.Delete(ctx, key, jetstream.LastRevision(revision))
	default:
		_, err = catalog.Update(ctx, key, body, revision)
	}
	return err
}
