package special

import (
	"math"
	"testing"
)

func TestErfcxAgreesWithItsDefinition(t *testing.T) {
	for x := -5.0; x < 26; x += 1.0 / 64 { // These squares are exact.
		want := math.Exp(x*x) * math.Erfc(x)
		if got := Erfcx(x); math.Abs(got/want-1) > 2e-15 {
			t.Fatalf("Erfcx(%g) = %g, want %g", x, got, want)
		}
	}
}

func TestErfcxFollowsItsAsymptoteWhereErfcUnderflows(t *testing.T) {
	for _, x := range []float64{1e4, 1e8, 1e200} {
		want := (1 - 0.5/(x*x)) / (x * math.SqrtPi)
		if got := Erfcx(x); math.Abs(got/want-1) > 1e-15 {
			t.Errorf("Erfcx(%g) = %g, want %g", x, got, want)
		}
	}
}
