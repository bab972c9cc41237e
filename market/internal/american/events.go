package american

import "math"

// exerciseOnce raises the lattice's values to the exercise value.
func (l *lattice) exerciseOnce(strike float64) {
	gains := l.scratch
	for j, rung := range l.rungs {
		gains[j] = float64(l.right)*(l.level*rung-strike) - l.values[j]
		if gains[j] > 0 {
			l.values[j] += gains[j]
		}
	}
	for j := 1; j < len(gains)-2; j++ {
		if (gains[j] > 0) != (gains[j+1] > 0) {
			below, above := kinkTerms([4]float64(gains[j-1:]))
			l.values[j] += below
			l.values[j+1] += above
		}
	}
}

// kinkTerms returns what to add at the middle two of four nodes, between which a gain crosses zero at a fraction θ, so
// that a sum over its positive part is an integral. They are the Euler-Maclaurin terms in B₂(θ) and B₃(θ).
func kinkTerms(gains [4]float64) (below, above float64) {
	rise := gains[2] - gains[1]
	bow := min(max((gains[0]-gains[1]-gains[2]+gains[3])/(2*rise), -1), 1)
	theta := -gains[1] / rise
	theta += bow * theta * (1 - theta) / 2
	slope := math.Abs(rise) * (1 + bow*(theta-0.5))
	second, third := theta*(theta-1)+1.0/6, theta*(theta-0.5)*(theta-1)
	mass, dipole := slope*second/2-math.Abs(rise)*bow*third/6, slope*third/3
	return (1-theta)*mass + dipole, theta*mass - dipole
}

// coarsen drops every other node. It spreads their values over the rest by the transpose of cubic interpolation,
// which keeps the expectation of any smooth density.
func (l *lattice) coarsen() {
	l.trim(len(l.rungs) / 4 * 2)
	n, v := len(l.rungs)/2+1, l.values
	for j := range n {
		k := 2 * j
		l.rungs[j], l.scratch[j] = l.rungs[k], v[k]
		if j > 1 && j < n-2 {
			l.scratch[j] = (16*v[k] + 9*(v[k-1]+v[k+1]) - (v[k-3] + v[k+3])) / 32
		}
	}
	l.rungs, l.values, l.scratch = l.rungs[:n], l.scratch[:n], v[:n]
}

// addDividend turns values just after a dividend into those just before it, on nodes whose middle is at before. It
// interpolates by cubics in the spot, and by lines near and beyond the edges.
func (l *lattice) addDividend(before, amount float64) {
	after, values, rungs, last := l.values, l.scratch, l.rungs, len(l.rungs)-1
	ratio := rungs[1] / rungs[0]
	x0, x1, x2, x3 := 1/ratio, 1.0, ratio, ratio*ratio
	w0, w1 := 1/((x0-x1)*(x0-x2)*(x0-x3)), 1/((x1-x0)*(x1-x2)*(x1-x3))
	w2, w3 := 1/((x2-x0)*(x2-x1)*(x2-x3)), 1/((x3-x0)*(x3-x1)*(x3-x2))
	scale, drop, k := before/l.level, amount/l.level, 0
	for j, rung := range rungs {
		spot := scale*rung - drop
		for k < last-1 && rungs[k+1] <= spot {
			k++
		}
		x := spot * rungs[last-k] // Rungs at equal distances from the middle are reciprocals.
		if k == 0 || k == last-1 {
			values[j] = after[k] + (after[k+1]-after[k])*(max(x, 0)-1)/(ratio-1)
			continue
		}
		values[j] = (x-x2)*(x-x3)*(w0*after[k-1]*(x-x1)+w1*after[k]*(x-x0)) +
			(x-x0)*(x-x1)*(w2*after[k+1]*(x-x3)+w3*after[k+2]*(x-x2))
	}
	l.values, l.scratch, l.level = values, after, before
}
