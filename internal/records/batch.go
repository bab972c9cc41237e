package records

import (
	"encoding/binary"
	"hash/fnv"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/recal/recal/schemas"
)

// BatchSize keeps a batch of the largest records under a server's default limit of 1 MiB.
const BatchSize = 3000

// IsChain reports whether a kind comes in snapshots, of which a fit reads only the latest.
func IsChain(kind schemas.Kind) bool {
	return kind == schemas.KindOptions || kind == schemas.KindVolSurface
}

// Period groups the dates whose records are stored together: it is the day of a chain and the year of a daily series.
func Period(kind schemas.Kind, date schemas.Date) (period int) {
	switch kind {
	case schemas.KindOptions, schemas.KindVolSurface:
		period = int(date)
	case schemas.KindEquity, schemas.KindCDS, schemas.KindRates:
		period, _, _ = date.Civil()
	}
	return period
}

// Curve names the CDS or rate curve of a kind's record i. Other kinds have none.
func Curve(kind schemas.Kind, set *schemas.Records, i int) string {
	switch kind {
	case schemas.KindCDS:
		return set.CDS[i].CurveName()
	case schemas.KindRates:
		return set.Rates[i].CurveName()
	}
	return ""
}

// Pack makes a message of records of one kind.
func Pack(set *schemas.Records) *schemas.Batch {
	batch := &schemas.Batch{Records: *set}
	var last schemas.Origin
	for _, table := range All {
		for i, stamp := range table.Stamps(set) {
			if i > 0 && stamp.Source == last.Source && stamp.Zone == last.Zone {
				continue
			}
			if last = (schemas.Origin{From: i, Source: stamp.Source, Zone: stamp.Zone}); i == 0 {
				batch.Source, batch.Zone = last.Source, last.Zone
			} else {
				batch.Origins = append(batch.Origins, last)
			}
		}
	}
	return batch
}

// Unpack gives a batch's records their sources and zones, and returns them.
func Unpack(batch *schemas.Batch) *schemas.Records {
	origin, later := schemas.Origin{Source: batch.Source, Zone: batch.Zone}, batch.Origins
	for _, table := range All {
		for i, stamp := range table.Stamps(&batch.Records) {
			if len(later) > 0 && later[0].From == i {
				origin, later = later[0], later[1:]
			}
			stamp.Source, stamp.Zone = origin.Source, origin.Zone
		}
	}
	return &batch.Records
}

// Describe says what some records of one kind, entity and curve cover. There must be at least one.
func Describe(kind schemas.Kind, set *schemas.Records) schemas.BatchRef {
	table := Of(kind)
	ref := schemas.BatchRef{Kind: kind, Curve: Curve(kind, set, 0), Records: table.Len(set)}
	var last *schemas.Stamp
	for _, stamp := range table.Stamps(set) {
		if last == nil || CompareStamps(stamp, last) > 0 {
			last = stamp
		}
		if stamp.Received != nil && (ref.LastReceived == nil || stamp.Received.After(*ref.LastReceived)) {
			ref.LastReceived = detach(stamp.Received)
		}
		if n := len(ref.Dates); n == 0 || ref.Dates[n-1] != stamp.Date {
			ref.Dates = append(ref.Dates, stamp.Date)
		}
	}
	slices.Sort(ref.Dates)
	ref.Entity, ref.Zone, ref.Dates, ref.LastTime = last.Entity, last.Zone, slices.Compact(ref.Dates), detach(last.Time)
	if IsChain(kind) {
		ref.Source = last.Source
		describeChain(&ref, set)
	}
	return ref
}

func describeChain(ref *schemas.BatchRef, set *schemas.Records) {
	pushed := 0
	for _, stamp := range Of(ref.Kind).Stamps(set) {
		if stamp.Source != ref.Source {
			ref.Source = ""
		}
		if stamp.Time != nil && (ref.FirstTime == nil || stamp.Time.Before(*ref.FirstTime)) {
			ref.FirstTime = detach(stamp.Time)
		}
		if ref.Partial = ref.Partial || stamp.Partial; stamp.Received == nil {
			continue
		}
		if pushed++; pushed == 1 || stamp.Received.Before(*ref.FirstReceived) {
			ref.FirstReceived = detach(stamp.Received)
		}
	}
	if ref.Contracts = hashContracts(set); pushed < ref.Records {
		ref.FirstReceived = nil
	}
}

// detach returns a copy, which does not keep the records' memory alive.
func detach(t *time.Time) *time.Time {
	if t == nil {
		return nil
	}
	return new(*t)
}

func hashContracts(set *schemas.Records) string {
	hash := fnv.New64a()
	var text []byte
	add := func(expiry, strike float64, words ...string) {
		text = binary.LittleEndian.AppendUint64(text[:0], math.Float64bits(expiry))
		text = binary.LittleEndian.AppendUint64(text, math.Float64bits(strike))
		for _, word := range words {
			text = append(append(text, word...), 0)
		}
		_, _ = hash.Write(text) // A hash takes any write.
	}
	for i := range set.Options {
		q := &set.Options[i]
		add(float64(q.Expiry), q.Strike, string(q.Type), q.Root, string(q.ExpiryTime))
	}
	for i := range set.VolSurface {
		add(set.VolSurface[i].ExpiryYears, set.VolSurface[i].Strike)
	}
	return strconv.FormatUint(hash.Sum64(), 36)
}
