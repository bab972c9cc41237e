package view

import (
	"cmp"
	"math"
	"slices"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

const (
	reasonDuplicate schemas.Reason = "duplicate"
)

// overlap is a bar that gave way to another of the same time, where a fit should say so.
type overlap struct {
	schemas.Stamp
	// reason is empty for a bar of another source, whose level is different.
	reason schemas.Reason
}

// mergeBars leaves one bar for each time.
func (d *Data) mergeBars() {
	bars := d.records.Equity
	d.records.Equity, d.overlaps = bars[:0], nil
	for len(bars) > 0 {
		kept, n := bars[0], 1
		for ; n < len(bars) && records.Equity.Compare(&bars[0], &bars[n]) == 0; n++ {
			kept = merge(kept, bars[n])
		}
		for i := 0; n > 1 && i < n; i++ {
			d.noteOverlap(&kept, &bars[i])
		}
		d.records.Equity, bars = append(d.records.Equity, kept), bars[n:]
	}
}

// merge makes one bar of two. Files that overlap may each know something about a day: one its traded price, another
// its share count. A price beside its own count comes first, since another file's may be on another split basis.
func merge(earlier, later schemas.EquityBar) schemas.EquityBar {
	if earlier.Source == later.Source {
		return later
	}
	if !hasLevel(&later) || valuesFirm(&earlier) && !valuesFirm(&later) && later.Received == nil {
		earlier, later = later, earlier
	}
	later.SharesOutstanding = cmp.Or(later.SharesOutstanding, earlier.SharesOutstanding)
	later.AdjustedClose = cmp.Or(later.AdjustedClose, earlier.AdjustedClose)
	return later
}

func hasLevel(bar *schemas.EquityBar) bool { return bar.Close != nil || bar.MarketCap != nil }

func valuesFirm(bar *schemas.EquityBar) bool {
	return bar.MarketCap != nil || bar.Close != nil && bar.SharesOutstanding != nil
}

func (d *Data) noteOverlap(kept, other *schemas.EquityBar) {
	switch {
	case repeated(&kept.Stamp, &other.Stamp):
		reason := reasonDuplicate
		if differ(kept.Close, other.Close, 0) || differ(kept.MarketCap, other.MarketCap, 0) ||
			differ(kept.AdjustedClose, other.AdjustedClose, 0) || differ(kept.SharesOutstanding, other.SharesOutstanding, 0) {
			reason = market.DropConflicting
		}
		d.overlaps = append(d.overlaps, overlap{other.Stamp, reason})
	case kept.Source != other.Source && valuesFirm(kept) && !valuesFirm(other) && differ(kept.Close, other.Close, d.settings.LevelTolerance):
		d.overlaps = append(d.overlaps, overlap{Stamp: other.Stamp})
	}
}

func differ(a, b *float64, tolerance float64) bool {
	return a != nil && b != nil && math.Abs(*a-*b) > tolerance*min(math.Abs(*a), math.Abs(*b))
}

// addOverlaps accounts for the bars that gave way to those of the window.
func (d *Data) addOverlaps(v *View) {
	window := v.Equity[max(len(v.Equity)-d.settings.Window-1, 0):]
	for i := firstOn(d.overlaps, window[0].Date); i < len(d.overlaps); i++ {
		o := &d.overlaps[i]
		if window = window[firstOn(window, o.Date):]; len(window) == 0 {
			return
		}
		if records.CompareStamps(&o.Stamp, &window[0].Stamp) != 0 {
			continue
		}
		switch mismatch := (Finding{Flag: target.FlagLevelMismatch}); {
		case o.reason == market.DropConflicting:
			v.conflict(&o.Stamp, "equity bars", "if they are of two shares set columns.entity")
		case o.reason == reasonDuplicate:
			v.Rejects = append(v.Rejects, o.Reject(o.reason, "a later row is of the same time"))
		case !slices.Contains(v.Findings, mismatch):
			v.Findings = append(v.Findings, mismatch)
		}
	}
}
