// Package adaptive integrates a function to a relative tolerance, however small the integral is.
package adaptive

import (
	"math"

	"github.com/recal/recal/internal/num/legendre"
)

const (
	firstPanels = 4
	// mostPanels bounds the work on a function that is all rounding error.
	mostPanels = 64
)

var rule = legendre.New(10)

// A panel holds the integrals over its halves, and how far their sum is from the rule's over the whole.
type panel struct{ from, to, left, right, change float64 }

func halve(f func(float64) float64, from, to, whole float64) panel {
	left, right := rule.Integrate(f, from, (from+to)/2), rule.Integrate(f, (from+to)/2, to)
	return panel{from, to, left, right, math.Abs(left + right - whole)}
}

// Integrate halves the worst panel of a Gauss-Legendre rule until the changes add up to less than a share of the integral.
func Integrate(f func(float64) float64, from, to, tolerance float64) float64 {
	return IntegratePart(f, from, to, tolerance, 0)
}

// IntegratePart is [Integrate] for a part of a sum, whose size the tolerance is a share of if that is greater.
func IntegratePart(f func(float64) float64, from, to, tolerance, size float64) float64 {
	panels, width := make([]panel, 0, mostPanels), (to-from)/firstPanels
	for i := range firstPanels {
		start := from + float64(i)*width
		panels = append(panels, halve(f, start, start+width, rule.Integrate(f, start, start+width)))
	}
	for {
		sum, change, worst := 0.0, 0.0, 0
		for i, p := range panels {
			if sum, change = sum+p.left+p.right, change+p.change; p.change > panels[worst].change {
				worst = i
			}
		}
		if !(change > tolerance*max(math.Abs(sum), size)) || len(panels) == mostPanels {
			return sum
		}
		p := panels[worst]
		panels[worst] = halve(f, p.from, (p.from+p.to)/2, p.left)
		panels = append(panels, halve(f, (p.from+p.to)/2, p.to, p.right))
	}
}
