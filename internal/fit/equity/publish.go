package equity

import (
	"fmt"
	"math"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

const (
	assetVol = "asset_vol"
	// assetDrift names the drift behind the physical default probabilities. Where that is not the model's fitted
	// parameter of this name, the fitted one is published as estimatedDrift.
	assetDrift, estimatedDrift = "asset_drift", "estimated_drift"
)

func (f *fit) publish() error {
	drift, vol := f.model.DriftAndVol(f.values)
	if !(f.assets > 0 && vol > 0) || math.IsInf(f.assets, 0) {
		return fmt.Errorf("no value of the assets explains an equity of %.4g and a default point of %.4g; check their units",
			f.now.Equity, f.now.Debt)
	}
	discount := f.View.Discount()
	if discount == nil {
		discount = market.FlatCurve(f.View.Date, 0)
	}
	physical := func(float64) float64 { return drift }
	if f.driftFromSharpe() {
		physical = func(years float64) float64 { return discount.Rate(years) + f.Settings.SharpeRatio*vol }
	}
	f.publishParameters(physical(f.Settings.DebtMaturity), vol)
	f.out.DefaultProbabilities = make([]schemas.DefaultProbability, 0, 2*len(f.Settings.Horizons))
	f.publishProbabilities(schemas.RiskNeutral, discount.Rate)
	f.publishProbabilities(schemas.Physical, physical)
	f.publishKnots(discount)
	return nil
}

// driftFromSharpe is false where the user has fixed the drift, or the method is defined by its own.
func (f *fit) driftFromSharpe() bool {
	for _, p := range f.estimates {
		if p.Name == assetDrift && p.State == schemas.StateFixed {
			return false
		}
	}
	return f.Settings.Drift == target.DriftSharpe && f.out.Method != schemas.MethodNaive
}

func (f *fit) publishParameters(drift, vol float64) {
	const besidesEstimates = 8
	published := make([]schemas.Parameter, 0, len(f.estimates)+besidesEstimates)
	add := func(name string, value float64, state schemas.State) {
		published = append(published, schemas.Parameter{Name: name, Value: value, State: state})
	}
	driftPublished, fromSharpe := false, f.driftFromSharpe()
	for _, p := range f.estimates {
		if p.Name == assetDrift && fromSharpe {
			p.Name = estimatedDrift
		}
		driftPublished = driftPublished || p.Name == assetDrift
		f.judge(&p)
		published = append(published, p)
	}
	if !driftPublished {
		add(assetDrift, drift, schemas.StateDerived)
	}
	maturity := f.Settings.DebtMaturity
	distance := (math.Log(f.assets/f.now.Debt) + (drift-vol*vol/2)*maturity) / (vol * math.Sqrt(maturity))
	add("asset_value", f.assets, schemas.StateDerived)
	add("distance_to_default", distance, schemas.StateDerived)
	add("default_point", f.now.Debt, schemas.StateFixed)
	add("equity_value", f.now.Equity, schemas.StateFixed)
	add("debt_maturity", maturity, schemas.StateFixed)
	add("rate", f.now.Rate, schemas.StateFixed)
	if fromSharpe {
		add("sharpe_ratio", f.Settings.SharpeRatio, schemas.StateFixed)
	}
	f.out.Parameters = published
}

// judge doubts a fit whose parameter the data did not determine.
func (f *fit) judge(p *schemas.Parameter) {
	// Equity far out of the money is about as volatile whatever the assets' volatility is.
	const vagueVol = 0.25
	vague := p.Name == assetVol && p.StdError != nil && *p.StdError > vagueVol*p.Value
	switch {
	case p.State == schemas.StateAtBound && p.Name == estimatedDrift: // No probability uses it.
		f.out.Flag(target.FlagAtBound)
	case p.State == schemas.StateAtBound:
		f.out.Doubt(target.FlagAtBound, "%s is at its bound of %g; widen bounds.%[1]s", p.Name, p.Value)
	case vague || p.State == schemas.StateUnidentified && p.Name != estimatedDrift:
		f.out.Doubt(target.FlagUnidentified, "the returns do not determine %s; lengthen window, or set fix.%[1]s", p.Name)
	}
}

func (f *fit) publishProbabilities(measure schemas.Measure, drift func(years float64) float64) {
	logCover := math.Log(f.assets / f.now.Debt)
	for _, years := range f.Settings.Horizons {
		f.out.DefaultProbabilities = append(f.out.DefaultProbabilities, schemas.DefaultProbability{
			Measure: measure, DefaultRule: schemas.AtMaturity, HorizonYears: years,
			PD: f.model.DefaultProbability(logCover, drift(years), years, f.values),
		})
	}
}

func (f *fit) publishKnots(discount *market.Curve) {
	pillars := discount.Pillars()
	f.out.Curves = make([]schemas.Knot, len(pillars))
	for i, p := range pillars {
		f.out.Curves[i] = schemas.Knot{Kind: schemas.CurveDiscount, Date: p.Date, Years: f.View.Date.YearsTo(p.Date), Value: p.Value}
	}
}
