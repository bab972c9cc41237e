package process

import (
	"math/rand/v2"

	"github.com/recal/recal/models"
)

// BatesLiquidity is [Bates] less a stochastic discount for illiquidity, so the price is not a martingale. Its
// parameters are those of Bates, and then illiquidity_initial, illiquidity_kappa, illiquidity_theta and
// illiquidity_sigma.
type BatesLiquidity struct{}

// Spec implements [models.Model].
func (BatesLiquidity) Spec() models.Spec {
	bates := Bates{}.Spec()
	return models.Spec{
		Name:    "bates_liquidity",
		Summary: "Bates, less a stochastic discount for illiquidity",
		Dynamics: "price = the bates price × exp(-∫l dt); dl = illiquidity_kappa (illiquidity_theta - l) dt + " +
			"illiquidity_sigma sqrt(l) dB; l(0) = illiquidity_initial",
		Source: hekimogluThesis + ", section 4.6.10",
		Caveats: append(bates.Caveats, "Illiquidity lowers the forward as a dividend does, and the forwards of a fit to options "+
			"already hold it. Options then see only its randomness, so illiquidity_sigma alone is fitted and the rest are fixed as listed."),
		Parameters: append(bates.Parameters,
			heldAt(models.Parameter{Name: "illiquidity_initial", Meaning: "rate of discount for illiquidity today", Max: 5}, 0.02),
			heldAt(models.Parameter{
				Name: "illiquidity_kappa", Meaning: "rate at which illiquidity reverts, per year", Min: 1e-6, Max: 1e4, Log: true,
			}, 1),
			heldAt(models.Parameter{Name: "illiquidity_theta", Meaning: "long-run illiquidity", Max: 5}, 0.02),
			models.Parameter{Name: "illiquidity_sigma", Meaning: "volatility of illiquidity", Upper: 5, Max: 100, Typical: 0.2},
		),
	}
}

// Cumulant implements [models.Characteristic].
func (BatesLiquidity) Cumulant(z, years models.Expr, p []models.Expr) models.Expr {
	return Bates{}.Cumulant(z, years, p).Add(compensated(z, func(z models.Expr) models.Expr {
		return integratedCumulant(z.Times(-1), years, p[batesSize:])
	}))
}

// LogRetained implements [models.Drained].
func (BatesLiquidity) LogRetained(years float64, p []float64) float64 {
	return retained(years, p[batesSize:])
}

var retained = compiled(squareRootSize, func(years models.Expr, block []models.Expr) models.Expr {
	return integratedCumulant(years.Constant(-1), years, block)
})

// Guess implements [models.SmileGuesser].
func (BatesLiquidity) Guess(smiles []models.SmileShape) []float64 { return Bates{}.Guess(smiles) }

// Nested implements [models.Nesting]. An illiquidity that is not random only moves the forward.
func (BatesLiquidity) Nested() []models.Nest {
	return []models.Nest{nestAt(Bates{}, map[string]float64{"illiquidity_sigma": 0})}
}

// Start implements [models.Simulator]. The factors are the variance and the illiquidity.
func (BatesLiquidity) Start(p []float64) models.Path {
	return models.Path{Factors: [4]float64{p[0], p[batesSize]}}
}

// Step implements [models.Simulator].
func (BatesLiquidity) Step(path *models.Path, years float64, p []float64, random *rand.Rand) {
	Bates{}.Step(path, years, p, random)
	lost, _ := squareRootOf(p[batesSize:]).Step(&path.Factors[1], years, random)
	path.LogPrice -= lost
}
