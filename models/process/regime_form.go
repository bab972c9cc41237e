package process

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/recal/recal/internal/num/affine"
	"github.com/recal/recal/internal/num/regime"
	"github.com/recal/recal/models"
)

const (
	radnev        = "Radnev (2012), A regime switching jump-diffusion model and its application to credit risk and option pricing"
	jumpDynamics  = "(Y - 1) dN - compensator, ln Y ~ N(jump_log_mean, jump_log_std^2), N at the rate jump_intensity"
	chainDynamics = "the regime j starts at 1, and moves from i to j at the rate switch_rate_ij"

	smallJumpsCaveat = "Many small jumps mimic diffusion, and rare ones do not show their size."
	switchCaveat     = "Equal volatilities do not show a switch rate, and a history holds at most one switch of an absorbing chain."
	driftCaveat      = "A fit to equity adds asset_drift, or mu_1 and mu_2 for two regimes, which a year hardly shows. " +
		"Its bounds scale with the volatility of the assets."

	twoWayChain = "two_way"
)

func chainVariants() []models.Variant {
	return []models.Variant{{Name: "chain", Meaning: "whether the second regime can be left", Choices: []string{"absorbing", twoWayChain}}}
}

// regimeForm says which parts of the regime-switching jump-diffusion a model has. Its parameters are, in order, the
// volatilities, the switch rates and the jumps, and then the drifts if it describes a firm.
type regimeForm struct{ switches, twoWay, jumps bool }

func (f regimeForm) parameters() []models.Parameter {
	vol := func(name, meaning string, typical float64) models.Parameter {
		return models.Parameter{Name: name, Meaning: meaning, Lower: 0.01, Upper: 3, Min: 1e-5, Max: 20, Typical: typical, Log: true}
	}
	rate := func(name, meaning string, least float64) models.Parameter {
		return models.Parameter{Name: name, Meaning: meaning, Lower: 0.01, Upper: 50, Min: least, Max: 1000, Typical: 1, Log: true}
	}
	parameters := []models.Parameter{vol("sigma", "volatility between jumps", 0.2)}
	if f.switches {
		parameters = []models.Parameter{
			vol("sigma_1", "volatility in regime 1", 0.15), vol("sigma_2", "volatility in regime 2", 0.3),
			rate("switch_rate_12", "rate of moving from regime 1 to regime 2, per year", 1e-6),
		}
	}
	if f.twoWay {
		parameters = append(parameters, rate("switch_rate_21", "rate of moving from regime 2 to regime 1, per year", 0))
	}
	if f.jumps {
		parameters = append(parameters,
			models.Parameter{
				Name: "jump_intensity", Meaning: "expected number of jumps a year",
				Lower: 0.01, Upper: 10, Min: 0, Max: 1000, Typical: 0.5, Log: true,
			},
			models.Parameter{
				Name: "jump_log_mean", Meaning: "mean of the logarithm of a jump",
				Lower: -1, Upper: 0.5, Min: -5, Max: 2, Typical: -0.1,
			},
			models.Parameter{
				Name: "jump_log_std", Meaning: "standard deviation of the logarithm of a jump",
				Lower: 0.01, Upper: 1, Min: 0, Max: 2, Typical: 0.15, Log: true,
			})
	}
	return parameters
}

// fields lists where each parameter belongs in a process.
func (f regimeForm) fields(p *regime.Process) []*float64 {
	fields := append(make([]*float64, 0, 9), &p.Vol[0])
	if f.switches {
		fields = append(fields, &p.Vol[1], &p.Switch[0])
	}
	if f.twoWay {
		fields = append(fields, &p.Switch[1])
	}
	if f.jumps {
		fields = append(fields, &p.Intensity, &p.JumpMean, &p.JumpStd)
	}
	if fields = append(fields, &p.Drift[0]); f.switches {
		fields = append(fields, &p.Drift[1])
	}
	return fields
}

// process has no drift unless the values include one.
func (f regimeForm) process(values []float64) (p regime.Process) {
	fields := f.fields(&p)
	for i, value := range values {
		*fields[i] = value
	}
	if !f.switches {
		p.Vol[1], p.Drift[1] = p.Vol[0], p.Drift[0]
	}
	return p
}

func (f regimeForm) cumulant(z, years models.Expr, p []models.Expr) models.Expr {
	return f.transform(z, z.Constant(0), years, p)
}

// transform is the cumulant with a path that ends in the second regime counted 1 + extra times.
func (f regimeForm) transform(z, extra, years models.Expr, p []models.Expr) models.Expr {
	convexity := z.Mul(z.Plus(-1)).Times(0.5)
	cumulant := convexity.Mul(p[0].Mul(p[0]).Mul(years))
	if f.switches {
		cumulant = cumulant.Add(f.switching(convexity, extra, years, p))
	}
	if f.jumps {
		intensity, mean, std := p[len(p)-3], p[len(p)-2], p[len(p)-1]
		halfVariance := std.Mul(std).Times(0.5)
		jump := z.Mul(mean.Add(halfVariance.Mul(z))).Expm1().Sub(z.Mul(mean.Add(halfVariance).Expm1()))
		cumulant = cumulant.Add(jump.Mul(intensity.Mul(years)))
	}
	return cumulant
}

// switching returns what the chain adds to the cumulant of the first regime: the logarithm of the first row's sum in
// exp(T [-a, a; b, g - b]), where g is the second regime's exponent less the first's. With h = (a + b - g)/2 and
// D = sqrt(h² + a g), that is
//
//	(D - h) T + ln(1 + (exp(-2 D T) - 1) (D - h - a extra)/(2 D)).
//
// It is even in D, so the root's branch does not matter, and the principal one never overflows.
func (f regimeForm) switching(convexity, extra, years models.Expr, p []models.Expr) models.Expr {
	// This keeps D from 0, and is lost to rounding everywhere else.
	const tiny = 1e-20
	a, gap := p[2], convexity.Mul(p[1].Mul(p[1]).Sub(p[0].Mul(p[0])))
	rates := a
	if f.twoWay {
		rates = a.Add(p[3])
	}
	h := rates.Sub(gap).Times(0.5)
	root := h.Mul(h).Add(a.Mul(gap)).Plus(tiny).Sqrt()
	excess := root.Sub(h)
	return excess.Mul(years).Add(root.Mul(years.Times(-2)).Expm1().Mul(excess.Sub(a.Mul(extra))).Div(root.Times(2)).Log1p())
}

// switched exchanges the regimes. A second regime that is never left is a process whose regimes are alike.
func (f regimeForm) switched(p []float64) []float64 {
	q := slices.Clone(p)
	if q[0] = p[1]; f.twoWay {
		q[1], q[2], q[3] = p[0], p[3], p[2]
	}
	return q
}

// step keeps the regime, counted from 0, in the path's first factor.
func (f regimeForm) step(path *models.Path, years float64, values []float64, random *rand.Rand) {
	p, j := f.process(values), int(path.Factors[0])
	var variance float64
	for left := years; left > 0; {
		stay := min(left, random.ExpFloat64()/p.Switch[j])
		variance += p.Vol[j] * p.Vol[j] * stay
		if left -= stay; left > 0 {
			j = 1 - j
		}
	}
	n := float64(affine.Arrivals(p.Intensity*years, random))
	path.LogPrice += n*p.JumpMean - p.Compensator()*years - variance/2 + math.Sqrt(variance+n*p.JumpStd*p.JumpStd)*random.NormFloat64()
	path.Factors[0] = float64(j)
}

// equalRegimes nests a model whose first parameter is its one volatility.
func equalRegimes(p []float64) map[string]float64 {
	return map[string]float64{"sigma_1": p[0], "sigma_2": p[0]}
}

func neverReturning([]float64) map[string]float64 { return map[string]float64{"switch_rate_21": 0} }
