package barrier

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/internal/num/legendre"
	"github.com/recal/recal/internal/num/vec"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// CreditBarrier is a credit quality that diffuses with a local volatility, and defaults at 0. It is a squared Bessel
// process under a change of measure, and runs on a gamma clock so that it can jump. Its parameters are bessel_order,
// decay, start, lifetime_pd and nu.
type CreditBarrier struct {
	// NoClock leaves out the clock, and nu.
	NoClock bool
}

var (
	_ models.DefaultCurve = CreditBarrier{}
	_ models.Migrating    = CreditBarrier{}
	_ models.Varied       = CreditBarrier{}
)

// Spec implements [models.Model].
func (m CreditBarrier) Spec() models.Spec {
	return m.specWith(
		models.Parameter{Name: "start", Meaning: "the squared Bessel process today", Lower: 0.01, Upper: 500, Min: 1e-6, Max: 1e6, Typical: 6, Log: true},
		models.Parameter{Name: "lifetime_pd", Meaning: "probability of ever defaulting", Lower: 1e-3, Upper: 1, Max: 1, Typical: 0.6, Log: true},
	)
}

// specWith puts a form's own parameters between the diffusion's and the clock's.
func (m CreditBarrier) specWith(own ...models.Parameter) models.Spec {
	spec := models.Spec{
		Name:    "credit_barrier",
		Summary: "A credit quality with local volatility and jumps, which gives rating migrations as well as defaults",
		Dynamics: "dx = (2 bessel_order + 2) dt + 2 sqrt(x) dW from start, weighted by exp(-decay t) x^(-bessel_order/2) (I(z) + q_ratio K(z)), " +
			"z = sqrt(2 decay x); default at 0, ever with probability lifetime_pd = q_ratio K/(I + q_ratio K)",
		Source: "Albanese and Chen (2006), Implied migration rates from credit barrier models",
		Caveats: []string{
			"A default curve says nothing of the edges between ratings, which need a transition matrix.",
			"bessel_order, decay and lifetime_pd trade off against each other, and bessel_order often ends at 0.",
		},
		Variants: []models.Variant{{Name: "clock", Meaning: "the time on which the quality runs", Choices: []string{"gamma", "calendar"}}},
		Parameters: slices.Concat([]models.Parameter{
			{Name: "bessel_order", Meaning: "order of the Bessel functions I and K", Upper: 5, Max: 10, Typical: 0.5},
			{Name: "decay", Meaning: "yearly rate at which late defaults die away", Lower: 1e-4, Upper: 2, Min: 1e-8, Max: 10, Typical: 0.02, Log: true},
		}, own),
	}
	if !m.NoClock {
		spec.Dynamics += "; t runs on a gamma clock of variance rate nu"
		spec.Parameters = append(spec.Parameters,
			models.Parameter{Name: "nu", Meaning: "variance rate of the gamma clock", Lower: 1e-3, Upper: 10, Min: 1e-4, Max: 100, Typical: 1, Log: true})
	}
	return spec
}

// With implements [models.Varied].
func (CreditBarrier) With(_, choice string) models.Varied {
	return CreditBarrier{NoClock: choice == "calendar"}
}

// Migration implements [models.Migrating].
func (m CreditBarrier) Migration() models.Migration { return creditMigration{m} }

// DefaultRule implements [models.DefaultCurve].
func (CreditBarrier) DefaultRule() schemas.DefaultRule { return schemas.FirstPassage }

// Survival implements [models.DefaultCurve].
func (m CreditBarrier) Survival(dst, years, p []float64, _ *market.Curve) {
	m.process(p).defaultTimes(dst, years, p[2])
	for i := range years {
		dst[i] = 1 - p[3]*dst[i]
	}
}

// creditProcess is what the forms of the model share.
type creditProcess struct{ order, decay, nu float64 }

func (m CreditBarrier) process(p []float64) creditProcess {
	if m.NoClock {
		return creditProcess{p[0], p[1], 0}
	}
	return creditProcess{p[0], p[1], p[len(p)-1]}
}

// defaultTimes writes the probability of default by each time, given that the firm ever defaults. On the calendar the
// time s of default is generalised inverse Gaussian, with a density in proportion to
//
//	s^(-1 - order) exp(-decay s - start/(2s)).
func (c creditProcess) defaultTimes(dst, years []float64, start float64) {
	const tolerance, earliest = 1e-12, 1.0 / 120 // Before earliest × start, the density is negligible.
	z := math.Sqrt(2 * c.decay * start)
	if !(z > 0 && c.order >= 0) {
		floats.AddConst(math.NaN(), dst[:len(years)])
		return
	}
	past, _ := slices.BinarySearch(years, math.SmallestNonzeroFloat64)
	if clear(dst[:past]); past == len(years) {
		return
	}
	law, _ := creditLaws.Get().(*creditLaw)
	defer creditLaws.Put(law)
	law.clock.set(years[past:], c.nu, min(earliest*start, start/(4*z)), z+c.order, tolerance)
	law.integrate(c.order, z, math.Log(start/z))
	highest := 0.0
	for i := range years[past:] {
		highest = max(highest, min(law.clock.mean(i, law.cdf), 1)) // Rounding must not make it fall.
		dst[past+i] = highest
	}
}

// creditLaw is the distribution function of a default time at the nodes of a clock, and the room to work it out.
type creditLaw struct {
	clock creditClock
	cdf   []float64

	nodes, weights, masses []float64
	ends                   []int
}

var (
	creditLaws               = sync.Pool{New: func() any { return new(creditLaw) }}
	creditNarrow, creditWide = legendre.New(3), legendre.New(5)
)

// integrate sets the distribution function. In u = ln s - centre the density is in proportion to
// exp(-order u - z (cosh u - 1)).
func (l *creditLaw) integrate(order, z, centre float64) {
	l.nodes, l.weights, l.ends, l.cdf = l.nodes[:0], l.weights[:0], l.ends[:0], l.cdf[:0]
	reach, widest := math.Acosh(1+35/z), 1.2/math.Sqrt(z+order+4)
	at := -math.Asinh(order/z) - reach
	cover := func(end float64) {
		for ; at < end; at = min(at+widest, end) {
			panel := &creditWide
			if end-at < widest/6 {
				panel = &creditNarrow
			}
			l.nodes, l.weights = panel.Extend(l.nodes, l.weights, at, min(widest, end-at))
		}
	}
	for _, logTime := range l.clock.logTimes {
		cover(min(logTime-centre, reach))
		l.ends = append(l.ends, len(l.nodes))
	}
	cover(reach)

	l.masses = append(append(l.masses[:0], 0), l.nodes...)
	density := l.masses[1:]
	vec.Exp(density, density)
	for j, u := range l.nodes {
		density[j] = -order*u - z*((density[j]+1/density[j])/2-1)
	}
	vec.Exp(density, density)
	floats.Mul(density, l.weights)
	floats.CumSum(l.masses, l.masses)
	for _, end := range l.ends {
		l.cdf = append(l.cdf, l.masses[end]/l.masses[len(l.nodes)])
	}
}
