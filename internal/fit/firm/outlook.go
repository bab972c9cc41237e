package firm

import (
	"fmt"
	"math"

	"github.com/recal/recal/models"
)

// The names under which a fit publishes a firm's state.
const (
	AssetValue   = "asset_value"
	DefaultPoint = "default_point"
)

// RegimeNames returns the names of the probability of a regime, counted from 0, and of the assets in it.
func RegimeNames(regime int) (probability, assets string) {
	return fmt.Sprintf("regime_%d_probability", regime+1), fmt.Sprintf("%s_%d", AssetValue, regime+1)
}

// State is a regime that a firm may be in, and the assets that its equity then implies.
type State struct{ Probability, Assets float64 }

// Outlook is a firm on one date, with all that its default probabilities depend on.
type Outlook struct {
	Model  models.Firm
	Values []float64
	Debt   float64
	// States are by regime.
	States []State
}

// Outlook returns the firm at a point, in regimes that are as likely as at the end of a history.
func (at Point) Outlook(model models.Firm, maturity float64, p []float64, occupancies []Occupancy) Outlook {
	o := Outlook{Model: model, Values: p, Debt: at.Debt}
	for j, regime := range regimesOf(model) {
		o.States = append(o.States, State{occupancies[j].Last, at.Assets(regime, maturity, p)})
	}
	return o
}

// PublishedOutlook returns the firm that a fit's parameters describe.
func PublishedOutlook(model models.Firm, p []float64, published map[string]float64) Outlook {
	o := Outlook{Model: model, Values: p, Debt: published[DefaultPoint], States: []State{{1, published[AssetValue]}}}
	if n := len(regimesOf(model)); n > 1 {
		o.States = make([]State, n)
		for j := range o.States {
			probability, assets := RegimeNames(j)
			o.States[j] = State{published[probability], published[assets]}
		}
	}
	return o
}

// expect returns the mean of a quantity over the regimes.
func (o Outlook) expect(quantity func(regime models.Firm, assets float64) float64) (mean float64) {
	for j, regime := range regimesOf(o.Model) {
		mean += o.States[j].Probability * quantity(regime, o.States[j].Assets)
	}
	return mean
}

// Assets returns the expected value of the assets.
func (o Outlook) Assets() float64 {
	return o.expect(func(_ models.Firm, assets float64) float64 { return assets })
}

// DriftAndVol returns the assets' present growth rate and volatility, jumps included.
func (o Outlook) DriftAndVol() (drift, vol float64) {
	var variance float64
	for j, regime := range regimesOf(o.Model) {
		d, v := regime.DriftAndVol(o.Values)
		drift, variance = drift+o.States[j].Probability*d, variance+o.States[j].Probability*v*v
	}
	return drift, math.Sqrt(variance)
}

// DefaultProbability returns the probability that assets growing at one rate in all regimes end below the debt.
func (o Outlook) DefaultProbability(drift, years float64) float64 {
	return min(1, o.expect(func(regime models.Firm, assets float64) float64 {
		return regime.DefaultProbability(math.Log(assets/o.Debt), drift, years, o.Values)
	}))
}

// FittedDefaultProbability is [Outlook.DefaultProbability] at the model's own drift in each regime.
func (o Outlook) FittedDefaultProbability(years float64) float64 {
	if len(o.States) == 1 {
		drift, _ := o.Model.DriftAndVol(o.Values)
		return o.DefaultProbability(drift, years)
	}
	return min(1, o.expect(func(regime models.Firm, assets float64) float64 {
		return regime.(Switching).Process(o.Values).Law(years).CDF(math.Log(o.Debt / assets))
	}))
}

// CreditSpread returns the continuous yield of the debt over the riskless rate, if the model has a series for it.
func (o Outlook) CreditSpread(rate, maturity float64) (spread float64, ok bool) {
	if _, ok := o.Model.(models.Series); !ok {
		return 0, false
	}
	loss := o.expect(func(regime models.Firm, assets float64) float64 {
		return regime.(models.Series).SeriesValue(false, -math.Log(assets/o.Debt)-rate*maturity, maturity, o.Values)
	})
	return -math.Log1p(-loss) / maturity, true
}
