package barrier

import (
	"github.com/recal/recal/internal/num/besq"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// BESQFactor is the firm whose credit quality is the sum of its own squared Bessel process and one that all firms share.
// Its parameters are dimension, start, factor_dimension and factor_start.
type BESQFactor struct{}

var (
	_ models.SharedShock = BESQFactor{}
	_ models.Dependent   = BESQFactor{}
)

// Spec implements [models.Model].
func (BESQFactor) Spec() models.Spec {
	const dimension, start, least = 1, 0.3, 1e-3
	own := besqParameters()
	own[0].Lower, own[0].Min, own[0].Max = 0.01, least, 2-least
	return models.Spec{
		Name:     "besq_factor",
		Summary:  "A firm's own squared Bessel process plus a common one; default when both are at zero",
		Dynamics: "X = Y + Z, independent and as in besq; the common Z stays at zero once it is there, and Y is reflected",
		Source:   sourceKlaas + ", sections 3.4 to 3.7",
		Caveats: []string{caveatDiffusion,
			"One curve does not identify the common process, and so says nothing of correlation. It is fixed as listed, " +
				"or by fix, or by depends_on, which names a fit of besq or besq_factor.",
			"No firm is likelier to default than the common process is to reach zero, so that must suit the riskiest name."},
		Parameters: append(own,
			models.Parameter{
				Name: "factor_dimension", Meaning: "drift of the common process",
				Lower: dimension, Upper: dimension, Min: least, Max: 2 - least, Typical: dimension,
			},
			models.Parameter{
				Name: "factor_start", Meaning: "the common process today",
				Lower: start, Upper: start, Min: own[1].Min, Max: own[1].Max, Typical: start, Log: true,
			}),
	}
}

func besqFirm(p []float64) besq.Firm {
	return besq.Firm{Own: besq.Process{Dimension: p[0], Start: p[1]}, Common: besq.Process{Dimension: p[2], Start: p[3]}}
}

// DefaultRule implements [models.DefaultCurve].
func (BESQFactor) DefaultRule() schemas.DefaultRule { return schemas.FirstPassage }

// Survival implements [models.DefaultCurve].
func (BESQFactor) Survival(dst, years, p []float64, _ *market.Curve) {
	survivalFrom(dst, years, besqFirm(p).DefaultBy)
}

// Common implements [models.SharedShock].
func (BESQFactor) Common() []string { return []string{"factor_dimension", "factor_start"} }

// JointDefault implements [models.SharedShock].
func (BESQFactor) JointDefault(years float64, a, b []float64) float64 {
	return besqFirm(a).JointDefaultBy(years, besqFirm(b).Own)
}

// Inherit implements [models.Dependent]. A fit of besq, to an index say, is the common process itself.
func (m BESQFactor) Inherit(model string, parameters map[string]float64) (map[string]float64, error) {
	if model != (BESQ{}).Spec().Name {
		return inheritShock(m, model, parameters)
	}
	dimension, limits := parameters["dimension"], m.Spec().Parameters[2]
	return map[string]float64{"factor_dimension": min(max(dimension, limits.Min), limits.Max), "factor_start": parameters["start"]}, nil
}
