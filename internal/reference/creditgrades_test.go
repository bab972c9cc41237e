package reference

import (
	"encoding/csv"
	"math"
	"os"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/creditgrades"
	"github.com/recal/recal/schemas"
)

// knockOutCase is in the notation of Arian (2010).
type knockOutCase struct {
	Spot     float64 `json:"spot"`
	Barrier  float64 `json:"default_barrier"`
	Strike   float64 `json:"strike"`
	Years    float64 `json:"maturity_years"`
	Rate     float64 `json:"rate"`
	Yield    float64 `json:"dividend_yield"`
	Recovery float64 `json:"recovery_rate"`
	PerYear  float64 `json:"payments_per_year"`
	Firm     int     `json:"firm_index"`
	Argument float64 `json:"laplace_argument"`

	AssetVol float64 `json:"asset_volatility"`

	Kappas   []float64   `json:"mean_reversion_speeds"`
	Thetas   []float64   `json:"long_run_eigenvalues"`
	Sigmas   []float64   `json:"eigenvalue_volatilities"`
	Starts   []float64   `json:"initial_eigenvalues"`
	Angle    float64     `json:"eigenvector_angle"`
	Loadings [][]float64 `json:"loadings"`

	Beta      float64       `json:"degrees_of_freedom"`
	M         [2][2]float64 `json:"mean_reversion_matrix"`
	Q         [2][2]float64 `json:"volatility_matrix"`
	Start     [2][2]float64 `json:"initial_covariance"`
	Exponents [2]float64    `json:"exponents"`

	Tickers  []string  `json:"tickers"`
	Subset   string    `json:"subset"`
	Barriers []float64 `json:"default_barriers"`
	Yields   []float64 `json:"dividend_yields"`
}

// firm returns the case's model, and the values at which it describes the case's firm.
func (in knockOutCase) firm() (model models.KnockOut, p []float64) {
	p = []float64{in.Barrier / (in.Barrier + in.Spot)}
	for i := range in.Kappas {
		p = append(p, in.Starts[i], in.Kappas[i], in.Thetas[i], in.Sigmas[i])
	}
	switch {
	case in.AssetVol > 0:
		return creditgrades.Constant{}, append(p, in.AssetVol)
	case len(in.Kappas) == 1:
		loading := in.Loadings[in.Firm][0]
		p[1], p[3], p[4] = loading*loading*p[1], loading*loading*p[3], math.Abs(loading)*p[4]
		return creditgrades.Heston{}, p
	case len(in.Kappas) == 2:
		model, p = creditgrades.PCA{}, append(p, in.Angle)
	default:
		model, p = creditgrades.Wishart{}, append(p, in.wishart()...)
	}
	if in.Firm == 1 {
		p = model.(models.FirmPair).Second(p)
	}
	return model, p
}

func (in knockOutCase) wishart() (p []float64) {
	v := func(i, j int) float64 { return in.Q[0][i]*in.Q[0][j] + in.Q[1][i]*in.Q[1][j] }
	for i := range 2 {
		kappa := -2 * in.M[i][i]
		p = append(p, in.Start[i][i], kappa, in.Beta*v(i, i)/kappa, in.M[i][1-i])
	}
	return append(p, in.Beta, in.Start[0][1]/math.Sqrt(in.Start[0][0]*in.Start[1][1]), v(0, 1)/math.Sqrt(v(0, 0)*v(1, 1)))
}

func (in knockOutCase) option() market.European {
	return market.European{
		Type: schemas.Call, Forward: in.Spot * math.Exp((in.Rate-in.Yield)*in.Years), Strike: in.Strike, Years: in.Years,
		Discount: math.Exp(-in.Rate * in.Years),
	}
}

func (in knockOutCase) call() float64 {
	model, p := in.firm()
	option, value := in.option(), []float64{0}
	model.Calls(value, []float64{in.Strike / option.Forward}, in.Years, p)
	return option.Discount * option.Forward * value[0]
}

func knockOutSurvival(model models.KnockOut, p []float64, years float64) float64 {
	survival := []float64{0}
	model.Survival(survival, []float64{years}, p, nil)
	return survival[0]
}

// parSpread pays protection at the ends of periods, and no accrued premium.
func (in knockOutCase) parSpread() float64 {
	model, p := in.firm()
	protection, annuity, before := 0.0, 0.0, 1.0
	for i := 1.0; i <= in.PerYear*in.Years; i++ {
		survival, discount := knockOutSurvival(model, p, i/in.PerYear), math.Exp(-in.Rate*i/in.PerYear)
		protection, annuity, before = protection+discount*(before-survival), annuity+discount*survival/in.PerYear, survival
	}
	return (1 - in.Recovery) * protection / annuity
}

// misses returns the errors in price on the thesis's quotes, and each quote's ask² - bid².
func (in knockOutCase) misses(t *testing.T) (misses, widths []float64) {
	for i, ticker := range in.Tickers {
		text, err := os.Open(testenv.Sample(t, "data/gm-ford/"+map[string]string{"GM": "gm", "F": "ford"}[ticker]+"_calls.csv"))
		if err != nil {
			t.Fatal(err)
		}
		rows, err := csv.NewReader(text).ReadAll()
		if _ = text.Close(); err != nil {
			t.Fatal(err)
		}
		for _, row := range rows[1:] {
			cell := func(name string) float64 {
				value, _ := strconv.ParseFloat(row[slices.Index(rows[0], name)], 64)
				return value
			}
			in.Firm, in.Barrier, in.Yield = i, in.Barriers[i], in.Yields[i]
			in.Spot, in.Strike, in.Years = cell("spot"), cell("strike"), cell("maturity_years")
			if bid, ask := cell("bid"), cell("ask"); in.Subset == "all" || bid > 0 && in.Strike >= 0.75*in.Spot {
				misses, widths = append(misses, in.call()-cell("mid")), append(widths, ask*ask-bid*bid)
			}
		}
	}
	return misses, widths
}

func registerKnockOut(model, quantity string, evaluate func(in knockOutCase) float64) {
	register(model, quantity, func(_ *testing.T, in knockOutCase) (float64, error) { return evaluate(in), nil })
}

func init() {
	for _, model := range []string{"creditgrades_constant", "pca", "wishart"} {
		registerKnockOut(model, "call_price", knockOutCase.call)
		registerKnockOut(model, "cds_par_spread", knockOutCase.parSpread)
		registerKnockOut(model, "put_price", func(in knockOutCase) float64 {
			return in.call() - in.option().Discount*(in.option().Forward-in.Strike)
		})
		registerKnockOut(model, "survival_probability", func(in knockOutCase) float64 {
			model, p := in.firm()
			return knockOutSurvival(model, p, in.Years)
		})
		register(model, "implied_volatility", func(_ *testing.T, in knockOutCase) (float64, error) { return in.option().ImpliedVol(in.call()) })
	}
	registerFirmPairs()
	registerStandardCreditGrades()
}

func registerFirmPairs() {
	for _, model := range []string{"pca", "wishart"} {
		registerKnockOut(model, "integrated_variance_laplace", func(in knockOutCase) float64 {
			model, p := in.firm()
			value := []float64{0}
			model.(models.IntegratedVariance).LogLaplace(value, []float64{in.Argument}, []float64{in.Years}, p)
			return math.Exp(value[0])
		})
	}
	register("pca", "price_rmse", func(t *testing.T, in knockOutCase) (sum float64, _ error) {
		misses, _ := in.misses(t)
		for _, miss := range misses {
			sum += miss * miss
		}
		return math.Sqrt(sum / float64(len(misses))), nil
	})
	register("pca", "thesis_objective", func(t *testing.T, in knockOutCase) (sum float64, _ error) {
		misses, widths := in.misses(t)
		for i, miss := range misses {
			sum += miss * miss / (widths[i] * widths[i])
		}
		return sum, nil
	})
	registerKnockOut("wishart", "joint_asset_moment", func(in knockOutCase) float64 {
		_, p := in.firm()
		return creditgrades.Wishart{}.JointMoment(in.Exponents[0], in.Exponents[1], in.Years, p)
	})
	for i, quantity := range []string{"correlation_drift", "correlation_variance_rate"} {
		registerKnockOut("wishart", quantity, func(in knockOutCase) float64 {
			_, p := in.firm()
			drift, variance := creditgrades.Wishart{}.CorrelationRates(p)
			return []float64{drift, variance}[i]
		})
	}
}

func registerStandardCreditGrades() {
	survival := func(in numbers, exact bool, years float64) float64 {
		barrier := in["mean_global_recovery"] * in["debt_per_share"]
		leverage := barrier / (barrier + in["spot"])
		return knockOutSurvival(creditgrades.Standard{Exact: exact}, []float64{leverage, (1 - leverage) * in["equity_volatility"], in["barrier_stdev"]}, years)
	}
	// The premium is continuous. The annuity's variable is the root of the time.
	spread := func(in numbers, exact bool) float64 {
		rate, years := in["rate"], in["maturity_years"]
		risky := func(t float64) float64 { return math.Exp(-rate*t) * survival(in, exact, t) }
		annuity := quad.Fixed(func(v float64) float64 { return 2 * v * risky(v*v) }, 0, math.Sqrt(years), 64, nil, 0)
		return (1 - in["recovery_rate"]) * (1 - risky(years) - rate*annuity) / annuity
	}
	for form, exact := range map[string]bool{"approximate": false, "exact": true} {
		register("creditgrades", "survival_probability_"+form, func(_ *testing.T, in numbers) (float64, error) {
			return survival(in, exact, in["maturity_years"]), nil
		})
		register("creditgrades", "cds_spread_continuous_"+form, func(_ *testing.T, in numbers) (float64, error) { return spread(in, exact), nil })
	}
	register("creditgrades", "cds_spread_act360_bp", func(_ *testing.T, in numbers) (float64, error) {
		return 1e4 * spread(in, false) * 360 / 365, nil
	})
}
