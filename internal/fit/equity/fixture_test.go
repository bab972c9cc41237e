package equity

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/process"
	"github.com/recal/recal/schemas"
)

const (
	bars, lastBar = 274, bars - 1
	trueVol, rate = 0.1, 0.03
	shares, debt  = 1e6, 1e8
)

// scene is a simulated firm and a request to fit it, for a test to alter.
type scene struct {
	target.View
	target.Settings
	model      models.Model
	parameters []models.Parameter
}

// newScene returns weekday closes of a Merton firm, and quarterly reports that all say the same.
func newScene() *scene {
	s, _ := simulatedScene(7, 1.5*debt)
	return s
}

// simulatedScene is [newScene] from any seed and assets. It also returns the firm on the last date.
func simulatedScene(seed uint64, assets float64) (*scene, process.MertonFirm) {
	s := &scene{Settings: target.Defaults(), model: process.Merton{}, parameters: process.Merton{}.Spec().Parameters}
	random := rand.New(rand.NewPCG(seed, 0))
	firm := process.MertonFirm{Assets: assets, Vol: trueVol, Debt: debt, Maturity: 1, Rate: rate}
	for date := schemas.NewDate(2023, 1, 2); len(s.Equity) < bars; date++ {
		if date.Weekday() == time.Saturday || date.Weekday() == time.Sunday {
			continue
		}
		firm.Assets *= math.Exp(trueVol * math.Sqrt(s.Step) * random.NormFloat64())
		stamp := schemas.Stamp{Date: date, Line: int32(len(s.Equity))}
		s.Equity, s.Date = append(s.Equity, schemas.EquityBar{Stamp: stamp, Close: new(firm.EquityValue() / shares)}), date
		s.Rates = append(s.Rates, market.FlatCurve(date, rate))
	}
	for period := schemas.NewDate(2022, 9, 30); period+45 <= s.Date; period = period.AddMonths(3) {
		s.BalanceSheets = append(s.BalanceSheets, schemas.BalanceSheet{
			Stamp: schemas.Stamp{Date: period}, SharesOutstanding: new(shares),
			ShortTermDebt: new(0.4 * debt), LongTermDebt: new(1.2 * debt), TotalLiabilities: new(2 * debt),
		})
	}
	return s, firm
}

func (s *scene) lastSheet() *schemas.BalanceSheet { return &s.BalanceSheets[len(s.BalanceSheets)-1] }

func (s *scene) eachBar(change func(i int, bar *schemas.EquityBar)) {
	for i := range s.Equity {
		change(i, &s.Equity[i])
	}
}

// scalePrices multiplies the closes from one index up to another.
func (s *scene) scalePrices(from, until int, by float64) {
	for _, bar := range s.Equity[from:until] {
		*bar.Close *= by
	}
}

// scaleCountsBefore multiplies the share counts of the periods that end before a bar.
func (s *scene) scaleCountsBefore(i int, by float64) {
	for _, sheet := range s.BalanceSheets {
		if sheet.Date < s.Equity[i].Date {
			*sheet.SharesOutstanding *= by
		}
	}
}

// split makes the data what they would have been before a split at bar i.
func (s *scene) split(i int, ratio float64) {
	s.scalePrices(0, i, ratio)
	s.scaleCountsBefore(i, 1/ratio)
}

func (s *scene) declareSplit(i int, ratio float64) {
	s.Events = append(s.Events, schemas.Event{Stamp: s.Equity[i].Stamp, Type: schemas.Split, Value: &ratio})
}

func (s *scene) giveReturns() {
	for i := 1; i < bars; i++ {
		s.Equity[i].Return = new(*s.Equity[i].Close / *s.Equity[i-1].Close - 1)
	}
}

func (s *scene) giveVolumes() {
	s.eachBar(func(_ int, bar *schemas.EquityBar) { bar.Volume = new(1e4) })
}

func (s *scene) onlyCaps() {
	s.eachBar(func(_ int, bar *schemas.EquityBar) { bar.MarketCap, bar.Close = new(*bar.Close*shares), nil })
}

func (s *scene) onlyAdjusted(by float64) {
	s.eachBar(func(_ int, bar *schemas.EquityBar) { bar.AdjustedClose, bar.Close = new(*bar.Close*by), nil })
}

func (s *scene) quoteSpot(spot float64) {
	s.Options = []schemas.OptionQuote{{Stamp: s.Equity[lastBar].Stamp, Spot: &spot}}
}

func (s *scene) request() *target.Request {
	return &target.Request{Model: s.model, Parameters: s.parameters, Settings: &s.Settings, View: &s.View}
}

// result is an outcome with the checks that tests make of it.
type result struct {
	target.Outcome
	t *testing.T
}

// fitAfter fits the scene that change leaves.
func fitAfter(t *testing.T, change func(s *scene)) *result {
	t.Helper()
	s, r := newScene(), &result{t: t}
	change(s)
	if err := (Target{}).Fit(t.Context(), s.request(), &r.Outcome); err != nil {
		t.Fatal(err)
	}
	return r
}

func unchanged(*scene) {}

func (r *result) parameter(name string) schemas.Parameter {
	r.t.Helper()
	i := slices.IndexFunc(r.Parameters, func(p schemas.Parameter) bool { return p.Name == name })
	if i < 0 {
		r.t.Fatalf("no parameter %s in %v", name, r.Parameters)
	}
	return r.Parameters[i]
}

func (r *result) value(name string) float64 { return r.parameter(name).Value }

func (r *result) expect(name string, want, tolerance float64) {
	r.t.Helper()
	if got := r.value(name); !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		r.t.Errorf("%s = %.10g, want %.10g within %g of it", name, got, want, tolerance)
	}
}

func (r *result) expectSameFirm(want *result, tolerance float64) {
	r.t.Helper()
	r.expect("asset_vol", want.value("asset_vol"), tolerance)
	r.expect("asset_value", want.value("asset_value"), tolerance)
}

// expectVerdict checks all the flags, and that the doubts hold the given words or that there are neither.
func (r *result) expectVerdict(doubt string, flags ...schemas.Flag) {
	r.t.Helper()
	if !slices.Equal(slices.Sorted(slices.Values(r.Flags)), slices.Sorted(slices.Values(flags))) {
		r.t.Errorf("flags %v, want %v", r.Flags, flags)
	}
	if doubts := strings.Join(r.Doubts, "\n"); (doubt == "") != (doubts == "") || !strings.Contains(doubts, doubt) {
		r.t.Errorf("doubts %q, want %q", doubts, doubt)
	}
}

func (r *result) expectRejects(want ...schemas.Reason) {
	r.t.Helper()
	if !slices.EqualFunc(r.Rejects, want, func(got schemas.Reject, want schemas.Reason) bool { return got.Reason == want }) {
		r.t.Errorf("rejects %+v, want %v", r.Rejects, want)
	}
}
