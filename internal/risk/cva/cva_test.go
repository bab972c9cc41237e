package cva

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/recal/recal/internal/fit/fittest"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/internal/risk/exposure"
	"github.com/recal/recal/internal/risk/risktest"
	"github.com/recal/recal/schemas"
)

const (
	quoted = "counterparty,type,underlying,direction,quantity,strike,maturity,spot,vol\n"
	fitted = "counterparty,type,underlying,direction,quantity,strike,maturity\n"
	swaps  = "counterparty,type,underlying,direction,notional,fixed_rate,maturity,frequency\n"
)

func firms(t *testing.T) *risktest.Source {
	return &risktest.Source{Results: []schemas.Result{fittest.Hazard(t, "ACME", 0, schemas.OK), fittest.Hazard(t, "BANK", 0, schemas.OK)}}
}

func try(t *testing.T, source *risktest.Source, text string, change func(*Settings)) (*risk.Report, error) {
	t.Helper()
	analysis, _ := Kind.New([]string{risktest.File(t, text)})
	s := analysis.(*Settings)
	if s.Paths, s.Dates = 5000, 2; change != nil {
		change(s)
	}
	return source.Run(t, s)
}

func values(t *testing.T, source *risktest.Source, text string, change func(*Settings)) func(section, name string) []float64 {
	t.Helper()
	report, err := try(t, source, text, change)
	if err != nil {
		t.Fatal(err)
	}
	return func(section, name string) (values []float64) {
		for _, figure := range risktest.Figures(t, report, section, name) {
			values = append(values, figure.Value)
		}
		return values
	}
}

func near(t *testing.T, name string, got, want, share float64) {
	t.Helper()
	if !(math.Abs(got-want) <= share*math.Abs(want)) {
		t.Errorf("%s is %g, want %g", name, got, want)
	}
}

func mustRefuse(t *testing.T, source *risktest.Source, text string, change func(*Settings), want string) {
	t.Helper()
	if _, err := try(t, source, text, change); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

func fitOf(t *testing.T, source *risktest.Source, entity string) *risk.Fit {
	t.Helper()
	fits, err := risk.NewBook(new(risk.Defaults()), source.Setting()).Fits(t.Context(), risk.Want{Entity: entity})
	if err != nil {
		t.Fatal(err)
	}
	return fits[0]
}

func TestABoughtOptionLosesItsPriceAtDefault(t *testing.T) {
	source := firms(t)
	source.Add(t, fittest.New(t, "OIL", "heston", target.Options, fittest.Monday))
	spot, _ := fitOf(t, source, "OIL").Parameter("spot")
	option, _ := fitOf(t, source, "OIL").Priced.Option(schemas.OptionTerms{Type: schemas.Put, Strike: math.Round(spot.Value), ExpiryYears: 1})
	pd, _ := fitOf(t, source, "ACME").PD(schemas.RiskNeutral, 1)
	figures := values(t, source, fitted+fmt.Sprintf("ACME,put,OIL,buy,10,%g,1Y\n", option.Strike), nil)
	near(t, "CVA", figures("adjustments", "cva")[0], 0.6*pd*10*option.Price, 1e-6)
	near(t, "the value", figures("netting_sets", "value")[0], 10*option.Price, 0.005)
}

func TestTheWaysToWriteATradeAgree(t *testing.T) {
	source, withRate := firms(t), func(s *Settings) { s.Rate = new(0.0) }
	pd, _ := fitOf(t, source, "ACME").PD(schemas.RiskNeutral, 2)
	want := 0.6 * pd * 1000 * 100 * math.Erf(0.2/2)
	for _, text := range []string{
		quoted + "ACME,call,X,buy,1000,100,2,100,0.2\n",
		quoted + "ACME,Call Option,X,Long,1000,100,24M,100,20%\n",
		quoted + "ACME,call,X,,1500,100,2026-03-11,100,0.2\nACME,call,X,,-500,100,2,,\n",
		strings.Replace(quoted, "direction", "Bought/Sold", 1) + "ACME,call,X,Bought,1500,100,2,100,0.2\nACME,call,X,Sold,500,100,2,,\n",
		"Cpty;Product;Call/Put;Ticker;Contracts;Multiplier;Strike Price;Expiry;Spot;Vol (%)\nACME;option;C;X;10;100;100;11 Mar 2026;100;20\n",
	} {
		near(t, text, values(t, source, text, withRate)("adjustments", "cva")[0], want, 2e-4)
	}
}

func TestTradesNetOnlyWithinASet(t *testing.T) {
	source, asBank := firms(t), func(s *Settings) { s.Own = "BANK" }
	const text = "netting_set," + quoted + "a,ACME,forward,X,buy,1,100,2,100,0.2\nb,ACME,forward,X,sell,1,100,2,100,0.2\n"
	figures := values(t, source, text, asBank)
	cva, dva, first := figures("adjustments", "cva"), figures("adjustments", "dva"), figures("adjustments", "bilateral_cva")
	near(t, "the seller's DVA", dva[1], cva[0], 1e-9)
	near(t, "the total", cva[2], cva[0]+cva[1], 1e-12)
	if !(first[0] < cva[0] && first[0] > 0.9*cva[0]) {
		t.Errorf("the bilateral CVA is %g, and the unilateral one %g", first[0], cva[0])
	}
	if netted := values(t, source, strings.Replace(text, "\nb,", "\na,", 1), asBank)("adjustments", "cva"); !slices.Equal(netted, []float64{0}) {
		t.Errorf("opposite trades leave %v", netted)
	}
}

// withRates adds a curve that the model misses.
func withRates(t *testing.T) *risktest.Source {
	source, curve := firms(t), fittest.New(t, "USD", "cir", target.Rates, fittest.Monday)
	for i := range curve.Records.Rates {
		curve.Records.Rates[i].Curve, curve.Records.Rates[i].Rate = "USD", []float64{0.03, 0.028, 0.033, 0.036, 0.037, 0.04}[i]
	}
	source.Add(t, curve)
	return source
}

func TestASwapAtParIsWorthNothingByAnyMethod(t *testing.T) {
	source, one, two := withRates(t), math.Exp(-0.03), math.Exp(-2*0.028)
	text := swaps + fmt.Sprintf("ACME,swap,USD,payer,1000000,%.9f,2Y,1\n", (1-two)/(one+two))
	figures := values(t, source, text, nil)
	if value := figures("netting_sets", "value")[0]; math.Abs(value) > 1 {
		t.Errorf("it is worth %g", value)
	}
	report, err := try(t, source, text, func(s *Settings) { s.Method, s.Paths = exposure.Stratified, 20_000 })
	if err != nil {
		t.Fatal(err)
	}
	simulated, want := risktest.Figures(t, report, "adjustments", "cva")[0], figures("adjustments", "cva")[0]
	near(t, "the simulated CVA", simulated.Value, want, 4**simulated.StdError/want)
}

func TestATenorCountsFromTheStartAndAMaturityFromToday(t *testing.T) {
	source := withRates(t)
	cva := func(column, times string) float64 {
		text := "counterparty,type,underlying,notional,fixed_rate,start," + column + "\nACME,payer,USD,1000000,3%," + times + "\n"
		return values(t, source, text, nil)("adjustments", "cva")[0]
	}
	near(t, "a seasoned swap's CVA", cva("tenor", "2022-03-11,5Y"), cva("maturity", "2022-03-11,2027-03-11"), 1e-12)
	near(t, "a forward swap's CVA", cva("tenor", "2Y,3Y"), cva("maturity", "2Y,5Y"), 1e-12)
	mustRefuse(t, source, "ccy,"+swaps+"EUR,ACME,swap,USD,payer,100,0.03,5,2\n", nil, "line 2: currency: it is EUR, and USD is in USD")
}

func TestAPayersCVAIsAReceiversDVA(t *testing.T) {
	source := withRates(t)
	change := func(s *Settings) { s.Own, s.Horizon = "BANK", 1 }
	payer := values(t, source, swaps+"ACME,swap,USD,pay fixed,1000000,4%,5Y,6M\n", change)
	receiver := values(t, source, swaps+"ACME,receiver swap,USD,,1000000,0.04,5,semi-annual\n", change)
	near(t, "DVA", receiver("adjustments", "dva")[0], payer("adjustments", "cva")[0], 1e-9)
	if today, quantile := payer("cva_risk", "cva_today")[0], payer("cva_risk", "cva_var")[0]; !(today > 0 && quantile > today) {
		t.Errorf("CVA is %g, and its VaR %g", today, quantile)
	}
}

func TestWrongWayRiskNeedsOneFactorAndKeepsTheMarginals(t *testing.T) {
	source := new(risktest.Source)
	for _, fit := range []struct {
		entity string
		kinds  target.Kinds
		nu     float64
	}{{"ACME", target.CDS, 0.5}, {"OTHER", target.CDS, 0.6}, {"OIL", target.Options, 0.5}} {
		c := fittest.New(t, fit.entity, "vg_factor", fit.kinds, fittest.Monday)
		c.Settings.Fix = map[string]float64{"loading": 0.8, "factor_nu": fit.nu}
		source.Add(t, c)
	}
	const trade = ",forward,OIL,sell,1,100,1\n"
	off := func(s *Settings) { s.WrongWay = Off }
	with := values(t, source, fitted+"ACME"+trade, nil)
	near(t, "CVA", with("adjustments", "cva")[0], values(t, source, fitted+"ACME"+trade, off)("adjustments", "cva")[0], 1e-3)
	if wrong, plain := with("wrong_way_adjustments", "cva")[0], with("adjustments", "cva")[0]; !(wrong > plain) {
		t.Errorf("wrong-way risk takes CVA from %g to %g", plain, wrong)
	}
	mustRefuse(t, source, fitted+"OTHER"+trade, nil, "OIL and OTHER do not share a factor: factor_nu is 0.5 for the one and 0.6")
	values(t, source, fitted+"OTHER"+trade, off)
}

func TestMistakesAreNamed(t *testing.T) {
	source := firms(t)
	const call = quoted + "ACME,call,X,buy,1,100,2,100,0.2\n"
	for text, want := range map[string]string{
		swaps + "ACME,swap,USD,payer,100,3.5,5,2\n":                "line 2: fixed_rate: 3.5 would be 350%; for 3.5% write 0.035",
		swaps + "ACME,swap,USD,buy,100,0.03,5,2\n":                 `direction: "buy" is not payer or receiver`,
		swaps + "ACME,swap,USD,payer,100,0.03,5,often\n":           `frequency: "often"`,
		swaps + "ACME,swap,USD,payer,100,0.03,5,6\n":               "write 6M for the one, or 2M for the other",
		call + "ACME,call,X,buy,1,100,,,\n":                        "line 3: maturity: there is none",
		strings.Replace(call, "direction", "Way", 1):               "--set read.columns.direction=Way",
		swaps + "ACME,swap,BANK,payer,100,0.03,5,2\n":              "a swap needs a fit of cir",
		quoted + "ACME,call,X,buy,1,100,2,100,25\n":                "vol: 25 would be 2500%",
		quoted + "ACME,call,X,buy,1,100,2,100,\n":                  "line 2: vol: give one",
		quoted + "ACME,call,X,buy,1,100,2020-01-02,100,0.2\n":      "the trade has matured by 2024-03-11",
		quoted + "ACME,call,X,buy,1,100,soon,100,0.2\n":            "times are years",
		quoted + "ACME,swaption,X,buy,1,100,2,100,0.2\n":           `type: "swaption" is not`,
		quoted + "NOBODY,call,X,buy,1,100,2,100,0.2\n":             "NOBODY has no published fit",
		fitted + "ACME,call,BANK,buy,1,100,2\n":                    "give the trade a spot and a vol",
		call + "ACME,call,X,buy,1,100,2,101,0.2\n":                 "another spot, vol or dividend yield on line 2",
		"style," + strings.Replace(call, "\nA", "\namerican,A", 1): "only European options",
	} {
		mustRefuse(t, source, text, nil, want)
	}
	mustRefuse(t, source, call, func(s *Settings) { s.Method = exposure.LocalTime }, "local_time does not apply, since it is for forwards")
	mustRefuse(t, source, call, func(s *Settings) { s.Own = "ACME" }, "ACME is the bank itself")
	mustRefuse(t, source, call, func(s *Settings) { s.WrongWay = On }, "shares no factor")
	mustRefuse(t, source, call, func(s *Settings) { s.Method, s.Error = exposure.Stratified, 1e-9 }, "allow a larger error")
}

func TestUnrelatedUnderlyingsInOneSetAreDoubted(t *testing.T) {
	report, err := try(t, firms(t), quoted+"ACME,forward,X,buy,1,100,2,100,0.2\nACME,forward,Y,sell,1,50,1,50,0.3\n", nil)
	if err != nil || report.Status != schemas.Suspect || risktest.Figures(t, report, "adjustments", "cva")[0].StdError == nil {
		t.Errorf("got %+v, %v", report, err)
	}
}
