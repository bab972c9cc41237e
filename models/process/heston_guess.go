package process

import (
	"math"

	"github.com/recal/recal/models"
)

var _ models.SmileGuesser = Heston{}

// Guess implements [models.SmileGuesser]. It matches the expansion of the smile in sigma, which is linear in the other
// unknowns given kappa, and tries kappa over a range. With x = kappa T, m = (1 - exp(-x))/x and fade = 2 (1 - m)/x,
//
//	variance = v0 m + theta (1 - m),  slope = fade rho sigma/2,  curvature ≈ fade² sigma² (1 - 7 rho²/4)/(12 variance).
//
// The first two are in Gatheral (2006), "The volatility surface". The last is exact as T goes to 0.
func (Heston) Guess(smiles []models.SmileShape) []float64 {
	var best []float64
	least := math.Inf(1)
	for kappa := 0.5; kappa < 50; kappa *= 1.5 {
		v0, theta, levelMisfit := hestonLevels(smiles, kappa)
		sigma, rho, slopeMisfit := hestonSkew(smiles, kappa)
		if misfit := levelMisfit + slopeMisfit; misfit < least {
			best, least = append(best[:0], v0, kappa, theta, sigma, rho), misfit
		}
	}
	return best
}

// meanDecay is the mean of exp(-t) from 0 to x.
func meanDecay(x float64) float64 { return -math.Expm1(-x) / x }

// hestonLevels fits the variances at the money, and returns the sum of the squared relative errors.
func hestonLevels(smiles []models.SmileShape, kappa float64) (v0, theta, misfit float64) {
	// Fitting v0 + (theta - v0)(1 - m) with a slight penalty on theta - v0 settles both where the expiries cannot.
	const penalty = 1e-3
	var level, change lineFit
	var cross float64
	lowest := math.Inf(1)
	for _, s := range smiles {
		x, reverted := 1/s.Variance, 1-meanDecay(kappa*s.Years)
		level.add(x, 1)
		change.add(x*reverted, 1)
		cross += x * x * reverted
		lowest = min(lowest, s.Variance)
	}
	change.xx += penalty * level.xx
	gap := (change.xy - cross*level.slope()) / (change.xx - cross*cross/level.xx)
	v0 = (level.xy - cross*gap) / level.xx
	return max(v0, lowest/2), max(v0+gap, lowest/2), level.yy - v0*level.xy - gap*change.xy
}

// hestonSkew fits the slopes and the curvatures, and returns the slopes' misfit. Each counts for its relative effect
// on the variance one standard deviation from the money.
func hestonSkew(smiles []models.SmileShape, kappa float64) (sigma, rho, misfit float64) {
	var slopes, curvatures lineFit
	for _, s := range smiles {
		x := kappa * s.Years
		fade, width := 2*(1-meanDecay(x))/x, math.Sqrt(s.Years/s.Variance)
		slopes.add(width*fade/2, width*s.Slope)
		curvatures.add(s.Years*fade*fade/(12*s.Variance), s.Years*s.Curvature)
	}
	// The floor keeps |rho| under 0.8 and sigma over 0.1, where a search has a slope to follow in both.
	rhoSigma := slopes.slope()
	sigma = math.Sqrt(max(curvatures.slope()+1.75*rhoSigma*rhoSigma, 1.6*rhoSigma*rhoSigma+0.01))
	return sigma, rhoSigma / sigma, slopes.yy - rhoSigma*slopes.xy
}

// lineFit holds the sums for a least-squares line through the origin.
type lineFit struct{ xx, xy, yy float64 }

func (f *lineFit) add(x, y float64) { f.xx, f.xy, f.yy = f.xx+x*x, f.xy+x*y, f.yy+y*y }

func (f *lineFit) slope() float64 { return f.xy / f.xx }
