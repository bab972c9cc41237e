package lake

import (
	"context"
	"encoding/binary"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/schemas"
)

// Batch is the records of one message on the market stream: of one kind and entity.
type Batch struct {
	Subject string
	schemas.Records
}

// recipe says which archived records made up a batch, and in what order. The market tables alone cannot: they hold
// each value once, whichever sources repeated it, and do not say when it was current.
type recipe struct {
	// Stamp has the earliest date of the records, and the time and source of the first.
	schemas.Stamp
	Subject  string       `parquet:"subject,dict"`
	Kind     schemas.Kind `parquet:"kind,dict"`
	LastDate schemas.Date `parquet:"last_date,date"`
	Sources  []string     `parquet:"sources,list"`
	// Fingerprints has 8 bytes for each record. Arrivals has two varints for each: the index of its source, and the
	// change in the time at which it was received, in microseconds, where a record that was not pushed has the time 0.
	Fingerprints []byte `parquet:"fingerprints"`
	Arrivals     []byte `parquet:"arrivals"`
}

const fingerprintBytes = 8

var recipes = marketTable[recipe, *recipe]{
	table:  newTable[recipe]("lineage/batches"),
	Table:  records.Table[recipe, *recipe]{Instrument: func(a, b *recipe) int { return strings.Compare(a.Subject, b.Subject) }},
	period: decade,
}

// WriteBatches is [Lake.WriteMarket] for records that fits may name as their inputs, which [Lake.Inputs] can then put
// together again. It leaves out, and returns, the records that no table can hold.
func (l *Lake) WriteBatches(ctx context.Context, batches []Batch) ([]schemas.Reject, error) {
	set, made, dropped := prepareBatches(batches)
	return dropped, l.update(ctx, func(tx *transaction) error {
		if err := tx.writeMarket(set); err != nil {
			return err
		}
		return recipes.write(tx, made)
	})
}

// NoteBatches is [Lake.WriteBatches] for records that were read from the lake. It changes no market table.
func (l *Lake) NoteBatches(ctx context.Context, batches []Batch) error {
	_, made, _ := prepareBatches(batches)
	return l.update(ctx, func(tx *transaction) error { return recipes.write(tx, made) })
}

// prepareBatches returns a clean and sorted copy of the records, their sorted recipes, and what cannot be stored.
func prepareBatches(batches []Batch) (set *schemas.Records, made []recipe, dropped []schemas.Reject) {
	set = new(schemas.Records)
	for _, a := range archives {
		n := 0
		for i := range batches {
			n += a.Len(&batches[i].Records)
		}
		a.Grow(set, n)
		for i := range batches {
			start := a.Len(set)
			dropped = append(dropped, a.admit(set, &batches[i].Records)...)
			if a.Len(set) > start {
				made = append(made, a.describe(batches[i].Subject, set, start))
			}
		}
		a.Sort(set)
	}
	slices.SortFunc(made, func(a, b recipe) int { return recipes.Compare(&a, &b) })
	return set, made, dropped
}

// describe returns the recipe of the kind's records from an index on.
func (t marketTable[T, P]) describe(subject string, set *schemas.Records, start int) recipe {
	rows := (*t.In(set))[start:]
	first := P(&rows[0]).Stamped()
	r := recipe{Subject: subject, Kind: t.Kind(), LastDate: first.Date}
	r.Stamp = schemas.Stamp{Entity: first.Entity, Date: first.Date, Time: first.Time, Source: first.Source}
	prints := newFingerprinter(reflect.TypeFor[T]())
	var previous int64
	for i := range rows {
		stamp := P(&rows[i]).Stamped()
		var arrival int64
		if stamp.Received != nil {
			arrival = stamp.Received.UnixMicro()
		}
		r.Date, r.LastDate = min(r.Date, stamp.Date), max(r.LastDate, stamp.Date)
		r.Fingerprints = binary.LittleEndian.AppendUint64(r.Fingerprints, prints.of(&rows[i]))
		source := slices.Index(r.Sources, stamp.Source)
		if source < 0 {
			source, r.Sources = len(r.Sources), append(r.Sources, stamp.Source)
		}
		r.Arrivals = binary.AppendVarint(binary.AppendVarint(r.Arrivals, int64(source)), arrival-previous)
		previous = arrival
	}
	return r
}

// origin is where and when a record of a batch was read.
type origin struct {
	source   string
	received *time.Time
}

// records yields the fingerprint and origin of each record.
func (r *recipe) records(yield func(uint64, origin) bool) {
	arrivals, arrival := r.Arrivals, int64(0)
	next := func() int64 {
		value, n := binary.Varint(arrivals)
		arrivals = arrivals[n:]
		return value
	}
	for fingerprint := range slices.Chunk(r.Fingerprints, fingerprintBytes) {
		from := origin{source: r.Sources[next()]}
		if arrival += next(); arrival != 0 {
			from.received = new(time.UnixMicro(arrival).UTC())
		}
		if !yield(binary.LittleEndian.Uint64(fingerprint), from) {
			return
		}
	}
}
