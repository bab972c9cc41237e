package bus_test

import (
	"context"
	"errors"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/bus/bustest"
	"github.com/recal/recal/schemas"
)

// stockroom is a server, with a catalog that watches it.
type stockroom struct {
	*testing.T
	url     string
	bus     *bus.Bus
	catalog *bus.Catalog
	js      jetstream.JetStream
}

func newStockroom(t *testing.T) *stockroom {
	t.Parallel()
	s := &stockroom{T: t, url: bustest.Server(t)}
	s.bus = bustest.Open(t, s.url)
	s.js = connect(t, s.url)
	var err error
	s.catalog, err = s.bus.WatchCatalog(t.Context())
	s.ok(err)
	return s
}

func (s *stockroom) ok(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

// shelve adds one equity bar or option quote, from a source of its day's own.
func (s *stockroom) shelve(b *bus.Bus, kind schemas.Kind, day int, price float64) {
	stamp := schemas.Stamp{Entity: "BRK.B", Date: schemas.NewDate(2024, 1, 1+day)}
	stamp.Source = stamp.Date.String()
	set := schemas.Records{Equity: []schemas.EquityBar{{Stamp: stamp, Close: &price}}}
	if kind == schemas.KindOptions {
		set = schemas.Records{Options: []schemas.OptionQuote{{Stamp: stamp, Bid: &price}}}
	}
	ref, err := b.PutRecords(s.Context(), kind, &set)
	if err = errors.Join(err, b.Shelve(s.Context(), []schemas.BatchRef{ref})); err != nil {
		s.Error(err)
	}
}

// readAll reads what the catalog lists, through a connection that has cached nothing.
func (s *stockroom) readAll() (set schemas.Records) {
	s.ok(s.catalog.Sync(s.Context()))
	fresh := bustest.Open(s.T, s.url)
	for _, ref := range s.catalog.Batches() {
		bustest.Read(s.T, fresh, ref.Subject, &set)
	}
	return set
}

func (s *stockroom) stream(name string) jetstream.Stream {
	stream, err := s.js.Stream(s.Context(), name)
	s.ok(err)
	return stream
}

// tendUntil runs upkeep until the history stream's state passes a test.
func (s *stockroom) tendUntil(done func(jetstream.StreamState) bool) {
	ctx, stop := context.WithTimeout(s.Context(), time.Minute)
	var tending sync.WaitGroup
	defer tending.Wait()
	defer stop()
	tending.Go(func() { s.catalog.Tend(ctx, 2*time.Millisecond) })
	for ; !done(s.stream("RECAL_HISTORY").CachedInfo().State); time.Sleep(5 * time.Millisecond) {
		s.ok(ctx.Err())
	}
}

func TestRivalWritersLoseNothingFromTheCatalog(t *testing.T) {
	s := newStockroom(t)
	var writers sync.WaitGroup
	for writer := range 3 {
		b := bustest.Open(t, s.url)
		writers.Go(func() {
			for day := range 30 {
				s.shelve(b, schemas.KindEquity, 3*day+writer, 1)
			}
		})
	}
	writers.Wait()
	bars := s.readAll().Equity
	if len(bars) != 90 || len(s.catalog.Batches()) > 13 {
		t.Errorf("%d batches hold %d bars", len(s.catalog.Batches()), len(bars))
	}
	for _, bar := range bars {
		if bar.Source != bar.Date.String() {
			t.Fatalf("the bar of %s is from %s", bar.Date, bar.Source)
		}
	}
}

func TestOnlyNewDataIsAChange(t *testing.T) {
	s := newStockroom(t)
	for i, step := range []struct {
		price   float64
		changes int
	}{{1, 1}, {1, 0}, {2, 1}, {1, 1}} {
		s.shelve(s.bus, schemas.KindEquity, 0, step.price)
		bars := s.readAll().Equity
		if got := len(s.catalog.TakeChanges()); got != step.changes || *bars[len(bars)-1].Close != step.price {
			t.Errorf("step %d gives %d changes and ends with a close of %g", i, got, *bars[len(bars)-1].Close)
		}
	}
	later, err := s.bus.WatchCatalog(t.Context())
	if s.ok(err); len(s.catalog.Changed()) != 1 || len(later.TakeChanges()) != 0 || len(later.Batches()) != 2 {
		t.Errorf("a later watcher has %v", later.Batches())
	}
}

func TestHistoryAndTheLastChainOutliveTheMarketStream(t *testing.T) {
	s := newStockroom(t)
	s.shelve(s.bus, schemas.KindEquity, 0, 1)
	s.shelve(s.bus, schemas.KindOptions, 0, 2)
	s.shelve(s.bus, schemas.KindOptions, 1, 3)
	s.ok(s.catalog.Sync(t.Context()))
	s.catalog.TakeChanges()
	s.tendUntil(func(history jetstream.StreamState) bool { return history.Msgs == 2 })
	s.ok(s.stream(schemas.MarketStream).Purge(t.Context()))
	empty, err := s.bus.CatalogEmpty(t.Context())
	s.ok(err)
	if set := s.readAll(); empty || len(set.Equity) != 1 || len(set.Options) != 1 || *set.Options[0].Bid != 3 || len(s.catalog.TakeChanges()) > 0 {
		t.Errorf("the catalog holds %+v", set)
	}
}

func TestACatalogOfExpiredChainsIsEmpty(t *testing.T) {
	s := newStockroom(t)
	s.shelve(s.bus, schemas.KindOptions, 0, 1)
	s.ok(s.stream(schemas.MarketStream).Purge(t.Context()))
	if empty, err := s.bus.CatalogEmpty(t.Context()); !empty || err != nil {
		t.Errorf("got %t, %v", empty, err)
	}
	if s.shelve(s.bus, schemas.KindOptions, 0, 2); len(s.readAll().Options) != 1 {
		t.Error("the day cannot be shelved again")
	}
}

func TestASweepFreesOnlyWhatIsNoLongerListed(t *testing.T) {
	s := newStockroom(t)
	for day := range 300 {
		s.shelve(s.bus, schemas.KindEquity, day, 1)
	}
	s.ok(s.stream(schemas.MarketStream).Purge(t.Context()))
	s.ok(s.catalog.Sync(t.Context()))
	s.tendUntil(func(history jetstream.StreamState) bool { return int(history.Msgs) == len(s.catalog.Batches()) })
	if bars := s.readAll().Equity; len(bars) != 300 {
		t.Errorf("%d bars are left", len(bars))
	}
}
