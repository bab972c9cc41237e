package vec

// Stencil is one step of a trinomial lattice: a weighted sum of three neighbours, with a floor that is linear in a
// second slice.
type Stencil struct {
	Left, Centre, Right float64
	Slope, Intercept    float64
}

// Apply sets dst[i] to max(Left x[i] + Centre x[i+1] + Right x[i+2], Slope y[i] + Intercept). Unlike the other
// functions here, it needs dst to be apart from its sources.
func (s *Stencil) Apply(dst, x, y []float64) {
	kernel := active.stencil
	if len(dst) < Lanes {
		kernel = stencilGo
	}
	kernel(dst, x[:len(dst)+2], y[:len(dst)], s.Left, s.Centre, s.Right, s.Slope, s.Intercept)
}

func stencilGo(dst, x, y []float64, left, centre, right, slope, intercept float64) {
	for i := range dst {
		sum := left*x[i] + centre*x[i+1] + right*x[i+2]
		if floor := slope*y[i] + intercept; floor > sum {
			sum = floor
		}
		dst[i] = sum
	}
}
