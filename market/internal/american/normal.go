package american

import "math"

const (
	normalReach        = 7
	normalCellsPerUnit = 16
)

// normalCubics holds Hermite's cubic for Φ in each cell.
var normalCubics = func() (cubics [2 * normalReach * normalCellsPerUnit][4]float64) {
	at := func(i int) (value, slope float64) {
		x := float64(i)/normalCellsPerUnit - normalReach
		return math.Erfc(-x/math.Sqrt2) / 2, math.Exp(-x*x/2) / (math.Sqrt2 * math.SqrtPi * normalCellsPerUnit)
	}
	for i := range cubics {
		v0, s0 := at(i)
		v1, s1 := at(i + 1)
		cubics[i] = [4]float64{v0, s0, 3*(v1-v0) - 2*s0 - s1, 2*(v0-v1) + s0 + s1}
	}
	return cubics
}()

// normal is Φ to 3e-8, several times as fast as math.Erfc, which would take most of a boundary's time.
func normal(x float64) float64 {
	if !(x > -normalReach) {
		x = -normalReach
	} else if x > normalReach-1e-9 {
		return 1
	}
	x = (x + normalReach) * normalCellsPerUnit
	i := int(x)
	c, t := &normalCubics[i], x-float64(i)
	return c[0] + t*(c[1]+t*(c[2]+t*c[3]))
}
