package process

import (
	"math/rand/v2"

	"github.com/recal/recal/models"
)

// arrival is the stochastic clock of [GBMSA] and [VGSA], with its optional parts. Its parameters follow those of the
// process that it drives: the clock's square-root block, any loading and factor block, and any price jumps.
type arrival struct{ factor, jumps bool }

func clockParameters() []models.Parameter {
	return []models.Parameter{
		heldAt(models.Parameter{Name: "clock_initial", Meaning: "rate of the clock today", Max: 1000}, 1),
		{
			Name: "clock_kappa", Meaning: "rate at which the clock's rate reverts, per year",
			Lower: 0.01, Upper: 100, Min: 1e-6, Max: 1e4, Typical: 2, Log: true,
		},
		{
			Name: "clock_theta", Meaning: "long-run rate of the clock",
			Lower: 0.01, Upper: 50, Min: 1e-8, Max: 1000, Typical: 1, Log: true,
		},
		{Name: "clock_sigma", Meaning: "volatility of the clock's rate", Upper: 30, Max: 200, Typical: 1.5},
	}
}

// describe adds the clock to the spec of the process that it drives.
func (a arrival) describe(spec models.Spec) models.Spec {
	spec.Dynamics += "; dτ = y dt; dy = clock_kappa (clock_theta - y) dt + clock_sigma sqrt(y) dB; y(0) = clock_initial; " +
		"omega(t) keeps the expected value of F constant"
	spec.Variants = []models.Variant{
		optionalPart("factor", "dτ gains loading × the rate of a clock that is common to many names"),
		optionalPart("jumps", "the lognormal jumps of bates, in calendar time"),
	}
	spec.Caveats = []string{
		"The scale of the clock is redundant with the other parameters, so clock_initial is fixed at 1.",
		"A single expiry does not pin down the clock.",
	}
	spec.Parameters = append(spec.Parameters, clockParameters()...)
	if a.factor {
		spec.Parameters = append(spec.Parameters, loadingParameter("multiple of the factor in the rate of the clock"))
		for i, p := range ofFactor(clockParameters()) {
			spec.Parameters = append(spec.Parameters, heldAt(p, [...]float64{1, 0.5, 1, 1}[i]))
		}
		spec.Caveats = append(spec.Caveats, "One name cannot tell the factor from its own clock. depends_on names a fit of gbmsa or "+
			"vgsa to an index, whose clock is then the factor; without it the factor is fixed as listed.")
	}
	if a.jumps {
		spec.Parameters = append(spec.Parameters, priceJumpParameters()...)
		spec.Caveats = append(spec.Caveats, caveatRareJumps)
	}
	return spec
}

func (a arrival) with(variant, choice string) arrival {
	if variant == "factor" {
		a.factor = choice == "on"
	} else {
		a.jumps = choice == "on"
	}
	return a
}

// cumulant is that of a Lévy process on the clock, given the process's own cumulant per unit of time.
func (a arrival) cumulant(z, years models.Expr, p []models.Expr, exponent func(z models.Expr) models.Expr) models.Expr {
	sum := compensated(z, func(z models.Expr) models.Expr {
		c := exponent(z)
		raw := integratedCumulant(c, years, p)
		if a.factor {
			return raw.Add(integratedCumulant(p[squareRootSize].Mul(c), years, p[squareRootSize+1:]))
		}
		return raw
	})
	if a.jumps {
		return sum.Add(priceJumpCumulant(z, years, p[len(p)-priceJumpSize:]))
	}
	return sum
}

func (a arrival) inherit(model string, parameters map[string]float64) (map[string]float64, error) {
	if !a.factor {
		return nil, errNoFactor
	}
	return inheritFactor(model, parameters, clockParameters(), "gbmsa", "vgsa")
}

// nested returns the forms with one optional part fewer, or if there is none, the given nests.
func (a arrival) nested(form func(arrival) models.Model, plain ...models.Nest) (nests []models.Nest) {
	if a.factor {
		nests = append(nests, nestAt(form(arrival{jumps: a.jumps}), map[string]float64{"loading": 0}))
	}
	if a.jumps {
		nests = append(nests, nestAt(form(arrival{factor: a.factor}), map[string]float64{"jump_intensity": 0}))
	}
	if nests == nil {
		return plain
	}
	return nests
}

// start gives each clock two factors: its rate, and the state of its part of omega.
func (a arrival) start(p []float64) models.Path {
	path := models.Path{Factors: [4]float64{p[0]}}
	if a.factor {
		path.Factors[2] = p[squareRootSize+1]
	}
	return path
}

// step applies omega and any jumps, and returns how far the clock has run. The expected exponential of the process
// that it drives grows at the rate growth per unit of the clock.
func (a arrival) step(path *models.Path, years, growth float64, p []float64, random *rand.Rand) (elapsed float64) {
	run := func(state, block []float64, loading float64) {
		integral, _ := squareRootOf(block).Step(&state[0], years, random)
		elapsed += loading * integral
		path.LogPrice -= expectedGrowth(&state[1], loading*growth, years, block)
	}
	run(path.Factors[:2], p, 1)
	if a.factor {
		run(path.Factors[2:], p[squareRootSize+1:], p[squareRootSize])
	}
	if a.jumps {
		path.LogPrice += priceJumpMove(years, p[len(p)-priceJumpSize:], random)
	}
	return elapsed
}

// expectedGrowth returns the rise over a step of ln E[exp(c ∫y dt)], by the midpoint rule on b' = c - kappa b + sigma² b²/2.
func expectedGrowth(b *float64, c, years float64, block []float64) (rise float64) {
	const longestStep = 0.1
	initial, kappa, theta, sigma := block[0], block[1], block[2], block[3]
	slope := func(b float64) float64 { return c - kappa*b + sigma*sigma*b*b/2 }
	steps := 1 + int(years*(kappa+sigma*sigma*max(*b, -*b))/longestStep)
	h := years / float64(steps)
	for range steps {
		middle := *b + h/2*slope(*b)
		*b += h * slope(middle)
		rise += h * (initial*slope(middle) + kappa*theta*middle)
	}
	return rise
}
