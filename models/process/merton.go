package process

import (
	"math"
	"math/rand/v2"
	"sync"

	"github.com/recal/recal/internal/num/special"
	"github.com/recal/recal/internal/num/vec"
	"github.com/recal/recal/models"
)

// Merton is the firm whose assets are lognormal and which defaults if they are below its debt when that falls due.
// Its parameters are asset_vol and asset_drift. [MertonFirm] prices the claims on one such firm.
type Merton struct{}

var (
	_ models.Firm           = Merton{}
	_ models.Characteristic = Merton{}
)

// Spec implements [models.Model].
func (Merton) Spec() models.Spec {
	return models.Spec{
		Name:     "merton",
		Summary:  "Lognormal assets; default if they are below the debt at its maturity",
		Dynamics: "dV/V = asset_drift dt + asset_vol dW",
		Source:   "Merton (1974), On the pricing of corporate debt: the risk structure of interest rates",
		Parameters: []models.Parameter{
			{
				Name: "asset_vol", Meaning: "volatility of the assets",
				Lower: 0.001, Upper: 5, Min: 1e-5, Max: 20, Typical: 0.2, Log: true,
			},
			{
				Name: "asset_drift", Meaning: "expected growth rate of the assets",
				Lower: -10, Upper: 10, Min: -100, Max: 100, Typical: 0.05,
			},
		},
	}
}

// Cumulant implements [models.Characteristic]. Under the pricing measure the drift plays no part.
func (Merton) Cumulant(z, years models.Expr, p []models.Expr) models.Expr {
	return z.Mul(z.Plus(-1)).Mul(p[0].Mul(p[0]).Mul(years).Times(0.5))
}

// Lognormal marks a process whose logarithm is a Brownian motion, so that two firms' assets have a Gaussian copula.
func (Merton) Lognormal() {}

// Start implements [models.Simulator].
func (Merton) Start([]float64) models.Path { return models.Path{} }

// Step implements [models.Simulator]. It is exact.
func (Merton) Step(path *models.Path, years float64, p []float64, random *rand.Rand) {
	stdDev := p[0] * math.Sqrt(years)
	path.LogPrice += stdDev * (random.NormFloat64() - stdDev/2)
}

// DriftAndVol implements [models.Firm].
func (Merton) DriftAndVol(p []float64) (drift, vol float64) { return p[1], p[0] }

// DefaultProbability implements [models.Firm].
func (Merton) DefaultProbability(logCover, drift, horizon float64, p []float64) float64 {
	return special.NormalCDF(-distanceToDefault(logCover, drift, p[0], horizon))
}

// distanceToDefault is d2 of the Black-Scholes formula, with any drift in place of the rate.
func distanceToDefault(logCover, drift, vol, years float64) float64 {
	return (logCover + (drift-vol*vol/2)*years) / (vol * math.Sqrt(years))
}

// LogDensities implements [models.Firm].
func (m Merton) LogDensities(dst, returns []float64, step float64, p []float64) {
	drift, vol := m.DriftAndVol(p)
	mean, variance := (drift-vol*vol/2)*step, vol*vol*step
	logPeak, curvature := -math.Log(2*math.Pi*variance)/2, 0.5/variance
	for i, r := range returns {
		dst[i] = logPeak - curvature*(r-mean)*(r-mean)
	}
}

// inversionBlock is the number of equity values inverted together. Each block stops as soon as it has settled.
const inversionBlock = 64

type inversionScratch [5][inversionBlock]float64

var inversionScratches = sync.Pool{New: func() any { return new(inversionScratch) }}

// ImplyAssets implements [models.Firm].
func (Merton) ImplyAssets(logAssets, logDelta, logEquity []float64, maturity float64, p []float64) {
	scratch := inversionScratches.Get().(*inversionScratch)
	defer inversionScratches.Put(scratch)
	stdDev := p[0] * math.Sqrt(maturity)
	for from := 0; from < len(logEquity); from += inversionBlock {
		to := min(from+inversionBlock, len(logEquity))
		scratch.invertCalls(logAssets[from:to], logDelta[from:to], logEquity[from:to], stdDev)
	}
}

// invertCalls solves ln(e^x N(d1) - N(d2)) = logCall for x, where d1, d2 = x/s ± s/2, by Halley's method. The left
// side is concave in x, so it converges from any start, and far out of the money as fast as in it.
func (scratch *inversionScratch) invertCalls(x, logDelta, logCall []float64, s float64) {
	const (
		maxPasses = 60
		// A last step of this size in d1 leaves an error of about its cube.
		tolerance = 1e-4
		// Below this d1 the call underflows.
		lowestD1 = -30
	)
	n := len(x)
	assets, delta, mills, call, move := scratch[0][:n], scratch[1][:n], scratch[2][:n], scratch[3][:n], scratch[4][:n]
	logDelta, logCall = logDelta[:n], logCall[:n]
	perS, floor := 1/s, (lowestD1-s/2)*s
	for pass, settled := 0, false; !settled; pass++ {
		for i := range x {
			if x[i] < floor {
				x[i] = floor
			}
			move[i], logDelta[i] = x[i]*perS+s/2, x[i]*perS-s/2
		}
		vec.Exp(assets, x)
		vec.Normal(delta, mills, move)
		vec.NormalCDF(call, logDelta)
		for i := range x {
			call[i] = assets[i]*delta[i] - call[i]
		}
		vec.Log(logDelta, call)
		settled = true
		for i := range x {
			mills[i] /= delta[i]
			elasticity, miss := assets[i]*delta[i]/call[i], logCall[i]-logDelta[i]
			slope := elasticity + miss*(1+mills[i]*perS-elasticity)/2
			if slope < elasticity/2 {
				slope = elasticity / 2
			}
			step := miss / slope
			x[i] += step
			move[i] = step * perS
			if math.Abs(move[i]) > tolerance {
				if pass < maxPasses {
					settled = false
				} else {
					x[i] = math.NaN()
				}
			}
		}
	}
	// Carry ln N(d1) over the last step by its Taylor series.
	vec.Log(logDelta, delta)
	for i, h := range move {
		d1 := x[i]*perS + s/2 - h
		logDelta[i] += mills[i] * h * (1 - (mills[i]+d1)*h/2)
	}
}
