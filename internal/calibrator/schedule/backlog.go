package schedule

import "time"

const (
	// grace is how late a slot may be and still take its turn. It outlasts the recovery from a killed process, which
	// therefore changes no row.
	grace = 30 * time.Second
	// After an outage a series has at most maxCaughtUp slots fitted, and maxMissedRows before them accounted for.
	maxCaughtUp, maxMissedRows = 2000, 100
)

// policy says what becomes of slots that are late.
type policy struct {
	catchUp time.Duration
	// overrunFrom is the first slot that came due while an earlier one was being fitted, or zero.
	overrunFrom time.Time
	// inOrder has late slots fitted one by one, because another calibration needs the result of each.
	inOrder bool
}

// backlog is what to do now about the first of the slots that wait. The rest go on waiting.
type backlog struct {
	missed, coalesced, caughtUp []slot
	// live has at most one slot, which is later than all the others.
	live []slot
	// taken is the number of slots dealt with, including any missed ones that get no row.
	taken int
}

// isMissed takes the number of slots that have come due since s.
func (p policy) isMissed(s slot, later int, now time.Time) bool {
	return now.Sub(s.at) > max(p.catchUp, grace) || later >= maxCaughtUp
}

// triage takes at least one slot.
func (p policy) triage(waiting []slot, now time.Time) (b backlog) {
	onTime := now.Sub(waiting[0].at) <= grace
	for ; b.taken < len(waiting) && b.live == nil; b.taken++ {
		s, later := waiting[b.taken], len(waiting)-1-b.taken
		switch {
		case p.isMissed(s, later, now):
			b.missed = append(b.missed, s)
		case onTime || later == 0:
			b.live = []slot{s}
		case !p.overrunFrom.IsZero() && !s.at.Before(p.overrunFrom) && !s.official:
			b.coalesced = append(b.coalesced, s)
		case p.inOrder:
			b.live = []slot{s}
		default:
			b.caughtUp = append(b.caughtUp, s)
		}
	}
	b.missed = b.missed[max(len(b.missed)-maxMissedRows, 0):]
	return b
}
