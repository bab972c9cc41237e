package process

import (
	"math"
	"math/rand/v2"

	"github.com/recal/recal/internal/num/affine"
	"github.com/recal/recal/models"
)

// SVCJ is [Bates] in which the variance jumps up whenever the price jumps. Its parameters are those of Bates, and then
// variance_jump_mean and jump_coupling. The price has a finite expected value only if the product of those is below 1.
type SVCJ struct{}

const svcjSize = batesSize + 2

// Spec implements [models.Model].
func (SVCJ) Spec() models.Spec {
	bates := Bates{}.Spec()
	bates.Parameters[hestonSize+1].Meaning += ", besides the part coupled to the variance"
	bates.Parameters[hestonSize+2].Meaning += ", given the jump in the variance"
	return models.Spec{
		Name:    "svcj",
		Summary: "Stochastic variance, with jumps in the price and in the variance at the same times",
		Dynamics: "as bates, but at each jump v rises by J ~ exponential(mean variance_jump_mean), and " +
			"ln Y ~ normal(jump_log_mean + jump_coupling J, jump_log_std²)",
		Source: "Duffie, Pan and Singleton (2000), Transform analysis and asset pricing for affine jump-diffusions; " +
			yukselThesis + ", chapter 6",
		Caveats: append(bates.Caveats, "theta trades off against jump_intensity × variance_jump_mean / kappa, and jump_log_mean "+
			"against jump_coupling × variance_jump_mean, so it takes several expiries to tell them apart."),
		Parameters: append(bates.Parameters,
			models.Parameter{Name: "variance_jump_mean", Meaning: "mean of a jump in the variance", Upper: 4, Max: 400, Typical: 0.04},
			models.Parameter{
				Name: "jump_coupling", Meaning: "slope of the jump in the log price on that in the variance",
				Lower: -10, Upper: 1, Min: -100, Max: 100, Typical: -0.5,
			},
		),
	}
}

// Cumulant implements [models.Characteristic].
func (m SVCJ) Cumulant(z, years models.Expr, p []models.Expr) models.Expr {
	return m.LogTransform(z, z.Constant(0), years, p)
}

// LogTransform implements [models.StochasticVariance].
func (SVCJ) LogTransform(z, zVariance, years models.Expr, p []models.Expr) models.Expr {
	intensity, mean, stdDev, varianceJump, coupling := p[hestonSize], p[hestonSize+1], p[hestonSize+2], p[batesSize], p[batesSize+1]
	room := func(z models.Expr) models.Expr { return coupling.Mul(varianceJump).Times(-1).Mul(z).Plus(1) }
	one, variance := z.Constant(1), varianceEquation(z, p).SolveFrom(zVariance, years)
	growth := normalCumulant(one, mean, stdDev).Exp().Div(room(one).Positive()).Plus(-1)
	jumps := normalCumulant(z, mean, stdDev).Exp().Mul(variance.Jumps(room(z), varianceJump)).Sub(years.Add(growth.Mul(years).Mul(z)))
	return variance.Exponent(p[0], p[1], p[2]).Add(intensity.Mul(jumps))
}

// Guess implements [models.SmileGuesser].
func (SVCJ) Guess(smiles []models.SmileShape) []float64 { return Bates{}.Guess(smiles) }

// Nested implements [models.Nesting].
func (SVCJ) Nested() []models.Nest {
	return []models.Nest{nestAt(Bates{}, map[string]float64{"variance_jump_mean": 0})}
}

// Start implements [models.Simulator]. The first factor is the variance.
func (SVCJ) Start(p []float64) models.Path { return Heston{}.Start(p) }

// Step implements [models.Simulator]. Jumps fall in the middle of the step.
func (SVCJ) Step(path *models.Path, years float64, p []float64, random *rand.Rand) {
	expected, mean, stdDev, varianceJump, coupling := p[hestonSize]*years, p[hestonSize+1], p[hestonSize+2], p[batesSize], p[batesSize+1]
	path.LogPrice -= expected * (math.Exp(mean+stdDev*stdDev/2)/(1-coupling*varianceJump) - 1)
	if jumps := affine.Arrivals(expected, random); jumps > 0 {
		years /= 2
		Heston{}.Step(path, years, p, random)
		for range jumps {
			rise := varianceJump * random.ExpFloat64()
			path.Factors[0] += rise
			path.LogPrice += mean + coupling*rise + stdDev*random.NormFloat64()
		}
	}
	Heston{}.Step(path, years, p, random)
}
