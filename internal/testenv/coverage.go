package testenv

import (
	"maps"
	"slices"
	"testing"
)

// Coverage counts, by name, how often 90% intervals hold the truth.
type Coverage map[string]struct{ hits, trials float64 }

// Add counts one interval.
func (c Coverage) Add(name string, low, truth, high float64) {
	count := c[name]
	if count.trials++; low <= truth && truth <= high {
		count.hits++
	}
	c[name] = count
}

// Check fails the test unless there are intervals, and those of each name cover from 85% to 95% of the time.
func (c Coverage) Check(tb testing.TB) {
	tb.Helper()
	if len(c) == 0 {
		tb.Error("there are no intervals")
	}
	for _, name := range slices.Sorted(maps.Keys(c)) {
		share := c[name].hits / c[name].trials
		if tb.Logf("%s: %.1f%% of %g", name, 100*share, c[name].trials); share < 0.85 || share > 0.95 {
			tb.Errorf("the 90%% intervals of %s cover %.1f%% of the time", name, 100*share)
		}
	}
}
