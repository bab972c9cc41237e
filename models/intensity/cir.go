package intensity

import (
	"math"
	"math/rand/v2"
	"sync"

	"github.com/recal/recal/internal/num/affine"
	"github.com/recal/recal/internal/num/formula"
	"github.com/recal/recal/internal/num/special"
	"github.com/recal/recal/internal/num/vec"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// CIR is the square-root diffusion: a short rate when it is fitted to rates, and a default intensity when it is fitted
// to CDS. Its parameters are r0, kappa, theta and sigma.
type CIR struct {
	// Jumps adds upward jumps, and the parameters jump_intensity and jump_mean.
	Jumps bool
}

var (
	_ models.ShortRate    = CIR{}
	_ models.DefaultCurve = CIR{}
	_ models.Varied       = CIR{}
	_ models.Simulator    = CIR{}
)

// Spec implements [models.Model].
func (m CIR) Spec() models.Spec {
	spec := models.Spec{
		Name:     "cir",
		Summary:  "A short rate or default intensity that reverts to a mean and is never negative",
		Dynamics: "dr = kappa (theta - r) dt + sigma sqrt(r) dW; r(0) = r0",
		Source:   "Cox, Ingersoll and Ross (1985), A theory of the term structure of interest rates",
		Caveats:  []string{caveatCurve, caveatHistory, "A CDS curve determines about three numbers: r0, kappa and kappa × theta."},
		Variants: []models.Variant{{Name: "jumps", Meaning: "upward jumps of exponential size", Choices: []string{"off", "on"}}},
		Parameters: []models.Parameter{
			{Name: "r0", Meaning: "the rate today", Upper: 5, Max: 100, Typical: 0.02},
			reversionParameter(),
			{Name: "theta", Meaning: "level to which the rate reverts", Lower: 1e-5, Upper: 2, Max: 100, Typical: 0.04, Log: true},
			{Name: "sigma", Meaning: "volatility of the rate, over its square root", Lower: 0.005, Upper: 1, Max: 10, Typical: 0.08, Log: true},
		},
	}
	if m.Jumps {
		spec.Dynamics += "; r rises by an exponential amount of mean jump_mean, jump_intensity times a year"
		spec.Parameters = append(spec.Parameters,
			models.Parameter{Name: "jump_intensity", Meaning: "jumps per year", Upper: 50, Max: 1000, Typical: 0.3},
			models.Parameter{Name: "jump_mean", Meaning: "mean of a jump", Lower: 1e-4, Upper: 0.5, Max: 1, Typical: 0.01, Log: true},
		)
	}
	return spec
}

// With implements [models.Varied].
func (CIR) With(_, choice string) models.Varied { return CIR{Jumps: choice == "on"} }

// jumps returns their intensity and mean size.
func (m CIR) jumps(p []float64) (intensity, mean float64) {
	if m.Jumps {
		return p[4], p[5]
	}
	return 0, 0
}

// cirBonds holds programs for ln E[exp(-∫r dt)] as a function of time.
var cirBonds = sync.Pool{New: func() any {
	return formula.Compile(6, func(years models.Expr, p []models.Expr) []models.Expr {
		rate := affine.Riccati{C: years.Constant(-1), B: p[1], Sigma: p[3]}.Solve(years)
		jumps := rate.Jumps(years.Constant(1), p[5]).Sub(years)
		return []models.Expr{rate.Exponent(p[0], p[1], p[2]).Add(p[4].Mul(jumps))}
	})
}}

// LogBonds implements [models.ShortRate].
func (m CIR) LogBonds(dst, years, p []float64) {
	program, _ := cirBonds.Get().(*formula.Program)
	defer cirBonds.Put(program)
	intensity, mean := m.jumps(p)
	program.Set([]float64{p[0], p[1], p[2], p[3], intensity, mean})
	points := make([]vec.Quad, vec.Quads(len(years)))
	for i, t := range years {
		vec.Set(points, i, complex(t, 0))
	}
	program.Run([][]vec.Quad{points}, points)
	for i := range years {
		dst[i] = real(vec.At(points, i))
	}
}

// Elasticity implements [models.ShortRate].
func (CIR) Elasticity() float64 { return 0.5 }

// LogTransition implements [models.ShortRate]. Without jumps it is the exact noncentral chi-squared law. With them it
// holds for short steps: there is at most one jump, and the diffusion beside it is taken to be normal.
func (m CIR) LogTransition(from, to, years float64, p []float64) float64 {
	kappa, theta, sigma := p[1], p[2], p[3]
	reverted := -math.Expm1(-kappa * years)
	scale, kept, order := sigma*sigma*reverted/(2*kappa), from*(1-reverted), 2*kappa*theta/(sigma*sigma)-1
	diffusion := -(to+kept)/scale - math.Log(scale) + order/2*math.Log(to/kept) + special.LogBesselI(order, 2*math.Sqrt(to*kept)/scale)
	intensity, mean := m.jumps(p)
	if intensity == 0 || mean == 0 {
		return diffusion
	}
	excess, stdDev := to-kept-theta*reverted, math.Sqrt(scale*(2*kept+theta*reverted))
	withJump := stdDev*stdDev/(2*mean*mean) - excess/mean + special.LogNormalCDF(excess/stdDev-stdDev/mean) - math.Log(mean)
	none, one := diffusion-intensity*years, withJump+math.Log(-math.Expm1(-intensity*years))
	return max(none, one) + math.Log1p(math.Exp(-math.Abs(none-one)))
}

// DefaultRule implements [models.DefaultCurve].
func (CIR) DefaultRule() schemas.DefaultRule { return schemas.Intensity }

// Survival implements [models.DefaultCurve].
func (m CIR) Survival(dst, years, p []float64, _ *market.Curve) {
	m.LogBonds(dst, years, p)
	for i := range years {
		dst[i] = math.Exp(min(dst[i], 0))
	}
}

// Start implements [models.Simulator]. The first factor is the rate.
func (CIR) Start(p []float64) models.Path { return models.Path{Factors: [4]float64{p[0]}} }

// Step implements [models.Simulator]. Jumps fall in the middle of the step.
func (m CIR) Step(path *models.Path, years float64, p []float64, random *rand.Rand) {
	diffusion, rate := affine.SquareRoot{Kappa: p[1], Theta: p[2], Sigma: p[3]}, &path.Factors[0]
	intensity, mean := m.jumps(p)
	before, _ := diffusion.Step(rate, years/2, random)
	for range affine.Arrivals(intensity*years, random) {
		*rate += mean * random.ExpFloat64()
	}
	after, _ := diffusion.Step(rate, years/2, random)
	path.Interest += before + after
}
