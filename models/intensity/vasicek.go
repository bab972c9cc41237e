package intensity

import (
	"math"
	"math/rand/v2"

	"github.com/recal/recal/models"
)

// Vasicek is the Gaussian short rate. Its parameters are r0, kappa, theta and sigma.
type Vasicek struct{}

var (
	_ models.ShortRate = Vasicek{}
	_ models.Simulator = Vasicek{}
)

const (
	caveatCurve = "A yield curve does not identify sigma or any jumps. sigma is taken from the curve's history where there is one, " +
		"and the rest are held at their typical values."
	caveatHistory = "A history measures sigma well, but kappa and theta only over decades, and under the physical measure."
)

func reversionParameter() models.Parameter {
	return models.Parameter{
		Name: "kappa", Meaning: "rate of reversion, per year", Lower: 0.01, Upper: 10, Min: 1e-6, Max: 1e4, Typical: 0.3, Log: true,
	}
}

// Spec implements [models.Model].
func (Vasicek) Spec() models.Spec {
	return models.Spec{
		Name:     "vasicek",
		Summary:  "A normal short rate that reverts to a mean and may be negative",
		Dynamics: "dr = kappa (theta - r) dt + sigma dW; r(0) = r0",
		Source:   "Vasicek (1977), An equilibrium characterization of the term structure",
		Caveats:  []string{caveatCurve, caveatHistory},
		Parameters: []models.Parameter{
			{Name: "r0", Meaning: "the rate today", Lower: -0.1, Upper: 1, Min: -1, Max: 5, Typical: 0.02},
			reversionParameter(),
			{Name: "theta", Meaning: "level to which the rate reverts", Lower: -0.1, Upper: 0.5, Min: -5, Max: 5, Typical: 0.04},
			{Name: "sigma", Meaning: "volatility of the rate", Lower: 1e-4, Upper: 0.2, Max: 5, Typical: 0.01, Log: true},
		},
	}
}

// LogBonds implements [models.ShortRate]. With B = (1 - exp(-kappa t))/kappa it is
// -theta t - (r0 - theta) B + sigma² ∫B² dt/2.
func (Vasicek) LogBonds(dst, years, p []float64) {
	r0, kappa, theta, sigma := p[0], p[1], p[2], p[3]
	for i, t := range years {
		x, b := kappa*t, -math.Expm1(-kappa*t)/kappa
		squares := (t - b - kappa*b*b/2) / (kappa * kappa)
		if x < 1e-3 { // The closed form cancels.
			squares = t * t * t * (1.0/3 - x/4 + 7*x*x/60)
		}
		dst[i] = -theta*t - (r0-theta)*b + sigma*sigma*squares/2
	}
}

// Elasticity implements [models.ShortRate].
func (Vasicek) Elasticity() float64 { return 0 }

// LogTransition implements [models.ShortRate]. It is exact.
func (Vasicek) LogTransition(from, to, years float64, p []float64) float64 {
	mean, variance := vasicekMoments(from, years, p)
	return -(math.Log(2*math.Pi*variance) + (to-mean)*(to-mean)/variance) / 2
}

func vasicekMoments(from, years float64, p []float64) (mean, variance float64) {
	kappa, theta, sigma := p[1], p[2], p[3]
	reverted := -math.Expm1(-kappa * years)
	return from + (theta-from)*reverted, sigma * sigma * reverted * (2 - reverted) / (2 * kappa)
}

// Start implements [models.Simulator]. The first factor is the rate.
func (Vasicek) Start(p []float64) models.Path { return models.Path{Factors: [4]float64{p[0]}} }

// Step implements [models.Simulator]. The rate is exact, and its integral is by the trapezoid rule.
func (Vasicek) Step(path *models.Path, years float64, p []float64, random *rand.Rand) {
	from := path.Factors[0]
	mean, variance := vasicekMoments(from, years, p)
	path.Factors[0] = mean + math.Sqrt(variance)*random.NormFloat64()
	path.Interest += years * (from + path.Factors[0]) / 2
}
