package exposure

import (
	"errors"
	"math"
	"slices"

	"github.com/recal/recal/internal/num/estimate"
	"github.com/recal/recal/internal/num/vgamma"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/process"
)

// vgName is a log price of the form own + loading × factor - growth × time.
type vgName struct {
	own, factor     vgamma.Law
	loading, growth float64
}

func vgNameOf(p Process) vgName {
	v := p.Values
	n := vgName{own: vgamma.Law{Sigma: v[0], Nu: v[1], Theta: v[2]}, loading: v[3], factor: vgamma.Law{Sigma: v[4], Nu: v[5], Theta: v[6]}}
	n.growth = n.own.Growth() + n.factor.Times(n.loading).Growth()
	return n
}

// factorRule integrates over a variance gamma factor, given which the parties and the price are independent.
func (s *Set) factorRule() (estimate.Rule, error) {
	const finest, widestStep = 5, 0.4
	claims, _ := s.Positions[0].(Claims)
	if _, ok := claims.Model.(process.VarianceGammaFactor); !ok {
		return estimate.Rule{}, errors.New("it has no closed form for this model's factor")
	}
	name := vgNameOf(claims.Process)
	return estimate.Rule{Finest: finest, Mean: func(dst []float64, from, to float64, level int) int {
		t, step := (from+to)/2, math.Ldexp(widestStep, -level)
		factor, own := newNodes(name.factor, t, step, name.loading), newNodes(name.own, t, step, 1)
		m, values := s.at(t), claims.tabulate(t, level)
		theirs, ours := factor.below(s.Counterparty.Assets, &m.counterparty, t), factor.below(s.Own.Assets, &m.own, t)
		clear(dst)
		for i, z := range factor.points {
			positive, negative := values.parts(own, name.loading*z-name.growth*t)
			m.add(dst, discounted(factor.weights[i]*positive, factor.weights[i]*negative, claims.Discount(t)), theirs[i], ours[i])
		}
		return len(values)
	}}, nil
}

// farthestLogPrice bounds the nodes and the table of values.
const farthestLogPrice = 10

// nodes is a rule for the mean over a variance gamma law.
type nodes struct{ points, weights []float64 }

// newNodes returns the trapezoid rule in the logarithm of the distance from 0, where the density may be infinite. A node at
// 0 takes what the others leave. The rule reaches far enough for a function that grows as exp(growth × x).
func newNodes(law vgamma.Law, years, step, growth float64) nodes {
	const nearest, negligible = 1e-4, 1e-13
	n, spread := nodes{[]float64{0}, []float64{1}}, math.Sqrt(law.Cumulants().Second*years)
	for _, side := range []float64{-1, 1} {
		for distance := nearest * spread; distance < farthestLogPrice*max(spread, 1); distance *= math.Exp(step) {
			x := side * distance
			weight := step * distance * math.Exp(law.LogDensity(x, years))
			if weight*math.Exp(max(growth*x, 0)) > negligible {
				n.points, n.weights = append(n.points, x), append(n.weights, weight)
				n.weights[0] -= weight
			}
		}
	}
	return n
}

// below returns the probability at each node of the factor that some assets are below their barrier. It puts the
// rule's own mean of that in the standing, so that errors in the two cancel.
func (n nodes) below(assets *Assets, s *standing, t float64) []float64 {
	probabilities := make([]float64, len(n.points))
	if assets == nil {
		return probabilities
	}
	name := vgNameOf(assets.Process)
	barrier := s.barrier + name.growth*t
	own := name.own.Mixture(t, 0, math.Abs(barrier)+math.Abs(name.loading)*max(slices.Max(n.points), -slices.Min(n.points)))
	s.below = 0
	for i, z := range n.points {
		probabilities[i] = own.CDF(barrier - name.loading*z)
		s.below += n.weights[i] * probabilities[i]
	}
	return probabilities
}

// valueTable holds a position's values at even log prices.
type valueTable []float64

func (c Claims) tabulate(t float64, level int) valueTable {
	const fewest = 1000
	var path models.Path
	values, valuer := make(valueTable, fewest<<level+1), c.valuer(t)
	for i := range values {
		path.LogPrice = farthestLogPrice * (2*float64(i)/float64(len(values)-1) - 1)
		values[i], _ = valuer(&path)
	}
	return values
}

// parts returns the mean parts of the value, where the log price is a shift plus the nodes' variable.
func (v valueTable) parts(n nodes, shift float64) (positive, negative float64) {
	scale := float64(len(v)-1) / (2 * farthestLogPrice)
	for j, x := range n.points {
		i, share := locate((x+shift+farthestLogPrice)*scale, len(v))
		if value := n.weights[j] * blend(v[i], v[i+1], share); (value > 0) == (n.weights[j] > 0) {
			positive += value
		} else {
			negative -= value
		}
	}
	return positive, negative
}
