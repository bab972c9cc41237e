// Package laketest makes up results and market records for the tests of the lake and of its independent reader.
package laketest

import (
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/recal/recal/schemas"
)

// Start is day 0, shortly before the end of a year and of a decade.
var Start = schemas.NewDate(2019, time.December, 28)

// Close returns a time on the given day that needs every digit of a microsecond timestamp.
func Close(day int) time.Time {
	year, month, date := (Start + schemas.Date(day)).Civil()
	return time.Date(year, month, date, 21, 0, 0, 123456000, time.UTC)
}

// Failed returns a fit that has no numbers. Each revision of an entity and day has other inputs and another run ID.
func Failed(calibration, entity string, day, revision int) schemas.Result {
	hash := sha256.Sum256(fmt.Appendf(nil, "%q %q %d %d", calibration, entity, day, revision))
	return schemas.Result{Fit: schemas.Fit{
		Run: schemas.Run{
			RunID: fmt.Sprintf("%x", hash[:16]), Entity: entity, Calibration: calibration, Model: "merton",
			AsOf: Close(day), Date: Start + schemas.Date(day), Status: schemas.Failed,
		},
		FittedTo: "equity", Reason: new("too few returns"), Flags: []schemas.Flag{}, Version: "test",
		Settings: `{"window":252}`, InputsHash: fmt.Sprintf("%x", hash[16:]),
	}}
}

// succeeded also returns a source of numbers that is the run's own.
func succeeded(calibration, entity string, day, revision int) (schemas.Result, *rand.Rand) {
	r := Failed(calibration, entity, day, revision)
	r.Status, r.Reason, r.Observations, r.Evaluations, r.FitSeconds = schemas.OK, nil, 252, 12, 0.001
	r.Flags, r.DataAsOf = []schemas.Flag{"zero_rate", "stale"}, new(Close(day))
	return r, rand.New(rand.NewChaCha8([32]byte([]byte(r.RunID))))
}

// Merton returns a fit with 7 parameters and 14 default probabilities.
func Merton(entity string, day, revision int) schemas.Result {
	r, random := succeeded("merton-equity", entity, day, revision)
	r.Underlying, r.Method, r.LogLikelihood = schemas.UnderlyingAssets, schemas.MethodMLE, new(600*random.Float64())
	for _, name := range []string{"asset_vol", "asset_drift", "asset_value", "default_point", "distance_to_default", "rate", "spot"} {
		r.Parameters = append(r.Parameters, schemas.Parameter{Name: name, Value: random.Float64(), State: schemas.StateDerived})
	}
	r.Parameters[0].State, r.Parameters[0].StdError = schemas.StateFree, new(0.0)
	for _, measure := range []schemas.Measure{schemas.RiskNeutral, schemas.Physical} {
		for _, years := range []float64{0.5, 1, 2, 3, 5, 7, 10} {
			r.DefaultProbabilities = append(r.DefaultProbabilities, schemas.DefaultProbability{
				Measure: measure, DefaultRule: schemas.AtMaturity, HorizonYears: years, PD: random.Float64(),
			})
		}
	}
	return r
}

// Heston returns a fit with 1 parameter, 1 knot and no default probability. Every third reject has no detail.
func Heston(entity string, day, revision, residuals, rejects int) schemas.Result {
	r, random := succeeded("heston-options", entity, day, revision)
	r.Model, r.FittedTo, r.Underlying, r.Method = "heston", "options", schemas.UnderlyingStock, schemas.MethodLeastSquares
	r.RMSE, r.RMSEUnit = new(random.Float64()), new(schemas.UnitVol)
	r.Parameters = []schemas.Parameter{{Name: "v0", Value: random.Float64(), State: schemas.StateFree}}
	r.Curves = []schemas.Knot{{Kind: schemas.CurveDiscount, Date: r.Date + 365, Years: 1, Value: 0.98}}
	for i := range residuals {
		r.Residuals = append(r.Residuals, schemas.Residual{
			QuoteID: fmt.Sprintf("P %d", 100+i), Kind: schemas.QuotePut, Expiry: new(r.Date + 365), ExpiryYears: 1,
			Strike: new(float64(100 + i)), Forward: new(120.0), Discount: new(0.98), MarketValue: random.Float64(),
			ModelValue: random.Float64(), Bid: new(0.0), Ask: new(random.Float64()), Weight: 1, Unit: schemas.UnitVol,
		})
	}
	for i := range rejects {
		reject := new(stamp(entity, day, i)).Reject("crossed", "")
		if i%3 != 0 {
			reject.Detail = fmt.Sprintf("C %d", 100+i)
		}
		r.Rejects = append(r.Rejects, reject)
	}
	return r
}

func stamp(entity string, day, index int) schemas.Stamp {
	return schemas.Stamp{Entity: entity, Date: Start + schemas.Date(day), Source: "quotes.csv", Line: int32(index + 2)}
}

// Bar returns a close.
func Bar(entity string, day int, price float64) schemas.EquityBar {
	return schemas.EquityBar{Stamp: stamp(entity, day, day), Close: &price}
}

// Chain returns puts that were quoted at the day's close.
func Chain(entity string, day, quotes int) []schemas.OptionQuote {
	chain := make([]schemas.OptionQuote, quotes)
	for i := range chain {
		chain[i] = schemas.OptionQuote{
			Stamp: stamp(entity, day, i), Expiry: Start + schemas.Date(day+30+i/100*30), Type: schemas.Put,
			Strike: float64(50 + i%100), Bid: new(float64(i) / 20), Ask: new(float64(i+1) / 20), Spot: new(100.0),
		}
		chain[i].Time, chain[i].Zone = new(Close(day)), schemas.NewYork
	}
	return chain
}

// EveryKind returns one record of each kind, dated day 0. All but the rate are of the entity ACME.
func EveryKind() schemas.Records {
	s := stamp("ACME", 0, 0)
	return schemas.Records{
		Options:       Chain("ACME", 0, 1),
		VolSurface:    []schemas.SurfacePoint{{Stamp: s, ExpiryYears: 1, Strike: 90, Forward: 100, Discount: 1, ImpliedVol: 0.2}},
		Equity:        []schemas.EquityBar{Bar("ACME", 0, 100)},
		BalanceSheets: []schemas.BalanceSheet{{Stamp: s, Filed: new(Start + 40), ShortTermDebt: new(0.0)}},
		CDS:           []schemas.CDSQuote{{Stamp: s, Tenor: "5Y", SpreadBP: new(120.0), QuoteType: schemas.ParSpread, Tier: "SNRFOR"}},
		Rates:         []schemas.ZeroRate{{Stamp: stamp("", 0, 0), Tenor: "1Y", Rate: 0}},
		Events:        []schemas.Event{{Stamp: s, Type: schemas.Split, Value: new(2.0)}},
		Transitions:   []schemas.Transition{{Stamp: s, From: "A", To: "BBB", HorizonYears: 1, Probability: 0.05}},
		DefaultRates:  []schemas.DefaultRate{{Stamp: s, HorizonYears: 1, Obligors: new(int64(50)), Defaults: new(int64(0))}},
	}
}
