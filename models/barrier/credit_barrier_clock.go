package barrier

import (
	"math"

	"github.com/recal/recal/internal/num/special"
	"github.com/recal/recal/internal/num/vec"
)

// creditClock holds a rule for E f(G(t)) at each of several times t, where G is a gamma process of mean t. The rules are
// trapezoid rules in ln G on one set of nodes, so that f is computed once for all of them.
type creditClock struct {
	// times are the nodes, ascending.
	times, logTimes []float64
	rules           []creditClockRule
	weights         []float64
}

// creditClockRule takes every stride-th node from the first, with the clock's weights from one place up to another.
type creditClockRule struct{ first, stride, from, to int }

// set makes the rules for an f that is negligible before the time shortest, and whose logarithm has a curvature of about
// sharpness in that of the time. A variance rate nu of 0 gives the calendar.
func (c *creditClock) set(years []float64, nu, shortest, sharpness, tolerance float64) {
	c.logTimes, c.rules, c.weights = c.logTimes[:0], c.rules[:0], c.weights[:0]
	if nu == 0 {
		c.times = append(c.times[:0], years...)
		for i, t := range years {
			c.logTimes, c.weights, c.rules = append(c.logTimes, math.Log(t)), append(c.weights, 1), append(c.rules, creditClockRule{i, 1, i, i + 1})
		}
		return
	}
	// The rule errs by exp(-2π²/(step² curvature)), and by exp(-π²/step) where there is no curvature.
	digits, longest := -math.Log(tolerance), years[len(years)-1]
	stepAt := func(t float64) float64 { return math.Pi * math.Sqrt(2/(digits*(t/nu+sharpness+digits/4))) }
	step, lowest := stepAt(longest), math.Log(shortest)
	place := func(time float64) int { return int(math.Ceil((math.Log(max(time, shortest)) - lowest) / step)) }
	for j := range place(creditClockReach(longest, nu, digits)) + 1 {
		c.logTimes = append(c.logTimes, lowest+float64(j)*step)
	}
	c.times = append(c.times[:0], c.logTimes...)
	vec.Exp(c.times, c.times)

	logNu, perNu := math.Log(nu), 1/nu
	for _, t := range years {
		shape, rule := t/nu, creditClockRule{first: place(t - math.Sqrt(2*digits*t*nu)), stride: max(int(stepAt(t)/step), 1), from: len(c.weights)}
		constant, reach := math.Log(step*float64(rule.stride))-special.LogGamma(shape)-shape*logNu, creditClockReach(t, nu, digits)
		for j := rule.first; j < len(c.times) && c.times[j] < reach; j += rule.stride {
			c.weights = append(c.weights, constant+shape*c.logTimes[j]-c.times[j]*perNu)
		}
		rule.to = len(c.weights)
		c.rules = append(c.rules, rule)
	}
	vec.Exp(c.weights, c.weights)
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
