package laws

import (
	"math"
	"slices"
	"testing"

	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/fit/cds"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

type cdsCurve struct {
	name     string
	leverage float64
	spreads  []float64
}

// The calm curve is Deutsche Bank's in table 4.2 of Hekimoglu (2018).
var cdsCurves = []cdsCurve{
	{"calm", 0.5, []float64{44.23, 57.83, 89.07, 116.37, 143.73, 164.43, 177.15, 186.25}},
	{"steep", 0.5, []float64{8, 12, 30, 60, 100, 145, 200, 240}},
	{"distressed", 0.85, []float64{2600, 2500, 2250, 2050, 1900, 1800, 1650, 1500}},
}

// request asks for a fit to the curve after a day on which it has risen and steepened by a share.
func (c cdsCurve) request(model models.Model, move float64) *target.Request {
	date, settings := schemas.NewDate(2014, 6, 26), target.Defaults()
	settings.Fit, settings.Leverage = target.CDS, &c.leverage
	view := &target.View{Date: date, Rates: []*market.Curve{market.FlatCurve(date, 0.0045)}}
	for i, tenor := range []schemas.Tenor{"6M", "1Y", "2Y", "3Y", "4Y", "5Y", "7Y", "10Y"} {
		spread := c.spreads[i] * (1 + move*(1+float64(i)/10))
		view.CDS = append(view.CDS, schemas.CDSQuote{Stamp: schemas.Stamp{Date: date}, Tenor: tenor, QuoteType: schemas.ParSpread, SpreadBP: &spread})
	}
	return &target.Request{Model: model, Parameters: model.Spec().Parameters, Settings: &settings, View: view}
}

// BenchmarkCDS fits every model to each curve under auto: from cold, and from that fit after a move of 1%.
func BenchmarkCDS(b *testing.B) {
	for _, entry := range fit.Models {
		if !slices.Contains(entry.Kinds(), target.CDS) {
			continue
		}
		for _, curve := range cdsCurves {
			name := entry.Model.Spec().Name + "/" + curve.name
			b.Run(name+"/cold", func(b *testing.B) { benchmarkCDS(b, curve.request(entry.Model, 0)) })
			b.Run(name+"/warm", func(b *testing.B) {
				request := curve.request(entry.Model, 0.01)
				request.Prior = map[string]float64{}
				for _, p := range fitCDS(b, curve.request(entry.Model, 0)).Parameters {
					request.Prior[p.Name] = p.Value
				}
				benchmarkCDS(b, request)
			})
		}
	}
}

func benchmarkCDS(b *testing.B, request *target.Request) {
	var outcome *target.Outcome
	start := testenv.CPUTime(b)
	for b.Loop() {
		outcome = fitCDS(b, request)
	}
	b.ReportMetric(1e3*(testenv.CPUTime(b)-start).Seconds()/float64(b.N), "cpu-ms/op")
	var misses float64
	for _, r := range outcome.Residuals {
		misses = math.Hypot(misses, r.ModelValue-r.MarketValue)
	}
	b.ReportMetric(misses/math.Sqrt(float64(len(outcome.Residuals))), "bp")
	b.ReportMetric(float64(outcome.Evaluations), "evaluations")
}

func fitCDS(b *testing.B, request *target.Request) *target.Outcome {
	outcome := new(target.Outcome)
	if err := (cds.Target{}).Fit(b.Context(), request, outcome); err != nil {
		b.Fatal(err)
	}
	return outcome
}
