package pricing

import (
	"errors"

	"github.com/recal/recal/internal/fit/transitions"
	"github.com/recal/recal/models"
)

// ratingLaw returns the law of default of the rating that is the member of a fit to transitions.
func (p *published) ratingLaw(model models.Migration) (defaultLaw, error) {
	const tolerance = 1e-7
	start, ok := p.parameters[transitions.Start]
	if !ok {
		return nil, errors.New("the matrix had no row for this rating")
	}
	values, err := p.values()
	return pointwise(func(years float64) float64 {
		return model.Transitions([]float64{years}, []float64{start}, nil, values, tolerance)[0][0][0]
	}), err
}
