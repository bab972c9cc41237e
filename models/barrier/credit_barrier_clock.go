package barrier

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/recal/recal/internal/num/vec"
)

// creditClock holds a rule for E f(G(t)) at each of several times t, where G is a gamma process of mean t. The rules are
// trapezoid rules in ln G on one set of nodes, so that f is computed once for all of them.
type creditClock struct {
	// logTimes are the nodes, ascending.
	logTimes []float64
	rules    []creditClockRule
	weights  []float64
}

// creditClockRule takes every stride-th node from the first, with the clock's weights from one place up to another.
type creditClockRule struct{ first, stride, from, to int }

// newCreditClock is for an f that is negligible before the time shortest, and whose logarithm has a curvature of about
// sharpness in that of the time. A variance rate nu of 0 gives the calendar.
func newCreditClock(years []float64, nu, shortest, sharpness, tolerance float64) *creditClock {
	c := &creditClock{rules: make([]creditClockRule, len(years))}
	if nu == 0 {
		for i, t := range years {
			c.logTimes, c.weights = append(c.logTimes, math.Log(t)), append(c.weights, 1)
			c.rules[i] = creditClockRule{i, 1, i, i + 1}
		}
		return c
	}
	// The rule errs by exp(-2π²/(step² curvature)), and by exp(-π²/step) where there is no curvature.
	digits, longest := -math.Log(tolerance), years[len(years)-1]
	stepAt := func(t float64) float64 { return math.Pi * math.Sqrt(2/(digits*(t/nu+sharpness+digits/4))) }
	step, lowest := stepAt(longest), math.Log(shortest)
	place := func(time float64) int { return int(math.Ceil((math.Log(max(time, shortest)) - lowest) / step)) }
	c.logTimes = make([]float64, place(creditClockReach(longest, nu, digits))+1)
	for j := range c.logTimes {
		c.logTimes[j] = lowest + float64(j)*step
	}
	times := make([]float64, len(c.logTimes))
	vec.Exp(times, c.logTimes)

	c.weights = make([]float64, 0, int(1.5*digits)*len(years))
	logNu := math.Log(nu)
	for i, t := range years {
		shape, rule := t/nu, creditClockRule{first: place(t - math.Sqrt(2*digits*t*nu)), stride: max(int(stepAt(t)/step), 1), from: len(c.weights)}
		logGamma, _ := math.Lgamma(shape)
		constant, reach := math.Log(step*float64(rule.stride))-logGamma-shape*logNu, creditClockReach(t, nu, digits)
		for j := rule.first; j < len(times) && times[j] < reach; j += rule.stride {
			c.weights = append(c.weights, constant+shape*c.logTimes[j]-times[j]/nu)
		}
		rule.to = len(c.weights)
		c.rules[i] = rule
	}
	vec.Exp(c.weights, c.weights)
	return c
}

// creditClockReach returns a time that the clock passes with a probability below exp(-digits).
func creditClockReach(years, nu, digits float64) float64 {
	return years + math.Sqrt(2*digits*years*nu) + digits*nu
}

// mean returns E f(G) at the i-th time, given f at the nodes.
func (c *creditClock) mean(i int, f []float64) (sum float64) {
	rule := c.rules[i]
	for k, weight := range c.weights[rule.from:rule.to] {
		sum += weight * f[rule.first+k*rule.stride]
	}
	return sum
}

// creditPanel is a Gauss-Legendre rule on [0, 1].
type creditPanel struct{ nodes, weights []float64 }

func newCreditPanel(n int) creditPanel {
	rule := creditPanel{make([]float64, n), make([]float64, n)}
	quad.Legendre{}.FixedLocations(rule.nodes, rule.weights, 0, 1)
	return rule
}

// extend appends the nodes and weights of the rule on an interval.
func (p creditPanel) extend(nodes, weights []float64, from, width float64) (_, _ []float64) {
	for k, node := range p.nodes {
		nodes, weights = append(nodes, from+width*node), append(weights, width*p.weights[k])
	}
	return nodes, weights
}
