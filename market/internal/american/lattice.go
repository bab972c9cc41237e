package american

import (
	"math"
	"slices"

	"github.com/recal/recal/internal/num/vec"
)

// The error near an exercise boundary depends on where between two nodes it lies, and does not extrapolate away if it
// stays there. So the lattice sways by one node and back, again and again, which averages over those places.
const (
	swaySteps = 6
	sway      = 1.0 / swaySteps
	// stepVariance, in nodes squared, gives a swaying step the fourth moment of the normal.
	stepVariance = 1.0/3 - sway*sway
)

// contract is an option as the lattice sees it.
type contract struct {
	*Expiry
	right  Right
	strike float64
	// atDividends and anyTime say when it may be exercised before expiry.
	atDividends, anyTime bool
}

// limit extrapolates from a lattice and one of twice the steps by Richardson's rule, since exercising at the steps alone
// leaves an error that falls as 1/steps. Without such exercise the rule would just amplify noise.
func (c contract) limit(coarse, fine float64) float64 {
	if c.anyTime {
		return 2*fine - coarse
	}
	return fine
}

// lattice is a trinomial lattice in ln S that drifts with the forward, and narrows as it nears the present.
type lattice struct {
	contract
	// rungs are each node's spot over level, which is the spot of the middle node at the time reached.
	rungs           []float64
	level           float64
	values, scratch []float64
	// reach is the logarithm of the widest rung that matters, per √year from the present.
	reach float64
	// levels holds the middle node's spot just before each dividend.
	levels []float64
	memory []float64
}

// value rolls back from expiry, through each period between dividends.
func (l *lattice) value(c contract, vol float64, steps int) float64 {
	l.contract = c
	spacing, zoom := vol*math.Sqrt(c.Years/(stepVariance*float64(steps))), c.lastPeriodZoom(steps)
	l.layOut(vol, spacing/float64(zoom))
	l.exerciseOnce(c.strike)
	stepsPerYear, end := float64(steps)/c.Years, c.Years
	for i, dividend := range slices.Backward(c.Dividends) {
		l.rollBack(vol, spacing/float64(zoom), dividend.Years, end, stepsPerYear*float64(zoom*zoom))
		if c.atDividends { // Just before the drop, exercise also earns the dividend.
			l.exerciseOnce(c.strike - dividend.Amount)
		}
		for ; zoom > 1; zoom /= 2 {
			l.coarsen()
		}
		l.addDividend(l.levels[i], dividend.Amount)
		end = dividend.Years
	}
	l.rollBack(vol, spacing, 0, end, stepsPerYear)
	// The middle node ends a hair from the spot, since a step is not quite normal.
	m := len(l.rungs) / 2
	return l.values[m] + (c.Spot/l.level-1)*(l.values[m+1]-l.values[m-1])/(l.rungs[m+1]-l.rungs[m-1])
}

// straddlesBoundary reports that, at the present, the option is exercised on one side of the spot and held on the other.
// Two lattices may then agree on exercise where a finer one would hold.
func (l *lattice) straddlesBoundary() bool {
	exercised := func(j int) bool { return l.values[j]-float64(l.right)*(l.level*l.rungs[j]-l.strike) < 1e-12*l.strike }
	middle := len(l.rungs) / 2
	return exercised(middle-1) != exercised(middle+1)
}

// lastPeriodZoom returns how many times closer the nodes must be after the last dividend. If that falls just before
// expiry, the choice to exercise a call turns on a payoff whose kink has had too few steps to smooth out.
func (c contract) lastPeriodZoom(steps int) int {
	const enoughSteps, maxZoom = 3, 8
	zoom := 1
	if c.atDividends {
		inPeriod := (1 - c.Dividends[len(c.Dividends)-1].Years/c.Years) * float64(steps)
		for zoom < maxZoom && inPeriod*float64(zoom*zoom) < enoughSteps {
			zoom *= 2
		}
	}
	return zoom
}

// layOut sizes the lattice and leaves it at expiry, with no value.
func (l *lattice) layOut(vol, spacing float64) {
	// The lattice spans at least so many deviations, and more for a far strike.
	const deviations, pastStrike, mostDeviations = 4.2, 2, 9
	carry, time, widening := l.Rate-l.Yield-vol*vol/2, 0.0, 1.0
	l.level, l.levels = l.Spot, l.levels[:0]
	for _, d := range l.Dividends {
		before := l.level * math.Exp(carry*(d.Years-time))
		l.levels = append(l.levels, before)
		l.level, time = max(before-d.Amount, before/2), d.Years
		widening *= before / l.level
	}
	l.level *= math.Exp(carry * (l.Years - time))

	total := vol * math.Sqrt(l.Years)
	span := min(max(math.Abs(math.Log(l.strike/l.level))/total+pastStrike, deviations), mostDeviations)
	l.reach = (span + min(total, maxTotalVol)/2) * vol * min(widening, 2)
	half := l.halfWidth(l.Years, spacing)
	n := 2*half + 1
	l.memory = slices.Grow(l.memory[:0], 3*n)[:3*n]
	l.rungs, l.values, l.scratch = l.memory[:n], l.memory[n:2*n], l.memory[2*n:]
	clear(l.values)
	up, above, below := math.Exp(spacing), 1.0, 1.0
	for j, down := 0, 1/up; j <= half; j++ {
		l.rungs[half+j], l.rungs[half-j] = above, below
		above, below = above*up, below*down
	}
}

// halfWidth is how many nodes on each side of the middle one matter at a time.
func (l *lattice) halfWidth(years, spacing float64) int {
	const margin = 3
	return int(l.reach*math.Sqrt(years)/spacing) + margin
}

// trim keeps at most half nodes on each side of the middle one.
func (l *lattice) trim(half int) {
	if middle := len(l.rungs) / 2; half < middle {
		from, to := middle-half, middle+half+1
		l.rungs, l.values, l.scratch = l.rungs[from:to], l.values[from:to], l.scratch[from:to]
	}
}

// rollBack takes equal steps from end back to start.
func (l *lattice) rollBack(vol, spacing, start, end, stepsPerYear float64) {
	count := int(math.Ceil((end-start)*stepsPerYear - 1e-9))
	if count <= 0 {
		return
	}
	dt, ratio := (end-start)/float64(count), l.rungs[1]/l.rungs[0]
	discount, decay := math.Exp(-l.Rate*dt), math.Exp((l.Yield-l.Rate)*dt)
	variance := vol * vol * dt / (spacing * spacing)
	moveBy := func(mean float64) move {
		up, down := (variance+mean*mean+mean)/2, (variance+mean*mean-mean)/2
		return move{
			Stencil: vec.Stencil{Left: discount * down, Centre: discount * (1 - up - down), Right: discount * up},
			shrink:  decay * (1 + up*(ratio-1) + down*(1/ratio-1)),
			ratio:   ratio,
		}
	}
	out, back := moveBy(sway), moveBy(-sway)
	if count > 2 { // Exercise would undo the term for a kink, until that has spread.
		l.run(&out, 1, false)
		l.run(&back, 1, false)
		count -= 2
	}
	for count > 1 {
		l.trim(l.halfWidth(start+float64(count)*dt, spacing))
		steps := min(swaySteps, count/2)
		l.run(&out, steps, l.anyTime)
		l.run(&back, steps, l.anyTime)
		count -= 2 * steps
	}
	if count == 1 {
		l.run(new(moveBy(0)), 1, l.anyTime)
	}
}

// move is a step back in time, whose weights are discounted probabilities.
type move struct {
	vec.Stencil
	// shrink is the change in level that makes the lattice's forward exact, and ratio that from rung to rung.
	shrink, ratio float64
}

// run repeats a move.
func (l *lattice) run(m *move, steps int, exercise bool) {
	from, to, rungs, last := l.values, l.scratch, l.rungs, len(l.rungs)-1
	// Past the edges a value is linear in the spot.
	stay, inward, outward := m.Left+m.Centre+m.Right, m.Right-m.Left/m.ratio, m.Right*m.ratio-m.Left
	m.Slope, m.Intercept = 0, math.Inf(-1)
	for range steps {
		l.level *= m.shrink
		if exercise {
			m.Slope, m.Intercept = float64(l.right)*l.level, -float64(l.right)*l.strike
		}
		to[0] = max(stay*from[0]+inward*(from[1]-from[0]), m.Slope*rungs[0]+m.Intercept)
		to[last] = max(stay*from[last]+outward*(from[last]-from[last-1]), m.Slope*rungs[last]+m.Intercept)
		m.Apply(to[1:last], from, rungs[1:])
		from, to = to, from
	}
	l.values, l.scratch = from, to
}
