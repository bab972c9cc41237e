package reference

import (
	"encoding/json"
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/recal/recal/internal/fit/options"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models/process"
	"github.com/recal/recal/schemas"
)

func init() {
	for _, name := range []string{"jump_intensity", "jump_log_std"} {
		register("rsjd", "calibrated_"+name, func(t *testing.T, in exactPuts) (float64, error) {
			return in.calibrate(t, schemas.MethodLeastSquares, 0)[name], nil
		})
	}
}

// exactPuts are European puts, one to an expiry.
type exactPuts struct {
	Spot, Rate    float64
	DividendYield float64 `json:"dividend_yield"`
	Strikes       []float64
	Years         []float64 `json:"maturities_years"`
	Prices        []float64 `json:"put_prices"`
	Start         map[string]float64
}

// calibrate fits rsjd to the puts as a vol surface, with errors=price, and from their start if they have one.
func (in exactPuts) calibrate(t *testing.T, method schemas.Method, seed int64) map[string]float64 {
	t.Helper()
	request := &target.Request{
		Model: process.RSJD{}, Parameters: process.RSJD{}.Spec().Parameters, Settings: new(target.Defaults()),
		View: new(target.View), Prior: in.Start,
	}
	request.Settings.Method, request.Settings.Seed, request.Settings.Errors = method, seed, target.ErrorsPrice
	for i, years := range in.Years {
		put := market.European{
			Type: schemas.Put, Strike: in.Strikes[i], Years: years,
			Forward: in.Spot * math.Exp((in.Rate-in.DividendYield)*years), Discount: math.Exp(-in.Rate * years),
		}
		vol, err := put.ImpliedVol(in.Prices[i])
		if err != nil {
			t.Fatal(err)
		}
		request.View.VolSurface = append(request.View.VolSurface, schemas.SurfacePoint{
			ExpiryYears: years, Strike: put.Strike, Forward: put.Forward, Discount: put.Discount, ImpliedVol: vol,
		})
	}
	var outcome target.Outcome
	if err := (options.Target{}).Fit(t.Context(), request, &outcome); err != nil {
		t.Fatal(err)
	}
	fitted := map[string]float64{}
	for _, p := range outcome.Parameters {
		fitted[p.Name] = p.Value
	}
	t.Logf("%s, seed %d: %v in %d evaluations", method, seed, fitted, outcome.Evaluations)
	return fitted
}

// recoveries counts the seeds from which a method finds the six parameters behind the eleven puts of Radnev (2012),
// table 4.3.
func recoveries(t *testing.T, method schemas.Method, seeds int64) (found int64) {
	cases := readCases(t, "testdata/radnev.json")
	var puts exactPuts
	if err := json.Unmarshal(cases[slices.IndexFunc(cases, func(c referenceCase) bool { return c.Quantity == "calibrated_jump_intensity" })].Inputs, &puts); err != nil {
		t.Fatal(err)
	}
	puts.Start = nil
	truth := map[string]float64{
		"sigma_1": 0.1, "sigma_2": 0.3, "switch_rate_12": 1, "jump_intensity": 0.25, "jump_log_mean": 0.1, "jump_log_std": 0.2, "spot": 100,
	}
	for seed := range seeds {
		if maps.EqualFunc(puts.calibrate(t, method, seed), truth, func(got, want float64) bool { return math.Abs(got-want) < 1e-3 }) {
			found++
		}
	}
	return found
}

var globalMethods = []schemas.Method{schemas.MethodAnnealing, schemas.MethodEvolutionary, schemas.MethodAuto}

func TestElevenExactPutsGiveBackTheirParameters(t *testing.T) {
	if testing.Short() {
		t.Skip("global searches take seconds")
	}
	for _, method := range globalMethods {
		if recoveries(t, method, 1) != 1 {
			t.Errorf("%s misses the truth", method)
		}
	}
}

func TestElevenExactPutsGiveBackTheirParametersFromNearlyEverySeed(t *testing.T) {
	testenv.Long(t)
	for _, method := range globalMethods {
		if found := recoveries(t, method, 20); found < 18 {
			t.Errorf("%s finds the truth from %d of 20 seeds", method, found)
		}
	}
}
