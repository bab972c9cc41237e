package surface

import (
	"slices"

	"github.com/recal/recal/internal/num/formula"
	"github.com/recal/recal/models"
)

// Unseen reports, for each of a model's parameters, whether it plays no part in any option's price, as a drift does.
func Unseen(model models.Characteristic) []bool {
	return formula.Ignored(1+len(model.Spec().Parameters), func(z models.Expr, scalars []models.Expr) models.Expr {
		return model.Cumulant(z, scalars[0], scalars[1:])
	})[1:]
}

// Visible returns the parameters with those that are [Unseen] held at their typical values.
func Visible(model models.Characteristic, parameters []models.Parameter) []models.Parameter {
	parameters = slices.Clone(parameters)
	for i, unseen := range Unseen(model) {
		if p := &parameters[i]; unseen {
			p.Lower, p.Upper = p.Typical, p.Typical
		}
	}
	return parameters
}
