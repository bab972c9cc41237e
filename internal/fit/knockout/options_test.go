package knockout_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/creditgrades"
	"github.com/recal/recal/schemas"
)

const spot, rate = 40.0, 0.03

var today = schemas.NewDate(2024, 3, 11)

// quoted returns a fit to the exact prices of a model, whose values are given for each firm.
func quoted(model models.KnockOut, values map[string][]float64, entities ...string) *trial {
	c := &trial{Settings: target.Defaults(), entities: entities, date: today}
	c.Model, c.Fit, c.Rate = model.Spec().Name, target.Options, new(rate)
	c.own = func(entity string, s *target.Settings) {
		s.BarrierPerShare = new(spot * values[entity][0] / (1 - values[entity][0]))
	}
	for _, entity := range entities {
		for _, days := range []schemas.Date{30, 91, 182, 365, 730} {
			years := today.YearsTo(today + days)
			forward, strikes, calls := spot*math.Exp(rate*years), make([]float64, 7), make([]float64, 7)
			for i := range strikes {
				strikes[i] = math.Exp(0.25 * float64(i-3) * math.Sqrt(years))
			}
			model.Calls(calls, strikes, years, values[entity])
			for i, strike := range strikes {
				for side, price := range map[schemas.OptionType]float64{schemas.Call: calls[i], schemas.Put: calls[i] - 1 + strike} {
					c.records.Options = append(c.records.Options, schemas.OptionQuote{
						Stamp: schemas.Stamp{Entity: entity, Date: today}, Expiry: today + days, Type: side, Strike: strike * forward,
						Spot: new(spot), Bid: new(spot * price * 0.999), Ask: new(spot * price * 1.001),
					})
				}
			}
		}
	}
	return c
}

func pairOf(model models.FirmPair, first []float64) *trial {
	second := model.Second(first)
	second[0] = 0.4
	return quoted(model, map[string][]float64{"A": first, "B": second}, "A", "B")
}

var (
	pcaTruth     = []float64{0.55, 0.15, 2, 0.12, 0.5, 0.02, 1, 0.03, 0.2, 0.6}
	wishartTruth = []float64{0.55, 0.08, 3, 0.05, 0, 0.06, 1.8, 0.07, 0, 2.5, 0.3, 0.3}
)

func TestAFirmsOwnPricesGiveBackItsParameters(t *testing.T) {
	for model, truth := range map[models.KnockOut][]float64{
		creditgrades.Constant{}:            {0.6, 0.2},
		creditgrades.Standard{}:            {0.6, 0.2, 0.2},
		creditgrades.Standard{Exact: true}: {0.7, 0.15, 0.25},
		creditgrades.Heston{}:              {0.6, 0.03, 2, 0.05, 0.9},
	} {
		c := quoted(model, map[string][]float64{"A": truth}, "A")
		if model == (creditgrades.Standard{Exact: true}) {
			c.Variant = map[string]string{"survival": "exact"}
		}
		result := c.run(t)
		for i, p := range model.Spec().Parameters {
			if got := parameter(t, result, p.Name).Value; math.Abs(got/truth[i]-1) > 1e-3 || result.Status != schemas.OK {
				t.Errorf("%s is %s with %s %g, want %g", c.Model, result.Status, p.Name, got, truth[i])
			}
		}
	}
}

func TestSpreadsAtAnAssumedRecoveryAreFlagged(t *testing.T) {
	for _, recovery := range []*float64{nil, new(0.3)} {
		c := quoted(creditgrades.Constant{}, map[string][]float64{"A": {0.6, 0.2}}, "A")
		c.Recovery = recovery
		if flags := c.run(t).Flags; slices.Contains(flags, "default_recovery") != (recovery == nil) {
			t.Errorf("with the recovery %v the flags are %v", recovery, flags)
		}
	}
}

func TestBoundsFreeTheLeverage(t *testing.T) {
	c := quoted(creditgrades.Constant{}, map[string][]float64{"A": {0.6, 0.2}}, "A")
	c.own, c.Bounds = nil, map[string][2]float64{"leverage": {0.1, 0.9}}
	if got := parameter(t, c.run(t), "leverage"); math.Abs(got.Value-0.6) > 1e-3 || got.State != schemas.StateFree {
		t.Errorf("got %+v, want a free 0.6", got)
	}
}

func TestAMemberWithNoBarrierIsNamed(t *testing.T) {
	c := pairOf(creditgrades.PCA{}, pcaTruth)
	c.own = func(entity string, s *target.Settings) {
		s.BarrierPerShare = map[string]*float64{"A": new(30.0)}[entity]
	}
	result := c.attempt(t)
	if result.Status != schemas.Failed || !strings.HasPrefix(*result.Reason, "B: ") || !strings.Contains(*result.Reason, "barrier_per_share") {
		t.Errorf("the fit is %s, with the flags %v", result.Status, result.Flags)
	}
}

// addReturns gives A and B a year of prices whose returns have a correlation.
func (c *trial) addReturns(correlation float64) {
	random, a, b := rand.New(rand.NewPCG(1, 2)), spot, spot
	for date := today; date > today-380; date = market.LastTradingDay(date - 1) {
		c.records.Equity = append(c.records.Equity,
			schemas.EquityBar{Stamp: schemas.Stamp{Entity: "A", Date: date}, Close: new(a)},
			schemas.EquityBar{Stamp: schemas.Stamp{Entity: "B", Date: date}, Close: new(b)})
		x, y := random.NormFloat64(), random.NormFloat64()
		a, b = a*math.Exp(0.02*x), b*math.Exp(0.02*(correlation*x+math.Sqrt(1-correlation*correlation)*y))
	}
}

func TestAPairTakesItsCorrelationFromOutsideItsOptions(t *testing.T) {
	for name, want := range map[string]struct {
		trial       *trial
		setting     *float64
		correlation float64
		state       schemas.State
	}{
		"pca from returns":     {pairOf(creditgrades.PCA{}, pcaTruth), nil, -0.6, schemas.StateUnidentified},
		"pca from the setting": {pairOf(creditgrades.PCA{}, pcaTruth), new(0.5), 0.5, schemas.StateUnidentified},
		"wishart from returns": {pairOf(creditgrades.Wishart{}, wishartTruth), nil, -0.6, schemas.StateDerived},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c := want.trial
			c.addReturns(-0.6)
			c.Correlation = want.setting
			result := c.run(t)
			shares, assets := parameter(t, result, "share_correlation").Value, parameter(t, result, "asset_correlation")
			if math.Abs(shares-want.correlation) > 0.1 || assets.Value*want.correlation <= 0 || assets.State != want.state {
				t.Errorf("the shares' correlation is %g and the assets' %+v", shares, assets)
			}
			if *result.RMSE > 1e-5 || slices.Contains(result.Flags, "correlation_from_returns") != (want.setting == nil) {
				t.Errorf("the error is %g, and the flags %v", *result.RMSE, result.Flags)
			}
			repricesMembers(t, &result)
		})
	}
}

func repricesMembers(t *testing.T, result *schemas.Result) {
	t.Helper()
	for _, r := range result.Residuals {
		got, err := rebuild(t, result, *r.Member).Option(schemas.OptionTerms{Type: schemas.OptionType(r.Kind), Strike: *r.Strike, Expiry: *r.Expiry})
		if check(t, err); math.Abs(*got.ImpliedVol-r.ModelValue) > 1e-9 {
			t.Fatalf("%s %s is repriced at %g, not %g", *r.Member, r.QuoteID, *got.ImpliedVol, r.ModelValue)
		}
	}
}

func TestAPairStartsFromItsLastFit(t *testing.T) {
	c := pairOf(creditgrades.Wishart{}, wishartTruth)
	cold := c.run(t)
	if !slices.Contains(cold.Flags, "correlation_assumed") || parameter(t, cold, "asset_correlation").State != schemas.StateUnidentified {
		t.Errorf("a correlation that nothing shows has the flags %v", cold.Flags)
	}
	cold.AsOf, cold.InputsHash = cold.AsOf.AddDate(0, 0, -1), "of other quotes"
	c.priors = []schemas.Result{cold}
	if warm := c.run(t); !slices.Contains(warm.Flags, "warm_start") || warm.Evaluations > 50 {
		t.Errorf("it took %d evaluations, with the flags %v", warm.Evaluations, warm.Flags)
	}
}

func TestTheThesisWeighsByTheSquaresOfBidAndAsk(t *testing.T) {
	c := thesis(t, "creditgrades_constant", "GM")
	c.Weights, c.MinWidth = target.WeightsSquares, 1e-6
	r := c.run(t).Residuals[0] // It is bid at 3.5 and offered at 3.7.
	vega := market.European{Type: schemas.Call, Forward: *r.Forward, Strike: *r.Strike, Years: r.ExpiryYears, Discount: *r.Discount}.Vega(r.MarketValue)
	if got, want := r.Weight/vega, 1/(3.7*3.7-3.5*3.5); math.Abs(got-want) > 1e-9 || r.ExpiryYears != 10.0/360 {
		t.Errorf("%s, at %g years, has the weight %g in price, want %g", r.QuoteID, r.ExpiryYears, got, want)
	}
}
