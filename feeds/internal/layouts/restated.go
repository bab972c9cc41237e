package layouts

import (
	"cmp"
	"math"
	"slices"

	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

var (
	restatedField   = scan.NewField("restated_by", scan.Plain)
	restatedToField = scan.NewField("restated_to", scan.Dates)
)

// markRestated notes the last date of a vendor's table, up to which its prices allow for splits that it does not list.
func markRestated(s *scan.Sheet, all ...*barColumns) {
	all = slices.DeleteFunc(slices.Clone(all), (*barColumns).hasYahooSplits)
	if len(all) == 0 {
		return
	}
	end := new(schemas.Date(math.MinInt32))
	for r := range s.Preview() {
		if stamp := r.Stamp(); !r.Failed() {
			*end = max(*end, stamp.Date)
		}
	}
	for _, c := range all {
		c.end = end
	}
}

// hasYahooSplits reports whether the splits are under Yahoo's heading. Other vendors list them beside prices as traded.
func (c *barColumns) hasYahooSplits() bool { return c.split != nil && c.split.Key == "stocksplits" }

// findRestatements looks ahead for the splits that Yahoo has carried back into the prices before them.
func findRestatements(s *scan.Sheet, all ...*shareSeries) {
	all = slices.DeleteFunc(slices.Clone(all), func(series *shareSeries) bool { return !series.hasYahooSplits() })
	if len(all) == 0 {
		return
	}
	for _, series := range all {
		series.carriedBack = map[string][]schemas.Event{}
	}
	for r := range s.Preview() {
		for _, series := range all {
			r.Part(func() { series.noteSplit(s, r) })
		}
	}
}

func (series *shareSeries) noteSplit(s *scan.Sheet, r *scan.Row) {
	ratio := splitRatio(r, series.split)
	if ratio == nil {
		return
	}
	stamp := r.Stamp()
	entity := cmp.Or(series.entity, stamp.Entity)
	repeated := slices.ContainsFunc(series.carriedBack[entity], func(split schemas.Event) bool { return split.Date == stamp.Date })
	if !r.Failed() && !repeated && *ratio > 0 {
		series.carriedBack[entity] = append(series.carriedBack[entity], schemas.Event{Stamp: stamp, Value: ratio})
		s.Assume("prices are restated for the later splits that the file lists, so a fit dated before one needs share_counts to be set")
	}
}

// restatement returns what a bar's prices have been divided by for later splits, or nil if none is known of.
func (c *barColumns) restatement(r *scan.Row, stamp *schemas.Stamp) *float64 {
	factor := 1.0
	for _, split := range c.carriedBack[stamp.Entity] {
		if split.Date > stamp.Date {
			factor *= *split.Value
		}
	}
	if factor == 1 {
		return r.Optional(c.restated)
	}
	return r.Pointer(factor)
}
