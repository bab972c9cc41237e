package equity

import (
	"fmt"
	"math"
	"slices"

	"github.com/recal/recal/internal/fit/firm"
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
	drift, vol := f.outlook.DriftAndVol()
	if assets := f.outlook.Assets(); !(assets > 0 && vol > 0) || math.IsInf(assets, 0) {
		return fmt.Errorf("no value of the assets explains an equity of %.4g and a default point of %.4g; check their units",
			f.now.Equity, f.now.Debt)
	}
	discount := f.View.DiscountOrZero()
	if f.driftFromSharpe() {
		drift = discount.Rate(f.Settings.DebtMaturity) + f.Settings.SharpeRatio*vol
	}
	f.publishEstimates()
	f.publishFirm(drift, vol)
	f.publishProbabilities(discount)
	f.publishBands(discount)
	f.out.AddCurve(schemas.CurveDiscount, discount)
	return nil
}

// driftFromSharpe is false where the user has fixed every drift, or the method is defined by its own.
func (f *fit) driftFromSharpe() bool {
	estimated := slices.ContainsFunc(f.estimates, func(p schemas.Parameter) bool {
		return firm.IsDrift(p.Name) && p.State != schemas.StateFixed
	})
	return estimated && f.Settings.Drift == target.DriftSharpe && f.out.Method != schemas.MethodNaive
}

func (f *fit) publishEstimates() {
	const besidesEstimates = 10
	f.out.Parameters = make([]schemas.Parameter, 0, len(f.estimates)+besidesEstimates)
	fromSharpe := f.driftFromSharpe()
	for i, p := range f.estimates {
		unused := fromSharpe && firm.IsDrift(p.Name)
		if unused && p.Name == assetDrift {
			p.Name = estimatedDrift
		}
		f.judge(&p, unused || f.harmless(i))
		f.out.Parameters = append(f.out.Parameters, p)
	}
}

// add publishes a figure, unless the model has a parameter of that name.
func (f *fit) add(name string, value float64, state schemas.State) {
	if !slices.ContainsFunc(f.out.Parameters, func(p schemas.Parameter) bool { return p.Name == name }) {
		f.out.Add(name, value, state)
	}
}

func (f *fit) publishFirm(drift, vol float64) {
	assets, maturity := f.outlook.Assets(), f.Settings.DebtMaturity
	f.add(assetVol, vol, schemas.StateDerived)
	f.add(assetDrift, drift, schemas.StateDerived)
	f.add(firm.AssetValue, assets, schemas.StateDerived)
	distance := (math.Log(assets/f.now.Debt) + (drift-vol*vol/2)*maturity) / (vol * math.Sqrt(maturity))
	f.add("distance_to_default", distance, schemas.StateDerived)
	if len(f.outlook.States) > 1 {
		for j, state := range f.outlook.States {
			probability, assets := firm.RegimeNames(j)
			f.add(probability, state.Probability, schemas.StateDerived)
			f.add(assets, state.Assets, schemas.StateDerived)
		}
	}
	if spread, ok := f.outlook.CreditSpread(f.now.Rate, maturity); ok {
		f.add("debt_value", f.now.Debt*math.Exp(-(f.now.Rate+spread)*maturity), schemas.StateDerived)
		f.add("credit_spread", spread, schemas.StateDerived)
	}
	f.add(firm.DefaultPoint, f.now.Debt, schemas.StateFixed)
	f.add("equity_value", f.now.Equity, schemas.StateFixed)
	f.add("debt_maturity", maturity, schemas.StateFixed)
	f.add("rate", f.now.Rate, schemas.StateFixed)
	if f.driftFromSharpe() {
		f.add("sharpe_ratio", f.Settings.SharpeRatio, schemas.StateFixed)
	}
}

// probabilities writes a firm's risk-neutral default probability at each horizon, and then its physical ones.
func (f *fit) probabilities(dst []float64, outlook firm.Outlook, discount *market.Curve) {
	_, vol := outlook.DriftAndVol()
	physical, fromSharpe := dst[len(f.Settings.Horizons):], f.driftFromSharpe()
	for i, years := range f.Settings.Horizons {
		rate := outlook.Rate(discount, f.Settings.DebtMaturity, years)
		if dst[i] = outlook.DefaultProbability(rate, years); fromSharpe {
			physical[i] = outlook.DefaultProbability(rate+f.Settings.SharpeRatio*vol, years)
		} else {
			physical[i] = outlook.FittedDefaultProbability(years)
		}
	}
}

func (f *fit) publishProbabilities(discount *market.Curve) {
	horizons, measures := f.Settings.Horizons, [...]schemas.Measure{schemas.RiskNeutral, schemas.Physical}
	pds := make([]float64, len(measures)*len(horizons))
	f.probabilities(pds, f.outlook, discount)
	f.out.DefaultProbabilities = make([]schemas.DefaultProbability, len(pds))
	for i, pd := range pds {
		f.out.DefaultProbabilities[i] = schemas.DefaultProbability{
			Measure: measures[i/len(horizons)], DefaultRule: f.outlook.DefaultRule(), HorizonYears: horizons[i%len(horizons)], PD: pd,
		}
	}
}
