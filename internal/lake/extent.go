package lake

import (
	"math"

	"github.com/parquet-go/parquet-go"

	"github.com/recal/recal/schemas"
)

// span is a closed range of days or microseconds. The zero value is empty.
type span struct {
	first, last int64
	filled      bool
}

var always = span{math.MinInt64, math.MaxInt64, true}

func instant(at int64) span { return span{at, at, true} }

func (s span) union(other span) span {
	switch {
	case !s.filled:
		return other
	case !other.filled:
		return s
	}
	return span{min(s.first, other.first), max(s.last, other.last), true}
}

func (s span) overlaps(other span) bool {
	return s.filled && other.filled && s.first <= other.last && other.first <= s.last
}

// extent bounds the dates and times of some rows. Rows whose extents do not overlap cannot share a key.
type extent struct {
	dates, times span
	// untimed says that some row has only a date.
	untimed bool
}

func (e extent) union(other extent) extent {
	return extent{e.dates.union(other.dates), e.times.union(other.times), e.untimed || other.untimed}
}

func (e extent) overlaps(other extent) bool {
	return e.dates.overlaps(other.dates) && (e.untimed && other.untimed || e.times.overlaps(other.times))
}

func stampExtent(stamp *schemas.Stamp) extent {
	e := extent{dates: instant(int64(stamp.Date)), untimed: stamp.Time == nil}
	if stamp.Time != nil {
		e.times = instant(stamp.Time.UnixMicro())
	}
	return e
}

// groupExtent reads the extent of some row groups from their statistics.
func groupExtent(timeColumn string, groups ...parquet.RowGroup) extent {
	var e extent
	for _, group := range groups {
		times := chunkOf(group, timeColumn)
		e = e.union(extent{chunkSpan(chunkOf(group, "date")), chunkSpan(times), times.NullCount() > 0})
	}
	return e
}

func chunkSpan(chunk *parquet.FileColumnChunk) span {
	if chunk.NullCount() == chunk.NumValues() {
		return span{}
	}
	first, last, ok := chunk.Bounds()
	switch {
	case !ok:
		return always
	case first.Kind() == parquet.Int32:
		return span{int64(first.Int32()), int64(last.Int32()), true}
	}
	return span{first.Int64(), last.Int64(), true}
}
