package barrier

import (
	"math"
	"slices"
	"sync"

	"github.com/recal/recal/internal/num/formula"
	"github.com/recal/recal/internal/num/vec"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// RegimeBarrier is the firm whose lognormal assets change their volatility and drift at one shock to the whole market,
// which may also default it at once. Its parameters are asset_vol, leverage, drift_per_vol, vol_ratio, switch_rate_12,
// sudden_default and drift_change.
type RegimeBarrier struct{}

var (
	_ models.SharedShock = RegimeBarrier{}
	_ models.Dependent   = RegimeBarrier{}
)

// Spec implements [models.Model].
func (RegimeBarrier) Spec() models.Spec {
	return models.Spec{
		Name:    "regime_barrier",
		Summary: "Lognormal assets that one market-wide shock makes more volatile, or defaults at once; default at a barrier",
		Dynamics: "dV/V = asset_vol (drift_per_vol dt + dW) until an exponential time; then the firm defaults with probability sudden_default, " +
			"or goes on with drift_change more drift and vol_ratio times the volatility; the barrier is leverage V(0)",
		Source: sourceKlaas + ", section 4.1",
		Caveats: []string{
			"A default curve can hardly tell leverage from asset_vol, so one is fixed, and so is drift_change.",
			"Firms share the shock only if they agree on switch_rate_12: use fix or depends_on.",
		},
		Parameters: []models.Parameter{
			{Name: "asset_vol", Meaning: "volatility of the assets before the shock", Lower: 0.002, Upper: 2, Min: 1e-4, Max: 10, Typical: 0.2, Log: true},
			models.Leverage(),
			{Name: "drift_per_vol", Meaning: "expected growth rate of the assets, over asset_vol", Lower: -1.5, Upper: 2.5, Min: -50, Max: 50, Typical: 0.25},
			{Name: "vol_ratio", Meaning: "volatility after the shock, over that before", Lower: 1, Upper: 20, Min: 0.1, Max: 100, Typical: 2, Log: true},
			{Name: "switch_rate_12", Meaning: "rate at which the shock comes, per year", Lower: 0.005, Upper: 3, Min: 0, Max: 100, Typical: 0.1, Log: true},
			{Name: "sudden_default", Meaning: "probability of default at the shock itself", Upper: 1, Max: 1, Typical: 0.1},
			{Name: "drift_change", Meaning: "what the shock adds to the growth rate", Min: -10, Max: 10},
		},
	}
}

// regimeFirm holds the drift and volatility of the log assets, before the shock and after it.
type regimeFirm struct {
	distance, rate, sudden float64
	drift, vol             [2]float64
}

func newRegimeFirm(p []float64) regimeFirm {
	f := regimeFirm{distance: -math.Log(p[1]), rate: p[4], sudden: p[5], vol: [2]float64{p[0], p[0] * p[3]}}
	f.drift = [2]float64{p[0]*p[2] - f.vol[0]*f.vol[0]/2, p[0]*p[2] + p[6] - f.vol[1]*f.vol[1]/2}
	return f
}

// DefaultRule implements [models.DefaultCurve].
func (RegimeBarrier) DefaultRule() schemas.DefaultRule { return schemas.FirstPassage }

// regimeTransforms holds programs for the Laplace transform of the default probability. Passage over a distance x has the
// transform exp(-g x), and the three terms are default before the shock, at it and after it.
var regimeTransforms = sync.Pool{New: func() any {
	return formula.Compile(7, func(z models.Expr, p []models.Expr) []models.Expr {
		distance, rate, sudden, drift0, drift1, variance0, variance1 := p[0], p[1], p[2], p[3], p[4], p[5], p[6]
		root := func(drift, variance, z models.Expr) models.Expr {
			return drift.Mul(drift).Add(variance.Times(2).Mul(z)).Sqrt()
		}
		passing := func(g models.Expr) models.Expr { return distance.Times(-1).Mul(g).Exp() }
		one, root0 := z.Constant(1), root(drift0, variance0, z.Add(rate))
		g0, g1 := drift0.Add(root0).Mul(variance0.Inv()), drift1.Add(root(drift1, variance1, z)).Mul(variance1.Inv())
		before := passing(g0)
		at := rate.Mul(sudden).Mul(one.Sub(before)).Div(z.Add(rate))
		after := rate.Times(2).Mul(one.Sub(sudden)).Mul(passing(g1).Sub(before)).Div(g0.Sub(g1).Mul(variance0.Mul(g1).Add(root0).Sub(drift0)))
		return []models.Expr{before.Add(at).Add(after).Div(z)}
	})
}}

// Survival implements [models.DefaultCurve]. It inverts the Laplace transform, with an absolute error of about 1e-8.
func (RegimeBarrier) Survival(dst, years, p []float64, _ *market.Curve) {
	f := newRegimeFirm(p)
	program, _ := regimeTransforms.Get().(*formula.Program)
	defer regimeTransforms.Put(program)
	program.Set([]float64{f.distance, f.rate, f.sudden, f.drift[0], f.drift[1], f.vol[0] * f.vol[0], f.vol[1] * f.vol[1]})
	nodes, weights := regimeEulerRule(f.terms())
	points := make([]vec.Quad, len(nodes))
	results := [][]vec.Quad{points}
	survivalFrom(dst, years, func(t float64) (pd float64) {
		vec.Mul(points, nodes, []vec.Quad{vec.Splat(complex(1/t, 0))})
		program.Run(results, points)
		for j, weight := range weights {
			pd += weight * imag(vec.At(points, j))
		}
		return pd / t
	})
}

// terms is how many the inversion takes. Assets that drift to the barrier with little noise default at nearly one time,
// and so sharp a curve needs more.
func (f *regimeFirm) terms() int {
	const fewest, most = 12, 4000
	sharpness := max(0, -f.drift[0]/(f.vol[0]*f.vol[0]), -f.drift[1]/(f.vol[1]*f.vol[1])) * f.distance
	if more := 2.5 * math.Sqrt(sharpness); more >= vec.Lanes {
		return fewest + vec.Lanes*int(min(more, most)/vec.Lanes)
	}
	return fewest
}

// regimeEulerRule returns the z and w for which f(t) = Σ w Im L(z/t) / t, where L is the Laplace transform of f. It is the
// Euler method of Abate and Whitt (1995) by the midpoint rule, which keeps off the real axis, where g0 may equal g1.
func regimeEulerRule(terms int) (nodes []vec.Quad, weights []float64) {
	const damping, averaged = 9.5, 12
	nodes, weights = make([]vec.Quad, vec.Quads(terms+averaged)), slices.Repeat([]float64{math.Exp(damping)}, terms+averaged)
	share, binomial := 1.0, math.Ldexp(1, -averaged)
	for j := range weights {
		vec.Set(nodes, j, complex(damping, math.Pi*(float64(j)+0.5)))
		if k := float64(j - terms); k >= 0 {
			share, binomial = share-binomial, binomial*(averaged-k)/(k+1)
		}
		weights[j] *= share * float64(2*(j%2)-1)
	}
	return nodes, weights
}

// Inherit implements [models.Dependent].
func (m RegimeBarrier) Inherit(model string, parameters map[string]float64) (map[string]float64, error) {
	return inheritShock(m, model, parameters)
}
