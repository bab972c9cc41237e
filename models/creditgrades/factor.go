package creditgrades

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/internal/num/vec"
	"github.com/recal/recal/models"
)

// A factor is the variance dv = kappa (theta - v) dt + sigma sqrt(v) dZ, which starts from v0.
type factor struct{ v0, kappa, theta, sigma float64 }

func factorOf(p []float64) factor { return factor{p[0], p[1], p[2], p[3]} }

// factorParameters are in the order of a factor's fields. Their names end in a suffix, and their meanings name what.
func factorParameters(suffix, what string, typical float64) []models.Parameter {
	return []models.Parameter{
		{Name: "v0" + suffix, Meaning: what + " today", Lower: 1e-4, Upper: 4, Max: 100, Typical: typical, Log: true},
		{Name: "kappa" + suffix, Meaning: "rate at which " + what + " reverts, per year", Lower: 0.05, Upper: 20, Min: 1e-3, Max: 1e4, Typical: 1, Log: true},
		{Name: "theta" + suffix, Meaning: "level to which " + what + " reverts", Lower: 1e-4, Upper: 4, Max: 100, Typical: typical, Log: true},
		{Name: "sigma" + suffix, Meaning: "volatility of " + what, Lower: 0.01, Upper: 5, Max: 100, Typical: 0.4, Log: true},
	}
}

// times returns the factor that is a multiple of this one.
func (f factor) times(c float64) factor {
	return factor{c * f.v0, f.kappa, c * f.theta, math.Sqrt(c) * f.sigma}
}

// meanIntegral returns E[∫v dt].
func (f factor) meanIntegral(years float64) float64 {
	return f.theta*years - (f.v0-f.theta)*math.Expm1(-f.kappa*years)/f.kappa
}

var scratches = sync.Pool{New: func() any { return new([]float64) }}

// addLogLaplace adds ln E[exp(-u ∫v dt)] to dst, in a form that neither overflows nor divides by sigma:
//
//	z = √(κ² + 2σ²u),  g = u/(z (z + κ)),  e = 1 - exp(-zT),  w = 1 - σ²ge
//	-v0 u e/(z w) - 2κθg (zT - e ln(w)/(w - 1))
func (f factor) addLogLaplace(dst, arguments, years []float64) {
	if f.v0 == 0 && f.theta == 0 {
		return
	}
	n := len(arguments)
	pooled, _ := scratches.Get().(*[]float64)
	defer scratches.Put(pooled)
	*pooled = slices.Grow((*pooled)[:0], 7*n)
	column := func(i int) []float64 { return (*pooled)[i*n : (i+1)*n] }
	zs, halves, starts, pulls, decays, ws, logs := column(0), column(1), column(2), column(3), column(4), column(5), column(6)
	variance := f.sigma * f.sigma
	for i, u := range arguments {
		z := math.Sqrt(f.kappa*f.kappa + 2*variance*u)
		both := u / (z * (z + f.kappa))
		zs[i], halves[i], starts[i], pulls[i] = z, variance*both, f.v0*both*(z+f.kappa), 2*f.kappa*f.theta*both
	}
	for row, t := range years {
		vec.Exp(decays, floats.ScaleTo(decays, -t, zs))
		revert(decays, ws, halves)
		vec.Log(logs, ws)
		subtractExponents(dst[row*n:][:n], t, zs, starts, pulls, decays, ws, logs)
	}
}

// revert turns each exp(-zT) into e, and writes w.
func revert(decays, ws, halves []float64) {
	ws, halves = ws[:len(decays)], halves[:len(decays)]
	for i, decay := range decays {
		decays[i], ws[i] = 1-decay, belowOne-halves[i]*(1-decay)
	}
}

func subtractExponents(dst []float64, years float64, zs, starts, pulls, es, ws, logs []float64) {
	n := len(dst)
	zs, starts, pulls, es, ws, logs = zs[:n], starts[:n], pulls[:n], es[:n], ws[:n], logs[:n]
	for i, w := range ws {
		dst[i] -= pulls[i]*zs[i]*years + es[i]*(starts[i]*(w-1)-pulls[i]*logs[i]*w)/(w*(w-1))
	}
}

// belowOne is the greatest number under 1, at which ln(w)/(w - 1) has reached its limit.
const belowOne = 1 - 0x1p-53
