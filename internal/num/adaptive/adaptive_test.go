package adaptive_test

import (
	"math"
	"testing"

	"github.com/recal/recal/internal/num/adaptive"
)

func TestATinyNarrowPeakKeepsItsDigits(t *testing.T) {
	const height, width = 1e-100, 0.003
	got := adaptive.Integrate(func(x float64) float64 { return height * math.Exp(-(x-0.3)*(x-0.3)/(width*width)) }, 0, 1, 1e-10)
	if want := height * width * math.SqrtPi; math.Abs(got/want-1) > 1e-10 {
		t.Errorf("got %g, want %g", got, want)
	}
}
