package simulate

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/recal/recal/internal/fit/levered"
	"github.com/recal/recal/internal/fit/surface"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/optimize"
	"github.com/recal/recal/schemas"
)

// Levered is a made-up firm whose markets all follow one model. Of the [Firm] it ignores the models' parameters.
type Levered struct {
	Firm
	Model models.Model
	// Values are the model's parameters. Any leverage among them is ignored.
	Values []float64
	Spot   float64
}

// The debt is due in debtMaturity years, and a CDS recovers recovery.
const debtMaturity, recovery = 5, 0.4

// Markets returns the firm's options at so many strikes, its CDS, and 300 days of its equity with the balance sheets.
func (f Levered) Markets(strikes int) (schemas.Records, error) {
	discount, point := market.FlatCurve(f.Date, f.Rate), f.Debt
	if _, ok := f.Model.(models.KnockOut); ok {
		point *= 0.75 // Its barrier is half of all the debt, and not the short-term debt and half the rest.
	}
	issuer := levered.NewIssuer(f.Model, debtMaturity, discount)
	values := issuer.Solve(f.Spot/point, f.Values)
	vol := issuer.AssetVol(1, values) * (1 + point/f.Spot)
	set, chainErr := f.chain(f.Spot, vol*vol, strikes, func(smile surface.Smile) ([]float64, error) {
		vols := make([]float64, len(smile.Strikes))
		(&levered.Quotes{Smiles: []surface.Smile{smile}}).Vols(vols, issuer, values)
		if slices.ContainsFunc(vols, math.IsNaN) {
			return nil, errors.New("the model cannot price its options")
		}
		return vols, nil
	})
	credit, creditErr := f.credit(issuer.Curve, values, discount)
	equity, equityErr := f.equity(issuer, values, point)
	records.Append(&set, &credit)
	records.Append(&set, &equity)
	return set, errors.Join(chainErr, creditErr, equityErr)
}

func (f Levered) credit(model models.DefaultCurve, values []float64, discount *market.Curve) (schemas.Records, error) {
	set := f.CDS()
	for i := range set.CDS {
		maturity, err := market.RollOn(f.Date).Maturity(f.Date, set.CDS[i].Tenor)
		if err != nil {
			return set, err
		}
		pricer, err := market.NewCDSPricer(discount, []schemas.Date{maturity}, []schemas.Date{f.Date + 1})
		if err != nil {
			return set, err
		}
		survival, legs := make([]float64, len(pricer.Years())), make([]market.CDSLegs, 1)
		model.Survival(survival, pricer.Years(), values, discount)
		for j := 1; j < len(survival); j++ {
			survival[j] = min(survival[j], survival[j-1])
		}
		pricer.Legs(legs, survival)
		set.CDS[i].SpreadBP = new(max(cents(1e4*legs[0].ParSpread(recovery)), 0.01))
	}
	return set, nil
}

// equity walks the assets back from today, at their volatility over the coming year.
func (f Levered) equity(issuer *levered.Issuer, values []float64, point float64) (schemas.Records, error) {
	set, random := Firm{Name: f.Name, Date: f.Date, Debt: f.Debt, Shares: f.Shares}.Equity(300), rand.New(rand.NewPCG(f.Seed, 1))
	price, leverage, daily := f.Spot, issuer.Leverage(f.Spot/point, values), issuer.AssetVol(1, values)/math.Sqrt(252)
	for i := range slices.Backward(set.Equity) {
		set.Equity[i].Close = new(cents(price))
		leverage *= math.Exp(daily * random.NormFloat64())
		var err error
		if price, err = optimize.Brent(func(s float64) float64 { return issuer.Leverage(s/point, values) - leverage }, price/2, 2*price, 1e-3); err != nil {
			return set, err
		}
	}
	return set, nil
}
