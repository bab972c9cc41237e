// Package arbitrage finds the option quotes that admit static arbitrage at bid and ask.
//
// A call's price over its forward is convex and falling in its strike over the forward, is 1 at strike 0, and rises
// with expiry. So the cheapest way to cover a sold call lies on the lower convex hull of the asks of its own and all
// later expiries, and a bid above that hull is an arbitrage. This one test covers call spreads, put spreads,
// butterflies and calendar spreads.
package arbitrage

import (
	"math"
	"slices"
)

// Quote is a call's market, undiscounted, on a forward of 1.
type Quote struct {
	ID               int
	Strike, Bid, Ask float64
	// Vol serves to tell which of several suspects is out of line with its neighbours.
	Vol float64
}

// slack is the profit, as a fraction of the forward, that is put down to rounding.
const slack = 1e-6

// Remove deletes quotes until no arbitrage is left, and returns their IDs. The smiles are in order of expiry and
// their quotes in order of strike. Of the legs of the worst arbitrage it takes the one without which the fewest are
// left, so that one bad quote does not take its neighbours with it.
func Remove(smiles [][]Quote) (ids []int) {
	s := scanner{smiles: smiles}
	for found := s.scan(nowhere); found.count > 0; {
		var offender place
		best := finding{count: math.MaxInt}
		for _, leg := range found.worst {
			if leg == nowhere {
				continue
			}
			left := s.scan(leg)
			if left.count < best.count || left.count == best.count && s.oddness(leg) > s.oddness(offender) {
				offender, best = leg, left
			}
		}
		ids = append(ids, smiles[offender.smile][offender.quote].ID)
		smiles[offender.smile] = slices.Delete(smiles[offender.smile], offender.quote, offender.quote+1)
		found = s.scan(nowhere)
	}
	return ids
}

type place struct{ smile, quote int }

var nowhere = place{-1, -1}

type vertex struct {
	strike, ask float64
	place       place
}

// finding counts the bids above the hull, and holds the legs of the most profitable: the bid and two asks.
type finding struct {
	count  int
	profit float64
	worst  [3]place
}

type scanner struct {
	smiles      [][]Quote
	hull, spare []vertex
}

// scan looks for arbitrage among all the quotes but one.
func (s *scanner) scan(without place) (found finding) {
	s.hull = append(s.hull[:0], vertex{0, 1, nowhere})
	for i, smile := range slices.Backward(s.smiles) {
		s.addAsks(i, without)
		k := 0
		for j, q := range smile {
			for k+1 < len(s.hull) && s.hull[k+1].strike <= q.Strike {
				k++
			}
			left, right, cover := s.hull[k], nowhere, s.hull[k].ask
			if k+1 < len(s.hull) && left.strike < q.Strike {
				next := s.hull[k+1]
				right, cover = next.place, left.ask+(next.ask-left.ask)*(q.Strike-left.strike)/(next.strike-left.strike)
			}
			if profit := q.Bid - cover; profit > slack && without != (place{i, j}) {
				found.count++
				if profit > found.profit {
					found.profit, found.worst = profit, [3]place{{i, j}, left.place, right}
				}
			}
		}
	}
	return found
}

// addAsks merges a smile's asks into the hull, which ends where it stops falling.
func (s *scanner) addAsks(smile int, without place) {
	old := s.hull
	s.hull = s.spare[:0]
	s.spare = old
	for j, q := range s.smiles[smile] {
		for ; len(old) > 0 && old[0].strike <= q.Strike; old = old[1:] {
			s.push(old[0])
		}
		if here := (place{smile, j}); here != without {
			s.push(vertex{q.Strike, q.Ask, here})
		}
	}
	for _, v := range old {
		s.push(v)
	}
}

func (s *scanner) push(v vertex) {
	n := len(s.hull)
	if n > 0 && v.ask >= s.hull[n-1].ask {
		return
	}
	for ; n > 1; n-- {
		a, b := s.hull[n-2], s.hull[n-1]
		if (b.ask-a.ask)*(v.strike-a.strike) < (v.ask-a.ask)*(b.strike-a.strike) {
			break
		}
	}
	s.hull = append(s.hull[:n], v)
}

// oddness returns how far a quote's vol is from the median of the lines through pairs of its neighbours.
func (s *scanner) oddness(at place) float64 {
	const window = 6
	smile := s.smiles[at.smile]
	from := max(min(at.quote-window/2, len(smile)-window), 0)
	to := min(from+window, len(smile))
	q := smile[at.quote]
	var misses []float64
	for i := from; i < to; i++ {
		for j := i + 1; j < to; j++ {
			if a, b := smile[i], smile[j]; i != at.quote && j != at.quote {
				misses = append(misses, q.Vol-a.Vol-(b.Vol-a.Vol)*(q.Strike-a.Strike)/(b.Strike-a.Strike))
			}
		}
	}
	if len(misses) == 0 { // A quote with no neighbours to vouch for it is the one to lose.
		return math.Inf(1)
	}
	slices.Sort(misses)
	return math.Abs(misses[(len(misses)-1)/2]+misses[len(misses)/2]) / 2
}
