package creditgrades

import (
	"math"
	"slices"

	"github.com/recal/recal/internal/num/images"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
)

// Wishart gives two firms' assets the covariance Σ of a Wishart process:
//
//	dΣ = (βV + MΣ + ΣM') dt + √Σ dZ Q + Q' dZ' √Σ,    V = Q'Q
//	M = [[-kappa/2, coupling], [coupling_2, -kappa_2/2]],    V11 = kappa theta/β,    V22 = kappa_2 theta_2/β
//
// Its parameters are leverage; the first firm's v0, kappa, theta and coupling; the same four of the second, ending in
// _2; degrees_of_freedom, which is β; and initial_correlation and shock_correlation, which are those of Σ(0) and V.
type Wishart struct{ firstPassage }

var _ models.FirmPair = Wishart{}

// The places of the parameters. Each firm has four, of which the coupling is the last.
const (
	firstFirm, secondFirm, coupling               = 1, 5, 3
	degrees, initialCorrelation, shockCorrelation = 9, 10, 11
)

// Spec implements [models.Model].
func (Wishart) Spec() models.Spec {
	firm := func(suffix, whose string) []models.Parameter {
		return append(factorParameters(suffix, whose+" variance", 0.06)[:coupling], models.Parameter{
			Name: "coupling" + suffix, Meaning: "half the drift of " + whose + " variance per unit of covariance", Min: -100, Max: 100,
		})
	}
	correlation := func(name, meaning string) models.Parameter {
		return models.Parameter{Name: name, Meaning: meaning, Lower: -0.99, Upper: 0.99, Min: -0.999, Max: 0.999}
	}
	return models.Spec{
		Name:    "creditgrades_wishart",
		Summary: "CreditGrades for one firm or two, whose covariance is a Wishart process",
		Dynamics: "dS = (b V + M S + S M') dt + sqrt(S) dZ Q + Q' dZ' sqrt(S), with b = degrees_of_freedom, V = Q'Q, " +
			"M = [[-kappa/2, coupling], [coupling_2, -kappa_2/2]], V11 = kappa theta / b and V22 = kappa_2 theta_2 / b",
		Source: sourceArian + ", chapter 4",
		Caveats: []string{
			caveatLeverage, caveatSign,
			"Without couplings, initial_correlation and shock_correlation affect no single name's price, so both are fixed at that correlation.",
			"The couplings are 0 unless bounds free them. One firm is then creditgrades_heston with sigma² = 4 kappa theta / degrees_of_freedom.",
		},
		Parameters: slices.Concat(
			[]models.Parameter{models.Leverage()}, firm("", "the first firm's"), firm("_2", "the second firm's"),
			[]models.Parameter{
				{
					Name: "degrees_of_freedom", Meaning: "the more of them, the steadier the covariance",
					Lower: 1.01, Upper: 1000, Min: 1.0001, Max: 1e6, Typical: 3, Log: true,
				},
				correlation("initial_correlation", "correlation of the two firms' assets today"),
				correlation("shock_correlation", "the correlation in V, towards which that of the assets is drawn"),
			},
		),
	}
}

func wishartOf(p []float64) wishartProcess {
	one, two, beta := p[firstFirm:], p[secondFirm:], p[degrees]
	return wishartProcess{
		beta:  beta,
		m:     matrix{-one[1] / 2, one[coupling], two[coupling], -two[1] / 2},
		v:     covariance(one[1]*one[2]/beta, two[1]*two[2]/beta, p[shockCorrelation]),
		start: covariance(one[0], two[0], p[initialCorrelation]),
	}
}

// LogLaplace implements [models.IntegratedVariance].
func (Wishart) LogLaplace(dst, arguments, years, p []float64) {
	w := wishartOf(p)
	if firm := p[firstFirm:]; firm[coupling] == 0 { // The firm's variance then moves by itself.
		clear(dst)
		factor{firm[0], firm[1], firm[2], 2 * math.Sqrt(w.v.a)}.addLogLaplace(dst, arguments, years)
		return
	}
	for row, t := range years {
		for i, u := range arguments {
			dst[row*len(arguments)+i] = w.logLaplace(matrix{a: u}, t)
		}
	}
}

// Survival implements [models.DefaultCurve].
func (m Wishart) Survival(dst, years, p []float64, _ *market.Curve) {
	images.Survival(dst, years, distance(p), transformOf(m, p))
}

// Calls implements [models.KnockOut].
func (m Wishart) Calls(dst, strikes []float64, years float64, p []float64) {
	images.Calls(dst, strikes, years, distance(p), transformOf(m, p))
}

// Second implements [models.FirmPair].
func (Wishart) Second(p []float64) []float64 {
	return slices.Concat(p[:firstFirm], p[secondFirm:degrees], p[firstFirm:secondFirm], p[degrees:])
}

// Correlation implements [models.FirmPair]. The expected covariances are slopes of the transform at zero.
func (Wishart) Correlation(years float64, p []float64) float64 {
	const u = 1e-3
	w := wishartOf(p)
	mean := func(c matrix) float64 { return w.logLaplace(c.scale(-u), years) - w.logLaplace(c.scale(u), years) }
	return mean(matrix{b: 0.5, c: 0.5}) / math.Sqrt(mean(matrix{a: 1})*mean(matrix{d: 1}))
}

// Mirror implements [models.FirmPair].
func (Wishart) Mirror(p []float64) []float64 {
	mirrored := slices.Clone(p)
	for _, i := range [...]int{firstFirm + coupling, secondFirm + coupling, initialCorrelation, shockCorrelation} {
		mirrored[i] = 0 - p[i] // A zero keeps its sign.
	}
	return mirrored
}

// Unseen implements [models.FirmPair].
func (m Wishart) Unseen(firms int, correlation float64) map[string]float64 {
	unseen := map[string]float64{"initial_correlation": correlation, "shock_correlation": correlation}
	if firms == 1 {
		for _, p := range m.Spec().Parameters[secondFirm:degrees] {
			unseen[p.Name] = p.Typical
		}
	}
	return unseen
}

// JointMoment returns E[A^first B^second], where A and B are the firms' assets after so many years over their forwards,
// with default ignored.
func (Wishart) JointMoment(first, second, years float64, p []float64) float64 {
	c := matrix{first - first*first, -first * second, -first * second, second - second*second}
	return math.Exp(wishartOf(p).logLaplace(c.scale(0.5), years))
}

// CorrelationRates returns the drift of the assets' correlation today and the rate at which its variance grows.
func (Wishart) CorrelationRates(p []float64) (drift, variance float64) {
	w, rho := wishartOf(p), p[initialCorrelation]
	vols := math.Sqrt(w.start.a * w.start.d)
	shared, own := w.v.b/vols, w.v.a/w.start.a+w.v.d/w.start.d
	coupled := (w.m.b*w.start.d + w.m.c*w.start.a) / vols
	drift = (shared-coupled)*rho*rho + (1-w.beta)*own*rho/2 + (w.beta-2)*shared + coupled
	return drift, (1 - rho*rho) * (own - 2*rho*shared)
}
