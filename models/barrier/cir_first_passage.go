package barrier

import (
	"math"

	"github.com/recal/recal/internal/num/besq"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// CIRFirstPassage is [BESQ] with a drift that also grows or falls with the credit quality. Its parameters are dimension,
// start and kappa.
type CIRFirstPassage struct{}

// Spec implements [models.Model].
func (CIRFirstPassage) Spec() models.Spec {
	return models.Spec{
		Name:     "cir_first_passage",
		Summary:  "Credit quality is a square-root diffusion; default when it first reaches zero",
		Dynamics: "dX = (dimension - kappa X) dt + 2 sqrt(X) dW; X(0) = start",
		Source:   sourceKlaas + ", chapter 3",
		Caveats: []string{caveatDiffusion, "A default curve cannot see the unit of X, so the volatility is 2. " +
			"The process dX = (a + b X) dt + c sqrt(X) dW from x has dimension 4a/c², start 4x/c² and kappa -b."},
		Parameters: append(besqParameters(), models.Parameter{
			Name: "kappa", Meaning: "speed of mean reversion; below 0, some firms never default", Lower: -1, Upper: 1, Min: -5, Max: 5,
		}),
	}
}

// DefaultRule implements [models.DefaultCurve].
func (CIRFirstPassage) DefaultRule() schemas.DefaultRule { return schemas.FirstPassage }

// Survival implements [models.DefaultCurve]. X exp(kappa t) is a squared Bessel process on the clock
// (exp(kappa t) - 1) / kappa.
func (CIRFirstPassage) Survival(dst, years, p []float64, _ *market.Curve) {
	process, kappa := besq.Process{Dimension: p[0], Start: p[1]}, p[2]
	survivalFrom(dst, years, func(t float64) float64 {
		if kappa == 0 {
			return process.ZeroBy(t)
		}
		return process.ZeroBy(math.Expm1(kappa*t) / kappa)
	})
}
