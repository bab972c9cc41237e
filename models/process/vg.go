package process

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/recal/recal/models"
)

// VarianceGamma is Brownian motion with drift, run on a gamma clock. Its parameters are sigma, nu and theta. The price
// has a finite expected value only if nu (theta + sigma²/2) < 1.
type VarianceGamma struct{}

// A subordinated block is sigma, nu and theta.
const subordinatedSize = 3

const caveatLevySmile = "Its returns are independent, so its smile flattens with expiry faster than a market's."

// Spec implements [models.Model].
func (VarianceGamma) Spec() models.Spec {
	return models.Spec{
		Name:       "vg",
		Summary:    "Variance gamma: Brownian motion with drift, run on a gamma clock",
		Dynamics:   "ln F = omega t + theta G + sigma W(G); G is gamma with mean t and variance nu t; omega makes F a martingale",
		Source:     "Madan, Carr and Chang (1998), The variance gamma process and option pricing",
		Caveats:    []string{caveatLevySmile},
		Parameters: subordinatedParameters(),
	}
}

func subordinatedParameters() []models.Parameter {
	return []models.Parameter{
		{
			Name: "sigma", Meaning: "volatility per unit of the clock",
			Lower: 0.005, Upper: 4, Min: 1e-5, Max: 20, Typical: 0.2, Log: true,
		},
		{
			Name: "nu", Meaning: "variance of the clock per year",
			Lower: 1e-4, Upper: 10, Min: 1e-10, Max: 100, Typical: 0.2, Log: true,
		},
		{Name: "theta", Meaning: "drift per unit of the clock", Lower: -5, Upper: 2, Min: -1000, Max: 1000, Typical: -0.15},
	}
}

// Cumulant implements [models.Characteristic].
func (VarianceGamma) Cumulant(z, years models.Expr, p []models.Expr) models.Expr {
	return years.Mul(compensated(z, func(z models.Expr) models.Expr { return gammaExponent(z, p) }))
}

// gammaExponent is the cumulant of a year of theta G + sigma W(G): -ln(1 - nu (theta z + sigma² z²/2))/nu.
func gammaExponent(z models.Expr, block []models.Expr) models.Expr {
	minusNu := block[1].Times(-1)
	return minusNu.Mul(normalCumulant(z, block[2], block[0])).Log1p().Mul(minusNu.Inv())
}

// Guess implements [models.SmileGuesser].
func (VarianceGamma) Guess(smiles []models.SmileShape) []float64 { return levelGuess(smiles) }

// levelGuess guesses at a first parameter that is a volatility.
func levelGuess(smiles []models.SmileShape) []float64 {
	return []float64{math.Sqrt(smiles[len(smiles)/2].Variance)}
}

// Nested implements [models.Nesting].
func (VarianceGamma) Nested() []models.Nest { return steadyClock() }

// steadyClock is the lognormal price that a subordinated block tends to as nu goes to 0.
func steadyClock() []models.Nest {
	return []models.Nest{{Model: Merton{}, At: func(p []float64) map[string]float64 {
		return map[string]float64{"sigma": p[0], "nu": 1e-10, "theta": 0}
	}}}
}

// Start implements [models.Simulator].
func (VarianceGamma) Start([]float64) models.Path { return models.Path{} }

// Step implements [models.Simulator]. It is exact.
func (VarianceGamma) Step(path *models.Path, years float64, p []float64, random *rand.Rand) {
	path.LogPrice += gammaMove(years, p, random) - years*vgLawOf(p).Growth()
}

// gammaMove draws theta G + sigma W(G) over so many years.
func gammaMove(years float64, block []float64, random *rand.Rand) float64 {
	if years == 0 {
		return 0
	}
	clock := distuv.Gamma{Alpha: years / block[1], Beta: 1 / block[1], Src: random}.Rand()
	return block[2]*clock + block[0]*math.Sqrt(clock)*random.NormFloat64()
}
