package process

import "github.com/recal/recal/models"

// LogTransform implements [models.StochasticVariance].
func (Heston) LogTransform(z, zVariance, years models.Expr, p []models.Expr) models.Expr {
	return varianceEquation(z, p).SolveFrom(zVariance, years).Exponent(p[0], p[1], p[2])
}

// LogTransform implements [models.StochasticVariance].
func (m Bates) LogTransform(z, zVariance, years models.Expr, p []models.Expr) models.Expr {
	return besideHeston(m, z, zVariance, years, p)
}

// LogTransform implements [models.StochasticVariance].
func (m BatesSkewNormal) LogTransform(z, zVariance, years models.Expr, p []models.Expr) models.Expr {
	return besideHeston(m, z, zVariance, years, p)
}

// besideHeston is the transform of a process that adds to [Heston] a part that is independent of it.
func besideHeston(m models.Characteristic, z, zVariance, years models.Expr, p []models.Expr) models.Expr {
	return m.Cumulant(z, years, p).Sub(Heston{}.Cumulant(z, years, p)).Add(Heston{}.LogTransform(z, zVariance, years, p))
}
