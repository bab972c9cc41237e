package barrier

import (
	"github.com/recal/recal/internal/num/besq"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// BESQ is the firm whose credit quality is a squared Bessel process, and which defaults when that first reaches zero.
// Its parameters are dimension and start.
type BESQ struct{}

// Spec implements [models.Model].
func (BESQ) Spec() models.Spec {
	return models.Spec{
		Name:       "besq",
		Summary:    "Credit quality is a squared Bessel process; default when it first reaches zero",
		Dynamics:   "dX = dimension dt + 2 sqrt(X) dW; X(0) = start",
		Source:     sourceKlaas + ", section 3.3",
		Caveats:    []string{caveatDiffusion},
		Parameters: besqParameters(),
	}
}

func besqParameters() []models.Parameter {
	return []models.Parameter{
		{Name: "dimension", Meaning: "drift of the credit quality; from 2 up there is no default", Upper: 1.999, Min: -100, Max: 2, Typical: 1.6},
		{Name: "start", Meaning: "credit quality today", Lower: 1e-3, Upper: 500, Min: 1e-6, Max: 1e4, Typical: 4, Log: true},
	}
}

// DefaultRule implements [models.DefaultCurve].
func (BESQ) DefaultRule() schemas.DefaultRule { return schemas.FirstPassage }

// Survival implements [models.DefaultCurve].
func (BESQ) Survival(dst, years, p []float64, _ *market.Curve) {
	survivalFrom(dst, years, besq.Process{Dimension: p[0], Start: p[1]}.ZeroBy)
}
