// Package current folds results and operators' marks into the latest value of a series, which is one calibration of
// one entity's curve. The outcome does not depend on the order of folding, so the value that publishers keep in NATS
// can always be worked out again from the tables.
package current

import (
	"slices"

	"github.com/recal/recal/schemas"
)

// advance folds in a result, and reports whether the value changed. A result of the same time is a correction. If
// it [Retracts] a fit, the value is whole only once the earlier results have been folded in again.
func advance(latest *schemas.Latest, result *schemas.Result) (changed bool) {
	if overturns(result, latest.OK) {
		latest.OK, changed = nil, true
	}
	if overturns(result, latest.Suspect) {
		latest.Suspect, changed = nil, true
	}
	if supersedes(result, &latest.LastAttempt) {
		latest.LastAttempt, changed = result.Fit, true
	}
	if result.Status == schemas.Failed {
		return changed
	}
	if slices.Contains(result.Flags, schemas.FlagOfficial) && replacesOfficial(latest, result) {
		latest.Official, latest.OfficialMark, changed = new(result.Slim()), nil, true
	}
	if latest.OK != nil && !supersedes(result, &latest.OK.Fit) {
		return changed
	}
	overtakesSuspect := latest.Suspect == nil || supersedes(result, &latest.Suspect.Fit)
	switch {
	case result.Status == schemas.OK:
		if latest.OK = new(result.Slim()); overtakesSuspect {
			latest.Suspect = nil
		}
		return true
	case overtakesSuspect:
		latest.Suspect = new(result.Slim())
		return true
	}
	return changed
}

// Retracts reports whether a result takes away the ok or the suspect fit, whose place may fall to an earlier one.
func Retracts(latest *schemas.Latest, result *schemas.Result) bool {
	return result.Status != schemas.OK && (overturns(result, latest.OK) || overturns(result, latest.Suspect))
}

// overturns reports whether a result corrects another into a different status.
func overturns(result, old *schemas.Result) bool {
	return old != nil && result.AsOf.Equal(old.AsOf) && result.Status != old.Status
}

func supersedes(result *schemas.Result, old *schemas.Fit) bool {
	return old.RunID != result.RunID && !result.AsOf.Before(old.AsOf)
}

// replacesOfficial lets an operator's choice stand for the whole of its date.
func replacesOfficial(latest *schemas.Latest, result *schemas.Result) bool {
	if latest.OfficialMark != nil {
		return result.Date > latest.Official.Date
	}
	return latest.Official == nil || supersedes(result, &latest.Official.Fit)
}

// Apply folds in a mark, and reports whether the value changed. The run is the one that the mark names, or nil if it
// is not to hand. A pin then holds all the same, so that pricers get an error and not the fit they were kept from.
func Apply(latest *schemas.Latest, mark *schemas.Mark, run *schemas.Result) (changed bool) {
	if mark.Action == schemas.ActionOfficial {
		return run != nil && makeOfficial(latest, mark, run)
	}
	if old := latest.Pin; old == nil || mark.Time.After(old.Time) {
		latest.Pin, latest.Pinned, changed = mark, nil, true
	}
	if pin := Pin(latest); pin != nil && latest.Pinned == nil && run != nil && run.RunID == pin.RunID {
		latest.Pinned, changed = new(run.Slim()), true
	}
	return changed
}

func makeOfficial(latest *schemas.Latest, mark *schemas.Mark, run *schemas.Result) bool {
	if old := latest.Official; old != nil {
		markedSince := latest.OfficialMark != nil && !mark.Time.After(latest.OfficialMark.Time)
		if run.Date < old.Date || run.Date == old.Date && markedSince {
			return false
		}
	}
	latest.Official, latest.OfficialMark = new(run.Slim()), mark
	return true
}

// Pin returns the pin that is in force, or nil.
func Pin(latest *schemas.Latest) *schemas.Mark {
	if latest.Pin == nil || latest.Pin.Action != schemas.ActionPin {
		return nil
	}
	return latest.Pin
}
