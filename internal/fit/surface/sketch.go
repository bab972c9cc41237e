package surface

import "github.com/recal/recal/internal/fit/search"

const (
	// sketchTolerance is the error in vol that a sketch asks for, and finestSketch the least error in a time value.
	sketchTolerance = 3e-4
	finestSketch    = 1e-9
	// sketchLastStep leaves an error in vol of about a hundredth of that.
	sketchLastStep = 0.05
	// A sketch keeps fewer than twice so many smiles, and fewer than twice so many quotes to a smile on average.
	sketchSmiles, sketchStrikes = 6, 12
)

// Sketch implements [search.Sketcher]. It thins a large surface evenly, and prices it less accurately. The two
// must not be used at the same time.
func (t *Target) Sketch() search.Residuals {
	if t.invalid != nil || len(t.smiles) == 0 {
		return t
	}
	smileStride, quoteStride := max(len(t.smiles)/sketchSmiles, 1), max(t.quotes/len(t.smiles)/sketchStrikes, 1)
	var kept []Smile
	for i := smileStride / 2; i < len(t.smiles); i += smileStride {
		s := &t.smiles[i]
		thin := Smile{Years: s.Years, Forward: s.Forward}
		for j := (len(s.Strikes) - 1) % quoteStride / 2; j < len(s.Strikes); j += quoteStride {
			thin.Strikes, thin.Vols = append(thin.Strikes, s.Strikes[j]), append(thin.Vols, s.Vols[j])
			thin.Weights = append(thin.Weights, s.weight(j))
		}
		kept = append(kept, thin)
	}
	sketch := newTarget(t.model, t.pricer, kept)
	sketch.InPrice, sketch.rough = t.InPrice, true
	sketch.inverter.lastStep = sketchLastStep
	return sketch
}
