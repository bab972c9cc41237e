// Package exposure is the mathematics of what a netting set may be worth when one of its two parties defaults.
//
// An adjustment is the integral, over a party's default curve, of its loss given default times the discounted exposure
// given default at that time. A shared factor changes only that exposure, so the curves stay as they were fitted.
package exposure

import (
	"math/rand/v2"
	"slices"

	"github.com/recal/recal/internal/num/estimate"
	"github.com/recal/recal/models"
)

// Figure is the place of an integral among those of a [Set].
type Figure int

// The first four figures take the two defaults and the exposure to be independent. Add WrongWay to any of them for its
// value under the shared factor. The bilateral ones count a default only if the other party has survived.
const (
	CVA Figure = iota
	DVA
	BilateralCVA
	BilateralDVA
	WrongWay
	// EPE is the mean over time of the expected exposure, undiscounted.
	EPE     = 2 * WrongWay
	figures = int(EPE) + 1
)

// Position is the trades of a netting set on one underlying: [Swaps] or [Claims].
type Position interface {
	process() Process
	maturities() []float64
	// valuer returns the value at a time, and the discount from then, on any path.
	valuer(t float64) func(*models.Path) (value, discount float64)
	// formula returns the closed form of the exposure, or says why there is none.
	formula() (func(t float64) parts, error)
	// moved returns the position with its underlying starting from a quantile of its law at a horizon.
	moved(probability, horizon float64) (Position, error)
}

// parts are the positive and negative parts of a value, or their means.
type parts struct{ positive, negative, discountedPositive, discountedNegative float64 }

func discounted(positive, negative, discount float64) parts {
	return parts{positive, negative, positive * discount, negative * discount}
}

// Party is the counterparty or the bank. The zero value never defaults.
type Party struct {
	// PD is the probability of default by a time, and never falls.
	PD       func(years float64) float64
	Recovery float64
	// Assets is nil unless the party shares the factor.
	Assets *Assets
}

// Assets are those of a firm that is in default at a time if their log price is below a barrier.
type Assets struct {
	Process
	// Below is the probability of that.
	Barrier, Below func(years float64) float64
}

func (p Party) pd(years float64) float64 {
	if p.PD == nil {
		return 0
	}
	return p.PD(years)
}

// standing is a party at one time.
type standing struct{ survival, barrier, below float64 }

func (p Party) at(t float64) standing {
	if p.Assets == nil {
		return standing{survival: 1 - p.pd(t)}
	}
	return standing{1 - p.pd(t), p.Assets.Barrier(t), p.Assets.Below(t)}
}

// given returns, for an outcome in which the assets are below the barrier with some probability, how many times likelier
// default is than on average, and the probability of survival.
func (s standing) given(below float64) (defaults, survives float64) {
	if !(s.below > 0 && s.below < 1) {
		return 1, s.survival
	}
	return below / s.below, s.survival * (1 - below) / (1 - s.below)
}

// moment is both parties at one time.
type moment struct{ counterparty, own standing }

// add adds each integrand in one outcome, in which each party's assets are below its barrier with some probability.
func (m moment) add(dst []float64, p parts, counterpartyBelow, ownBelow float64) {
	theyDefault, theySurvive := m.counterparty.given(counterpartyBelow)
	weDefault, weSurvive := m.own.given(ownBelow)
	dst[CVA] += p.discountedPositive
	dst[DVA] += p.discountedNegative
	dst[BilateralCVA] += p.discountedPositive * m.own.survival
	dst[BilateralDVA] += p.discountedNegative * m.counterparty.survival
	dst[WrongWay+CVA] += p.discountedPositive * theyDefault
	dst[WrongWay+DVA] += p.discountedNegative * weDefault
	dst[WrongWay+BilateralCVA] += p.discountedPositive * theyDefault * weSurvive
	dst[WrongWay+BilateralDVA] += p.discountedNegative * weDefault * theySurvive
	dst[EPE] += p.positive
}

// Set is trades that net. The first position's rate discounts them all.
type Set struct {
	Positions         []Position
	Counterparty, Own Party
}

// IsWrongWay reports whether either party shares a factor.
func (s *Set) IsWrongWay() bool { return s.Counterparty.Assets != nil || s.Own.Assets != nil }

func (s *Set) at(t float64) moment { return moment{s.Counterparty.at(t), s.Own.at(t)} }

// Integrals returns the figures as integrals to estimate.
func (s *Set) Integrals() *estimate.Integrals {
	var breaks []float64
	for _, p := range s.Positions {
		breaks = append(breaks, p.maturities()...)
	}
	slices.Sort(breaks)
	end := breaks[len(breaks)-1]
	weights := func(dst []float64, t float64) {
		theirs, ours := (1-s.Counterparty.Recovery)*s.Counterparty.pd(t), (1-s.Own.Recovery)*s.Own.pd(t)
		for k := CVA; k < EPE; k += 2 {
			dst[k], dst[k+DVA] = theirs, ours
		}
		dst[EPE] = t / end
	}
	return &estimate.Integrals{Width: figures, Judged: int(EPE), Breaks: slices.Compact(breaks), Weights: weights, Paths: s.sampler}
}

func (s *Set) sampler(times []float64) estimate.Sampler {
	w, moments := s.newWalk(times), make([]moment, len(times))
	for i, t := range times {
		moments[i] = s.at(t)
	}
	theirs, ours := w.follow(s.Counterparty.Assets), w.follow(s.Own.Assets)
	return func(rows []float64, random *rand.Rand) {
		clear(rows)
		for i, m := range moments {
			value, discount := w.step(i, random)
			m.add(rows[i*figures:], discounted(max(value, 0), max(-value, 0), discount),
				w.isBelow(theirs, m.counterparty.barrier), w.isBelow(ours, m.own.barrier))
		}
	}
}
