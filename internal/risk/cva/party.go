package cva

import (
	"fmt"
	"math"
	"strings"

	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/internal/risk/exposure"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// curveCells is the number of them in a table of default probabilities. They are even in the root of time.
const curveCells = 256

// defaultTable holds a firm's probabilities out to so many years, since a model may be slow to give one.
type defaultTable struct {
	years float64
	pds   [curveCells + 1]float64
}

func (d *defaultTable) node(i int) float64 { return d.years * float64(i*i) / (curveCells * curveCells) }

func (d *defaultTable) at(years float64) float64 {
	i := min(int(curveCells*math.Sqrt(years/d.years)), curveCells-1)
	return d.pds[i] + (d.pds[i+1]-d.pds[i])*(years-d.node(i))/(d.node(i+1)-d.node(i))
}

// party is a firm that can default.
type party struct {
	exposure.Party
	fit *risk.Fit
	// assets is nil unless the firm's fit has a factor to share.
	assets *exposure.Assets
}

func (a *analysis) newParty(entity string, years float64) (*party, error) {
	fit := a.fits[need{entity, asParty}]
	raw, rising := &defaultTable{years: years}, &defaultTable{years: years}
	for i := 1; i <= curveCells; i++ {
		survival, err := fit.Priced.Survival(schemas.SurvivalTerms{HorizonYears: raw.node(i), Measure: schemas.RiskNeutral})
		if err != nil {
			return nil, fmt.Errorf("%s: %w", entity, err)
		} else if survival.Extrapolated {
			a.book.Note("the trades outlast the default curve of %s, which is extrapolated", entity)
		}
		raw.pds[i], rising.pds[i] = survival.PD, max(survival.PD, rising.pds[i-1])
		if rising.pds[i] > raw.pds[i]+1e-9 {
			a.book.Note("where a probability of default at maturity falls with time, its running maximum is used")
		}
	}
	recovery, discount, _ := fit.Priced.CreditTerms() // It gives default probabilities.
	if _, published := fit.Parameter("recovery"); !published {
		a.book.Note("the fit of %s publishes no recovery, and %g is assumed", entity, recovery)
	}
	p := &party{Party: exposure.Party{PD: rising.at, Recovery: recovery}, fit: fit}
	process := processOf(fit)
	_, process.Shares = process.Model.(exposure.Factored)
	if leverage, ok := fit.Parameter(models.Leverage().Name); ok && process.Shares {
		barrier := func(t float64) float64 { return math.Log(leverage.Value * discount.At(t)) }
		p.assets = &exposure.Assets{Process: process, Barrier: barrier, Below: raw.at}
	}
	return p, nil
}

// processOf returns a fit's process, whose model is nil if the fit has none that can be simulated.
func processOf(fit *risk.Fit) (p exposure.Process) {
	if model, values, err := fit.Priced.Fitted(); err == nil {
		p.Model, _ = model.(models.Simulator)
		p.Values = values
	}
	return p
}

// sameFactor refuses two fits of one model whose factors differ.
func sameFactor(first, second *risk.Fit) error {
	const rounding = 1e-9
	model, _, _ := first.Priced.Fitted()
	for _, p := range model.Spec().Parameters {
		x, _ := first.Parameter(p.Name)
		y, _ := second.Parameter(p.Name)
		if strings.HasPrefix(p.Name, "factor_") && math.Abs(x.Value-y.Value) > rounding*math.Abs(x.Value) {
			return fmt.Errorf("%s and %s do not share a factor: %s is %g for the one and %g for the other; "+
				"fit both with the same fix.%[3]s or depends_on, or set wrong_way to off", first.Name, second.Name, p.Name, x.Value, y.Value)
		}
	}
	return nil
}

// share returns the party, with its assets if they have the factor of an underlying's fit.
func (a *analysis) share(p *party, underlying *risk.Fit) (exposure.Party, error) {
	shared := p.Party
	if a.WrongWay == Off || underlying == nil {
		return shared, nil
	}
	if p.assets == nil || p.fit.Model != underlying.Model {
		a.book.Note("%s is taken to be independent of %s, since its fit is not of %s to its assets", p.fit.Name, underlying.Name, underlying.Model)
		return shared, nil
	}
	for _, fit := range []*risk.Fit{p.fit, underlying} {
		if loading, _ := fit.Parameter("loading"); loading.State == schemas.StateUnidentified || loading.State == schemas.StateAtBound {
			a.book.Doubt("wrong-way risk rests on the loading of %s, which its fit does not determine; set fix.loading", fit.Name)
		}
	}
	shared.Assets = p.assets
	return shared, sameFactor(underlying, p.fit)
}
