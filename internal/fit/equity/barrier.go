package equity

import (
	"github.com/recal/recal/internal/fit/firm"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/schemas"
)

// barrierAt is the place of barrier_to_debt, which follows the Merton model's parameters.
const barrierAt = 2

// maximiseWithBarrier is the fast fit of a firm whose barrier is known.
func (f *fit) maximiseWithBarrier() {
	barrier := &f.Parameters[barrierAt]
	f.out.Method, f.out.Searched = schemas.MethodMLE, true
	e := f.history.BarrierMLE(f.mertonBounds(), barrier.Lower)
	f.takeMerton(e)
	f.takeLikelihood(e.LogLikelihood)
	f.values, f.estimates = append(f.values, barrier.Lower), append(f.estimates, describe(barrier, barrier.Lower, 0))
	for _, ends := range [...][][]float64{f.spread.volEnds, f.spread.driftEnds} {
		for i := range ends {
			ends[i] = append(ends[i], barrier.Lower)
		}
	}
}

func (f *fit) knowsBarrier() bool {
	return f.Parameters[barrierAt].Lower == f.Parameters[barrierAt].Upper
}

// judgeBarrier doubts a barrier that the firm could hardly have outlived, as when it trades for months while insolvent.
func (f *fit) judgeBarrier() {
	const least = 1e-6
	if f.model == (firm.BlackCox{}) && f.history.Untouched(f.values) < least {
		f.out.Doubt(target.FlagPoorFit, "the assets stayed so close to the barrier that the firm would all but surely have defaulted; "+
			"lower fix.barrier_to_debt, or fit merton")
	}
}
