package process

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/recal/recal/internal/num/affine"
	"github.com/recal/recal/models"
)

// BatesSkewNormal is [Bates] with skew-normal jumps in the log price. Its parameters are those of Bates and then
// jump_shape, so jump_log_mean and jump_log_std are still the mean and the standard deviation of a jump.
type BatesSkewNormal struct {
	// Factor adds the common variance of [BatesFactor], whose six parameters come last.
	Factor bool
}

const (
	jumpShapeAt    = batesSize
	skewNormalSize = batesSize + 1
)

// Spec implements [models.Model].
func (m BatesSkewNormal) Spec() models.Spec {
	bates := Bates{}.Spec()
	spec := models.Spec{
		Name:     "bates_skew_normal",
		Summary:  "Bates, with skew-normal jumps in the log price",
		Dynamics: "as bates, with ln Y skew-normal: mean jump_log_mean, standard deviation jump_log_std, shape jump_shape",
		Source:   hekimogluThesis + ", section 4.6.9",
		Caveats:  append(bates.Caveats, "The skew of a jump grows as the cube of jump_shape, so a shape within about 1 of 0 is hardly seen."),
		Variants: []models.Variant{optionalPart("factor", "the common variance of bates_factor")},
		Parameters: append(bates.Parameters, models.Parameter{
			Name: "jump_shape", Meaning: "shape of a jump in the log price; 0 is normal, and below 0 leans to falls",
			Lower: -10, Upper: 10, Min: -100, Max: 100, Typical: -2,
		}),
	}
	if m.Factor {
		spec.Parameters = slices.Concat(spec.Parameters, varianceFactorParameters())
		spec.Caveats = append(spec.Caveats, caveatVarianceFactor)
	}
	return spec
}

// With implements [models.Varied].
func (BatesSkewNormal) With(_, choice string) models.Varied {
	return BatesSkewNormal{Factor: choice == "on"}
}

// Cumulant implements [models.Characteristic]. A jump is location + scale (δ |U| + sqrt(1 - δ²) V) for standard normal
// U and V, with δ = shape/sqrt(1 + shape²), and E[exp(c |U|)] = erfcx(-c/√2).
func (m BatesSkewNormal) Cumulant(z, years models.Expr, p []models.Expr) models.Expr {
	intensity, mean, stdDev, shape := p[hestonSize], p[hestonSize+1], p[hestonSize+2], p[jumpShapeAt]
	normal := stdDev.Div(shape.Mul(shape).Times(1 - 2/math.Pi).Plus(1).Sqrt())
	folded := normal.Mul(shape)
	location := mean.Sub(folded.Times(math.Sqrt2 / math.SqrtPi))
	jumps := compensated(z, func(z models.Expr) models.Expr {
		return normalCumulant(z, location, normal).Exp().Mul(folded.Times(-1 / math.Sqrt2).Mul(z).Erfcx()).Plus(-1)
	})
	sum := Heston{}.Cumulant(z, years, p).Add(intensity.Mul(years).Mul(jumps))
	if m.Factor {
		return sum.Add(varianceFactorCumulant(z, years, p[skewNormalSize:]))
	}
	return sum
}

var errNoFactor = errors.New("the model has no factor to fix unless variant.factor is on")

// Inherit implements [models.Dependent].
func (m BatesSkewNormal) Inherit(model string, parameters map[string]float64) (map[string]float64, error) {
	if !m.Factor {
		return nil, errNoFactor
	}
	return BatesFactor{}.Inherit(model, parameters)
}

// Guess implements [models.SmileGuesser].
func (BatesSkewNormal) Guess(smiles []models.SmileShape) []float64 { return Bates{}.Guess(smiles) }

// Nested implements [models.Nesting].
func (m BatesSkewNormal) Nested() []models.Nest {
	normal := map[string]float64{"jump_shape": 0}
	if m.Factor {
		return []models.Nest{nestAt(BatesFactor{}, normal), nestAt(BatesSkewNormal{}, map[string]float64{"loading": 0})}
	}
	return []models.Nest{nestAt(Bates{}, normal)}
}

// Start implements [models.Simulator]. The factors are the name's own variance and any common one.
func (m BatesSkewNormal) Start(p []float64) models.Path {
	path := Heston{}.Start(p)
	if m.Factor {
		path.Factors[1] = p[skewNormalSize+1]
	}
	return path
}

// Step implements [models.Simulator].
func (m BatesSkewNormal) Step(path *models.Path, years float64, p []float64, random *rand.Rand) {
	Heston{}.Step(path, years, p, random)
	if m.Factor {
		path.LogPrice += hestonMove(&path.Factors[1], p[skewNormalSize], years, p[skewNormalSize+1:], random)
	}
	expected, mean, stdDev, shape := p[hestonSize]*years, p[hestonSize+1], p[hestonSize+2], p[jumpShapeAt]
	delta := shape / math.Sqrt(1+shape*shape)
	scale := stdDev / math.Sqrt(1-2*delta*delta/math.Pi)
	location := mean - scale*delta*math.Sqrt2/math.SqrtPi
	path.LogPrice -= expected * (math.Exp(location+scale*scale/2)*math.Erfc(-delta*scale/math.Sqrt2) - 1)
	for range affine.Arrivals(expected, random) {
		path.LogPrice += location + scale*(delta*math.Abs(random.NormFloat64())+math.Sqrt(1-delta*delta)*random.NormFloat64())
	}
}
