package surface

import (
	"math"

	"github.com/recal/recal/models"
)

// Start returns a first guess within the model's default bounds: the model's own reading of the smiles if it is a
// [models.SmileGuesser], and otherwise its typical values.
func (t *Target) Start() []float64 {
	parameters := t.model.Spec().Parameters
	start := make([]float64, len(parameters))
	var guess []float64
	if guesser, ok := t.model.(models.SmileGuesser); ok && len(t.smiles) > 0 {
		shapes := make([]models.SmileShape, len(t.smiles))
		for i := range t.smiles {
			shapes[i] = t.smiles[i].shape()
		}
		guess = guesser.Guess(shapes)
	}
	for i, p := range parameters {
		start[i] = p.Typical
		if i < len(guess) && !math.IsNaN(guess[i]) {
			start[i] = min(max(guess[i], p.Lower), p.Upper)
		}
	}
	return start
}

// shape fits a parabola to the implied variances, giving most weight to the strikes near the money. A smile that
// cannot bear one is taken to be flat.
func (s *smile) shape() models.SmileShape {
	// The weighted sums of k^n and of variance k^n.
	var m [5]float64
	var v [3]float64
	for i, k := range s.logStrikes {
		h, variance := k/s.market.totalVols[i], s.Vols[i]*s.Vols[i]
		w := 1 / (1 + h*h)
		w *= w
		m[0], m[1], m[2], m[3], m[4] = m[0]+w, m[1]+w*k, m[2]+w*k*k, m[3]+w*k*k*k, m[4]+w*k*k*k*k
		v[0], v[1], v[2] = v[0]+w*variance, v[1]+w*variance*k, v[2]+w*variance*k*k
	}
	// Eliminating the constant leaves two equations, in the covariances of k and k².
	kk, kq, qq := m[2]-m[1]*m[1]/m[0], m[3]-m[1]*m[2]/m[0], m[4]-m[2]*m[2]/m[0]
	kv, qv := v[1]-m[1]*v[0]/m[0], v[2]-m[2]*v[0]/m[0]
	determinant := kk*qq - kq*kq
	slope, curvature := (kv*qq-qv*kq)/determinant, (qv*kk-kv*kq)/determinant
	variance := (v[0] - slope*m[1] - curvature*m[2]) / m[0]
	if !(determinant > 1e-9*m[2]*m[4] && variance > 0) {
		return models.SmileShape{Years: s.Years, Variance: v[0] / m[0]}
	}
	return models.SmileShape{Years: s.Years, Variance: variance, Slope: slope, Curvature: curvature}
}
