package laws

import (
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"os"
	"testing"

	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/intensity"
)

// A law returns its check of a model, or nil if the model lacks the capability that it is about.
type law struct {
	name string
	of   func(models.Model) func(*testing.T, *dice)
}

func lawOf[Capability any](name string, check func(*testing.T, *dice, Capability)) law {
	return law{name, func(model models.Model) func(*testing.T, *dice) {
		capable, ok := model.(Capability)
		if !ok {
			return nil
		}
		return func(t *testing.T, d *dice) { check(t, d, capable) }
	}}
}

var laws = []law{
	lawOf("the forward is the expected price", checkMartingale),
	lawOf("the cumulant is in proportion to the time", checkIndependentIncrements),
	lawOf("calls and puts agree with the probabilities and with each other", checkParity),
	lawOf("prices admit no arbitrage", checkNoArbitrage),
	lawOf("a search sees the published prices", checkFastRule),
	lawOf("the series gives the Fourier price", checkSeries),
	lawOf("gradients match differences", checkGradients),
	lawOf("special cases agree", checkNested),
	lawOf("prices match simulation", checkSimulatedPrices),
	lawOf("a fit to its own prices reprices them", checkRefit),
	lawOf("equity is a call on the assets", checkEquity),
	lawOf("the density is that of the default probability", checkDensity),
	lawOf("survival is a probability that never rises", checkSurvival),
	lawOf("calls on a share that can default admit no arbitrage", checkKnockOutCalls),
	lawOf("the barrier gives back its curve", checkImpliedBarrier),
	lawOf("survival matches simulation", checkShiftless),
	lawOf("bonds match simulation", checkSimulatedBonds),
	lawOf("the transition density matches simulation", checkTransition),
}

func TestEveryModelObeysTheLawsOfItsCapabilities(t *testing.T) {
	for _, entry := range fit.Models {
		for _, f := range formsOf(entry.Model) {
			t.Run(f.name, func(t *testing.T) {
				t.Parallel()
				applied := 0
				for _, l := range laws {
					if check := l.of(f.model); check != nil {
						applied++
						t.Run(l.name, func(t *testing.T) { check(t, newDice(t.Name())) })
					}
				}
				if applied == 0 {
					t.Error("no law applies to this model: add one for its capability")
				}
			})
		}
	}
}

type form struct {
	name  string
	model models.Model
}

// formsOf returns a model under every combination of its variants, and as a firm where that is a form of its own.
func formsOf(model models.Model) []form {
	if _, ok := model.(intensity.Hazard); ok { // It has no parameters until it is given tenors.
		model = intensity.Piecewise{{Tenor: "1Y", Years: 1}, {Tenor: "5Y", Years: 5}}
	}
	forms := []form{{model.Spec().Name, model}}
	for _, variant := range model.Spec().Variants {
		for _, f := range forms {
			for _, choice := range variant.Choices[1:] {
				forms = append(forms, form{fmt.Sprintf("%s,%s=%s", f.name, variant.Name, choice), f.model.(models.Varied).With(variant.Name, choice)})
			}
		}
	}
	for _, f := range forms {
		if process, ok := f.model.(models.FirmProcess); ok {
			forms = append(forms, form{f.name + ",firm", process.Firm()})
		}
	}
	return forms
}

// dice draw parameters, from a seed that is the test's name.
type dice struct{ *rand.Rand }

func newDice(name string) *dice {
	hash := fnv.New64a()
	hash.Write([]byte(name))
	return &dice{rand.New(rand.NewPCG(hash.Sum64(), 1))}
}

// trials is how many draws a law makes. RECAL_LONG asks for ten times as many.
func trials(usual int) int {
	if os.Getenv("RECAL_LONG") != "" {
		return 10 * usual
	}
	return usual
}

func (d *dice) between(low, high float64) float64 { return low + (high-low)*d.Float64() }

func (d *dice) logBetween(low, high float64) float64 {
	return math.Exp(d.between(math.Log(low), math.Log(high)))
}

// anywhere draws from all of the default bounds.
func (d *dice) anywhere(model models.Model) []float64 { return d.draw(model, 1) }

// ordinary draws from near the typical values, where simulation and differences are accurate enough to be a check.
func (d *dice) ordinary(model models.Model) []float64 { return d.draw(model, 0.15) }

// draw moves each parameter from its typical value a share of the way to a random point in its bounds. One that is
// fixed by default is moved too, since a setting or another fit may move it.
func (d *dice) draw(model models.Model, share float64) (values []float64) {
	for _, p := range model.Spec().Parameters {
		var value float64
		switch {
		case p.Lower == p.Upper && p.Typical == 0:
			value = d.between(0, 0.2)
		case p.Lower == p.Upper:
			value = p.Typical * d.between(0.6, 1.4)
		case p.Log:
			value = p.Typical * math.Pow(d.logBetween(p.Lower, p.Upper)/p.Typical, share)
		default:
			value = p.Typical + share*(d.between(p.Lower, p.Upper)-p.Typical)
		}
		values = append(values, min(max(value, p.Min), p.Max))
	}
	return values
}

func near(t *testing.T, what string, got, want, tolerance float64, p []float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.12g, want %.12g within %.2g, at %v", what, got, want, tolerance, p)
	}
}
