package american

import (
	"math"
	"slices"
)

// lattice is a trinomial lattice in ln S that drifts with the forward. It carries the American and the European
// value together, so that most of its error cancels in the premium.
type lattice struct {
	// rungs are each node's spot over level, which is the spot of the middle node at the time reached.
	rungs              []float64
	level              float64
	american, european []float64
	scratch            []float64
	// levels holds the middle node's spot just before each dividend.
	levels []float64
}

// extrapolate returns the American and European values by Richardson's rule, since exercising at the steps alone
// leaves an error that falls as 1/steps. Without such exercise the rule would just amplify noise.
func (l *lattice) extrapolate(e *Expiry, right Right, strike, vol float64, steps int) (american, european float64) {
	american, european = l.value(e, right, strike, vol, steps, 2)
	if e.onlyAtDividends(right) {
		return american, european
	}
	coarseAmerican, coarseEuropean := l.value(e, right, strike, vol, steps, 1)
	return 2*american - coarseAmerican, 2*european - coarseEuropean
}

// onlyAtDividends reports that exercise between dividends, if it pays at all, needs a spot of several strikes.
func (e *Expiry) onlyAtDividends(right Right) bool {
	return right == Call && e.Rate >= 0 && e.Yield <= e.Rate/4
}

// value rolls back from expiry, through each period between dividends, with refinement times the steps.
func (l *lattice) value(e *Expiry, right Right, strike, vol float64, steps, refinement int) (american, european float64) {
	// This spacing gives branch probabilities of 1/6, 2/3, 1/6, which match five moments of the normal.
	spacing := vol * math.Sqrt(3*e.Years/float64(steps*refinement))
	zoom := lastPeriodZoom(e, right, steps)
	l.layOut(e, vol, spacing, zoom)
	clear(l.european)
	l.exerciseOnce(l.european, right, strike)
	copy(l.american, l.european)
	end := e.Years
	for i := len(e.Dividends) - 1; i >= -1; i-- {
		var dividend Dividend
		if i >= 0 {
			dividend = e.Dividends[i]
		}
		period := end - dividend.Years
		count := refinement * int(math.Ceil(period/e.Years*float64(steps*zoom*zoom)))
		l.rollBack(e, right, strike, vol/spacing*float64(zoom), period, count)
		if i < 0 {
			break
		}
		if right == Call { // Just before the drop, exercise also earns the dividend.
			l.exerciseOnce(l.american, right, strike-dividend.Amount)
		}
		for ; zoom > 1; zoom /= 2 {
			l.coarsen()
		}
		l.addDividend(l.american, l.levels[i], dividend.Amount)
		l.addDividend(l.european, l.levels[i], dividend.Amount)
		l.level, end = l.levels[i], dividend.Years
	}
	middle := len(l.rungs) / 2
	return l.american[middle], l.european[middle]
}

// lastPeriodZoom returns how many times closer the nodes must be after the last dividend. If that falls just before
// expiry, the choice to exercise a call turns on a payoff whose kink has had too few steps to smooth out.
func lastPeriodZoom(e *Expiry, right Right, steps int) int {
	const enoughSteps, maxZoom = 3, 8
	zoom := 1
	if n := len(e.Dividends); n > 0 && right == Call {
		inPeriod := (1 - e.Dividends[n-1].Years/e.Years) * float64(steps)
		for zoom < maxZoom && inPeriod*float64(zoom*zoom) < enoughSteps {
			zoom *= 2
		}
	}
	return zoom
}

// layOut sizes the lattice, with zoom nodes to each spacing, and leaves it at expiry.
func (l *lattice) layOut(e *Expiry, vol, spacing float64, zoom int) {
	const deviations = 4.2
	carry, time, widening := e.Rate-e.Yield-vol*vol/2, 0.0, 1.0
	l.level, l.levels = e.Spot, l.levels[:0]
	for _, d := range e.Dividends {
		before := l.level * math.Exp(carry*(d.Years-time))
		l.levels = append(l.levels, before)
		l.level, time = max(before-d.Amount, before/2), d.Years
		widening *= before / l.level
	}
	l.level *= math.Exp(carry * (e.Years - time))

	total := vol * math.Sqrt(e.Years)
	half := zoom * (int((deviations+min(total, maxTotalVol)/2)*total*min(widening, 2)/spacing) + 2)
	for _, row := range [...]*[]float64{&l.rungs, &l.american, &l.european, &l.scratch} {
		*row = slices.Grow((*row)[:0], 2*half+1)[:2*half+1]
	}
	up, down := math.Exp(spacing/float64(zoom)), math.Exp(-spacing/float64(zoom))
	l.rungs[half] = 1
	for j := 1; j <= half; j++ {
		l.rungs[half+j], l.rungs[half-j] = l.rungs[half+j-1]*up, l.rungs[half-j+1]*down
	}
}

// coarsen drops every other node. It spreads their values over the rest by the transpose of cubic interpolation,
// which keeps the expectation of any smooth density.
func (l *lattice) coarsen() {
	n := len(l.rungs)/2 + 1
	for _, row := range [...]*[]float64{&l.american, &l.european} {
		v := l.scratch
		copy(v, *row)
		*row = (*row)[:n]
		for j := range n {
			k := 2 * j
			(*row)[j] = v[k]
			if j > 1 && j < n-2 {
				(*row)[j] = (16*v[k] + 9*(v[k-1]+v[k+1]) - (v[k-3] + v[k+3])) / 32
			}
		}
	}
	for j := range n {
		l.rungs[j] = l.rungs[2*j]
	}
	l.rungs = l.rungs[:n]
}

// rollBack takes count equal steps back over a period. The vol is in nodes per √year.
//
// The error near an exercise boundary depends on where between two nodes it lies, and does not extrapolate away if
// it stays there. So the lattice sways by one node and back, again and again, which averages over those places.
func (l *lattice) rollBack(e *Expiry, right Right, strike, vol, period float64, count int) {
	const swaySteps = 6
	dt, ratio := period/float64(count), l.rungs[1]/l.rungs[0]
	discount, decay := math.Exp(-e.Rate*dt), math.Exp((e.Yield-e.Rate)*dt)
	variance := vol * vol * dt
	run := func(steps int, sway float64) {
		up, down := (variance+sway*sway+sway)/2, (variance+sway*sway-sway)/2
		shrink := decay * (1 + up*(ratio-1) + down*(1/ratio-1)) // This makes the lattice's forward exact.
		for range steps {
			l.level *= shrink
			l.step(right, strike, discount*down, discount*(1-up-down), discount*up)
		}
	}
	for ; count >= 2*swaySteps && !e.onlyAtDividends(right); count -= 2 * swaySteps {
		run(swaySteps, 1.0/swaySteps)
		run(swaySteps, -1.0/swaySteps)
	}
	run(count, 0)
}

// step takes one step back, with the discounted probabilities of its three branches.
func (l *lattice) step(right Right, strike, down, stay, up float64) {
	rungs := l.rungs
	american, european, last := l.american[:len(rungs)], l.european[:len(rungs)], len(rungs)-1
	level, cash := float64(right)*l.level, float64(right)*strike
	belowAmerican, belowEuropean := american[0], european[0]
	for j := 1; j < last; j++ {
		held := down*belowAmerican + stay*american[j] + up*american[j+1]
		if exercised := level*rungs[j] - cash; exercised > held {
			held = exercised
		}
		belowAmerican, american[j] = american[j], held
		belowEuropean, european[j] = european[j], down*belowEuropean+stay*european[j]+up*european[j+1]
	}
	ratio := rungs[last/2+1]
	for _, v := range [...][]float64{american, european} { // At the edges a value is linear in the spot.
		v[0], v[last] = v[1]-(v[2]-v[1])/ratio, v[last-1]+(v[last-1]-v[last-2])*ratio
	}
}

// exerciseOnce raises values to the exercise value. Where the two cross between nodes, at a fraction θ, it adds the
// Euler-Maclaurin term of the kink, so that the error does not swing with θ.
func (l *lattice) exerciseOnce(values []float64, right Right, strike float64) {
	var lastGain float64
	for j, rung := range l.rungs {
		gain := float64(right)*(l.level*rung-strike) - values[j]
		values[j] += max(gain, 0)
		if j > 0 && (gain > 0) != (lastGain > 0) {
			theta := lastGain / (lastGain - gain)
			term := math.Abs(gain-lastGain) * (theta*theta - theta + 1.0/6) / 2
			values[j-1] += (1 - theta) * term
			values[j] += theta * term
		}
		lastGain = gain
	}
}

// addDividend turns values just after a dividend into those just before it, on nodes whose middle is at before. It
// interpolates by cubics in the spot, and by lines near and beyond the edges.
func (l *lattice) addDividend(values []float64, before, amount float64) {
	after, rungs := l.scratch, l.rungs
	copy(after, values)
	ratio := rungs[1] / rungs[0]
	x0, x1, x2, x3 := 1/ratio, 1.0, ratio, ratio*ratio
	w0, w1 := 1/((x0-x1)*(x0-x2)*(x0-x3)), 1/((x1-x0)*(x1-x2)*(x1-x3))
	w2, w3 := 1/((x2-x0)*(x2-x1)*(x2-x3)), 1/((x3-x0)*(x3-x1)*(x3-x2))
	k := 0
	for j, rung := range rungs {
		spot := max(before*rung-amount, 0) / l.level
		for k < len(rungs)-2 && rungs[k+1] <= spot {
			k++
		}
		x := spot / rungs[k]
		if k == 0 || k == len(rungs)-2 {
			values[j] = after[k] + (after[k+1]-after[k])*(x-1)/(ratio-1)
			continue
		}
		values[j] = (x-x2)*(x-x3)*(w0*after[k-1]*(x-x1)+w1*after[k]*(x-x0)) +
			(x-x0)*(x-x1)*(w2*after[k+1]*(x-x3)+w3*after[k+2]*(x-x2))
	}
}
