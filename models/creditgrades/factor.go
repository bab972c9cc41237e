package creditgrades

import (
	"math"
	"slices"
	"sync"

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
//	z = √(κ² + 2σ²u),  g = 2u/(z + κ),  e = (1 - exp(-zT))/z,  w = 1 - σ²ge/2
//	-v0 u e/w - κθg (T - e ln(w)/(w - 1))
func (f factor) addLogLaplace(dst, arguments, years []float64) {
	n := len(arguments)
	scratch, _ := scratches.Get().(*[]float64)
	defer scratches.Put(scratch)
	*scratch = slices.Grow((*scratch)[:0], 6*n)
	column := func(i int) []float64 { return (*scratch)[i*n : (i+1)*n][:len(arguments)] }
	zs, inverses, gs, es, ws, logs := column(0), column(1), column(2), column(3), column(4), column(5)
	half, pull := f.sigma*f.sigma/2, f.kappa*f.theta
	for i, u := range arguments {
		z := math.Sqrt(f.kappa*f.kappa + 4*half*u)
		both := 1 / (z * (z + f.kappa))
		zs[i], inverses[i], gs[i] = z, both*(z+f.kappa), 2*u*z*both
	}
	for row, t := range years {
		for i, z := range zs {
			es[i] = -z * t
		}
		vec.Exp(es, es)
		for i, decay := range es {
			es[i] = (1 - decay) * inverses[i]
			ws[i] = min(1-half*gs[i]*es[i], belowOne)
		}
		vec.Log(logs, ws)
		out := dst[row*n:][:len(arguments)]
		for i, u := range arguments {
			w, g := ws[i], pull*gs[i]
			out[i] -= g*t + es[i]*(f.v0*u*(w-1)-g*logs[i]*w)/(w*(w-1))
		}
	}
}

// belowOne is the greatest number under 1, at which ln(w)/(w - 1) has reached its limit.
const belowOne = 1 - 0x1p-53
