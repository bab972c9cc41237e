package process

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/recal/recal/internal/num/affine"
	"github.com/recal/recal/models"
)

// Bates is [Heston] with lognormal jumps in the price. Its parameters are Heston's, and then jump_intensity,
// jump_log_mean and jump_log_std.
type Bates struct{}

// A price-jump block is three parameters in a row.
const (
	priceJumpSize = 3
	batesSize     = hestonSize + priceJumpSize
)

const caveatRareJumps = "Frequent small jumps look like diffusion, and at a jump_intensity of 0 the jump sizes mean nothing."

// Spec implements [models.Model].
func (Bates) Spec() models.Spec {
	heston := Heston{}.Spec()
	return models.Spec{
		Name:    "bates",
		Summary: "Heston's stochastic variance, with lognormal jumps in the price",
		Dynamics: "dF/F = sqrt(v) dW + (Y - 1) dN - jump_intensity E[Y - 1] dt; ln Y ~ normal(jump_log_mean, jump_log_std²); " +
			"v as in heston",
		Source:     "Bates (1996), Jumps and stochastic volatility: exchange rate processes implicit in Deutsche Mark options",
		Caveats:    append(heston.Caveats, caveatRareJumps),
		Parameters: slices.Concat(heston.Parameters, priceJumpParameters()),
	}
}

func priceJumpParameters() []models.Parameter {
	return []models.Parameter{
		{Name: "jump_intensity", Meaning: "jumps per year", Lower: 0, Upper: 10, Min: 0, Max: 1000, Typical: 0.3},
		{
			Name: "jump_log_mean", Meaning: "mean of a jump in the log price",
			Lower: -1.5, Upper: 0.5, Min: -10, Max: 3, Typical: -0.15,
		},
		{
			Name: "jump_log_std", Meaning: "standard deviation of a jump in the log price",
			Lower: 0.01, Upper: 1.5, Min: 0, Max: 5, Typical: 0.15, Log: true,
		},
	}
}

// Cumulant implements [models.Characteristic].
func (Bates) Cumulant(z, years models.Expr, p []models.Expr) models.Expr {
	return Heston{}.Cumulant(z, years, p).Add(priceJumpCumulant(z, years, p[hestonSize:]))
}

// priceJumpCumulant is that of the compensated jumps of a price-jump block.
func priceJumpCumulant(z, years models.Expr, block []models.Expr) models.Expr {
	return block[0].Mul(years).Mul(compensated(z, func(z models.Expr) models.Expr {
		return normalCumulant(z, block[1], block[2]).Expm1()
	}))
}

func normalCumulant(z, mean, stdDev models.Expr) models.Expr {
	return z.Mul(mean.Add(stdDev.Mul(stdDev).Times(0.5).Mul(z)))
}

// Guess implements [models.SmileGuesser]. The jumps start from their typical values.
func (Bates) Guess(smiles []models.SmileShape) []float64 { return Heston{}.Guess(smiles) }

// Nested implements [models.Nesting].
func (Bates) Nested() []models.Nest {
	return []models.Nest{nestAt(Heston{}, map[string]float64{"jump_intensity": 0})}
}

// Start implements [models.Simulator]. The first factor is the variance.
func (Bates) Start(p []float64) models.Path { return Heston{}.Start(p) }

// Step implements [models.Simulator].
func (Bates) Step(path *models.Path, years float64, p []float64, random *rand.Rand) {
	Heston{}.Step(path, years, p, random)
	path.LogPrice += priceJumpMove(years, p[hestonSize:], random)
}

// priceJumpMove draws the compensated jumps of a price-jump block.
func priceJumpMove(years float64, block []float64, random *rand.Rand) float64 {
	expected, mean, stdDev := block[0]*years, block[1], block[2]
	move := -expected * math.Expm1(mean+stdDev*stdDev/2)
	for range affine.Arrivals(expected, random) {
		move += mean + stdDev*random.NormFloat64()
	}
	return move
}
