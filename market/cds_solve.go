package market

import (
	"errors"
	"math"
)

// Why no hazard rate reprices a CDS quote.
var (
	ErrNegativeHazard = errors.New("it needs a negative hazard rate")
	ErrOutOfReach     = errors.New("it is out of reach of any hazard rate")
)

const (
	// priceNoise is the rounding error of a price, relative to the size of its legs.
	priceNoise = 1e-13
	// instantHazard is a rate per day at which every price has reached its limit to within priceNoise.
	instantHazard = 1e15
	// lastStep bounds a Newton step in the segment's cumulative hazard whose square is lost in rounding.
	lastStep = 1e-8
)

// cdsPrice says that a contract with this coupon has this clean upfront.
type cdsPrice struct {
	coupon, upfront, recovery float64
}

// flatHazard is the credit triangle's rate per day, from which searches start.
func (p cdsPrice) flatHazard() float64 { return p.coupon / (1 - p.recovery) / 360 }

// A cdsSegment is the end of a contract, over which one unknown hazard rate applies.
type cdsSegment struct {
	grid     *cdsGrid
	contract *cdsContract
	// before holds the sums over the pieces before first.
	first  int
	before legSums
}

// whole returns the segment that spans the life of a contract.
func (g *cdsGrid) whole(contract int) cdsSegment {
	return cdsSegment{grid: g, contract: &g.contracts[contract], before: legSums{risky: 1}}
}

func (s *cdsSegment) legs(hazard float64) (legs, slopes CDSLegs) {
	return s.grid.mature(s.before.cross(s.grid.pieces[s.first:s.contract.shared], hazard), s.contract, hazard)
}

func (s *cdsSegment) days() float64 {
	first := &s.grid.pieces[s.first]
	return float64(s.contract.last.end-first.end) + first.days
}

// settle fixes the segment's hazard rate, so that the next segment starts at its end.
func (s *cdsSegment) settle(hazard float64) {
	end := s.contract.shared + 1
	sums := s.before.cross(s.grid.pieces[s.first:end], hazard)
	s.first, s.before = end, legSums{risky: sums.risky, protection: sums.protection, annuity: sums.annuity}
}

// solve returns the hazard rate per day that gives the contract its price. It takes Newton steps inside a bracket
// that starts as [0, ∞), and tries the ends only when a step points beyond them.
func (s *cdsSegment) solve(price cdsPrice, hazard float64) (float64, error) {
	low, high, lowTried := 0.0, math.Inf(1), false
	for range 300 {
		legs, slopes := s.legs(hazard)
		gap := legs.Upfront(price.coupon, price.recovery).Clean - price.upfront
		switch {
		case math.Abs(gap) <= priceNoise*(legs.Protection+price.coupon*legs.Annuity):
			return hazard, nil
		case gap > 0 && hazard == 0:
			return 0, ErrNegativeHazard
		case gap > 0:
			high = hazard
		case hazard >= instantHazard:
			return 0, ErrOutOfReach
		default:
			low, lowTried = hazard, true
		}
		step := -gap / slopes.Upfront(price.coupon, price.recovery).Clean
		ceiling := min(high, 10*hazard+1.0/365)
		switch next := hazard + step; {
		case next >= low && next <= ceiling:
			if math.Abs(step)*s.days() < lastStep {
				return next, nil
			}
			hazard = next
		case ceiling < high:
			hazard = ceiling
		case lowTried:
			hazard = (low + high) / 2
		default:
			hazard = 0
		}
	}
	return 0, errors.New("the search for its hazard rate did not converge")
}

// flatLegs returns a contract's legs under the one hazard rate that gives it a price.
func (g *cdsGrid) flatLegs(contract int, price cdsPrice) (CDSLegs, error) {
	segment := g.whole(contract)
	hazard, err := segment.solve(price, price.flatHazard())
	if err != nil {
		return CDSLegs{}, err
	}
	legs, _ := segment.legs(hazard)
	return legs, nil
}
