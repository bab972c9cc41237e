package reference

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/internal/num/loss"
	"github.com/recal/recal/internal/num/loss/losstest"
	"github.com/recal/recal/internal/risk/dependence"
	"github.com/recal/recal/internal/risk/vasicek"
	"github.com/recal/recal/optimize"
)

// poolCase is of like names.
type poolCase struct {
	PD            float64   `json:"pd"`
	Correlation   float64   `json:"asset_correlation"`
	Confidence    float64   `json:"confidence"`
	Factor        float64   `json:"factor"`
	Factors       []float64 `json:"factors"`
	FactorWeights []float64 `json:"factor_weights"`
	Loss          float64   `json:"loss"`
	LossFraction  float64   `json:"loss_fraction"`
	Names         int       `json:"names"`
	Defaults      int       `json:"defaults"`
}

type bucketCase struct {
	Weights      []float64 `json:"exposure_weights"`
	LGDs         []float64 `json:"lgds"`
	PDs          []float64 `json:"pds"`
	Correlations []float64 `json:"asset_correlations"`
	Names        []int     `json:"names"`
	Confidence   float64   `json:"confidence"`
	Bucket       int       `json:"bucket_index"`
}

func (c poolCase) obligor() vasicek.Obligor {
	o := vasicek.Obligor{PD: c.PD}
	for _, weight := range c.FactorWeights {
		o.Loadings = append(o.Loadings, math.Sqrt(weight))
	}
	if o.Loadings == nil {
		return vasicek.Like(c.PD, c.Correlation)
	}
	return o
}

func (c poolCase) portfolio() *vasicek.Portfolio {
	whole := []vasicek.Facility{{Drawn: 1, Severity: loss.Severity{Mean: 1}}}
	return vasicek.NewPortfolio([]vasicek.Name{{Obligor: c.obligor(), Count: max(c.Names, 1), Facilities: whole}}, vasicek.Cycle{})
}

func (c poolCase) given(factors ...float64) (float64, error) {
	var pd [1]float64
	c.portfolio().Given(pd[:], factors...)
	return pd[0], nil
}

// cdf inverts the quantile function, from which the published distribution is drawn.
func (c poolCase) cdf(share float64) (float64, error) {
	return optimize.Brent(func(level float64) float64 { return c.portfolio().Pool().Quantile(level)[0] - share }, 1e-9, 1-1e-9, 0)
}

func (c bucketCase) portfolio() *vasicek.Portfolio {
	names := make([]vasicek.Name, len(c.PDs))
	for j := range names {
		names[j] = vasicek.Name{
			Obligor: vasicek.Like(c.PDs[j], c.Correlations[j]), Count: c.Names[j],
			Facilities: []vasicek.Facility{{Drawn: c.Weights[j], Severity: loss.Severity{Mean: c.LGDs[j]}}},
		}
	}
	return vasicek.NewPortfolio(names, vasicek.Cycle{})
}

func init() {
	registerLikeNames()
	registerBuckets()
	registerFacilities()
	registerDependence()
}

func registerLikeNames() {
	like := func(quantity string, evaluate func(*testing.T, poolCase) (float64, error)) {
		register("one_factor_portfolio", quantity, evaluate)
	}
	like("conditional_pd", func(_ *testing.T, c poolCase) (float64, error) { return c.given(c.Factor) })
	like("default_correlation", func(_ *testing.T, c poolCase) (float64, error) {
		return dependence.DefaultCorrelation(c.PD, c.PD, c.obligor().JointDefault(c.obligor())), nil
	})
	like("large_portfolio_cdf", func(_ *testing.T, c poolCase) (float64, error) { return c.cdf(c.Loss) })
	like("large_portfolio_density", func(_ *testing.T, c poolCase) (float64, error) {
		return math.Exp(c.obligor().LogRateDensity(c.Loss)), nil
	})
	tail := func(t *testing.T, c poolCase) loss.Tail {
		return losstest.Must(t)(c.portfolio().Pool().Figures(t.Context(), []float64{c.Confidence})).Tails[0]
	}
	like("large_portfolio_value_at_risk", func(t *testing.T, c poolCase) (float64, error) { return tail(t, c).ValueAtRisk.Value, nil })
	like("large_portfolio_expected_shortfall", func(t *testing.T, c poolCase) (float64, error) { return tail(t, c).Shortfall.Value, nil })
	like("default_count_probability", func(_ *testing.T, c poolCase) (float64, error) {
		return math.Exp(c.obligor().LogCountProbability(c.Names, c.Defaults)), nil
	})
	like("loss_std_dev", func(t *testing.T, c poolCase) (float64, error) {
		return losstest.Must(t)(c.portfolio().Mixture().Figures(t.Context(), nil, 1)).StdDev.Value, nil
	})
	register("multi_factor_portfolio", "conditional_pd", func(_ *testing.T, c poolCase) (float64, error) { return c.given(c.Factors...) })
	register("vasicek", "large_pool_loss_cdf", func(_ *testing.T, c poolCase) (float64, error) { return c.cdf(c.LossFraction) })
}

func registerBuckets() {
	buckets := func(quantity string, evaluate func(*testing.T, bucketCase) float64) {
		register("one_factor_portfolio", quantity, func(t *testing.T, c bucketCase) (float64, error) { return evaluate(t, c), nil })
	}
	limit := func(c bucketCase) []float64 { return c.portfolio().Pool().Quantile(c.Confidence) }
	buckets("bucket_asymptotic_value_at_risk", func(_ *testing.T, c bucketCase) float64 { return floats.Sum(limit(c)) })
	buckets("bucket_value_at_risk_contribution", func(_ *testing.T, c bucketCase) float64 { return limit(c)[c.Bucket] })
	buckets("bucket_loss_std_dev", func(t *testing.T, c bucketCase) float64 {
		return losstest.Must(t)(c.portfolio().Granular(t.Context(), nil)).StdDev.Value
	})
	buckets("bucket_granularity_adjustment", func(t *testing.T, c bucketCase) float64 {
		return losstest.Must(t)(c.portfolio().Granular(t.Context(), []float64{c.Confidence})).Tails[0].ValueAtRisk.Value - floats.Sum(limit(c))
	})
	buckets("joint_default_probability", func(_ *testing.T, c bucketCase) float64 {
		return vasicek.Like(c.PDs[0], c.Correlations[0]).JointDefault(vasicek.Like(c.PDs[1], c.Correlations[1]))
	})
}

func registerFacilities() {
	register("single_claim", "loss_std_dev", func(_ *testing.T, in map[string]float64) (float64, error) {
		claim := loss.Claim{Exposure: 1, PD: in["pd"], Severity: loss.Severity{Mean: in["lgd_mean"], StdDev: in["lgd_std_dev"]}}
		return loss.StandAlone([]loss.Claim{claim}, nil).StdDev.Value, nil
	})
	register("frye_recovery", "conditional_recovery_cdf", func(_ *testing.T, in map[string]float64) (float64, error) {
		severity := loss.Severity{Mean: 1 - in["recovery_mean"], StdDev: in["recovery_vol"]}
		return vasicek.Cycle{Recovery: in["recovery_factor_weight"]}.RecoveryCDF(severity, in["recovery"], in["factor"]), nil
	})
	// In the thesis drawings rise with the factor, and here they fall.
	register("kupiec_exposure", "conditional_expected_exposure_uniform_draw", func(_ *testing.T, in map[string]float64) (float64, error) {
		line := vasicek.Facility{Drawn: in["initial_draw"], Undrawn: 1 - in["initial_draw"], Severity: loss.Severity{Mean: 1}}
		return vasicek.Cycle{Draw: in["draw_factor_weight"]}.MeanLoss([]vasicek.Facility{line}, -in["factor"]), nil
	})
}

type defaultHistory struct {
	Rates []float64 `json:"default_rates"`
}

func (h defaultHistory) cohorts() (cohorts []vasicek.Cohort) {
	for _, rate := range h.Rates {
		cohorts = append(cohorts, vasicek.Cohort{Rate: rate})
	}
	return cohorts
}

func registerDependence() {
	register("gaussian_copula", "implied_asset_correlation", func(_ *testing.T, in map[string]float64) (float64, error) {
		return dependence.ImpliedAssetCorrelation(in["pd_1"], in["pd_2"], in["joint_pd"])
	})
	register("one_factor_mle", "pd", func(t *testing.T, h defaultHistory) (float64, error) {
		e, err := vasicek.FitRates(t.Context(), h.cohorts())
		return e.PD, err
	})
	register("one_factor_mle", "asset_correlation", func(t *testing.T, h defaultHistory) (float64, error) {
		e, err := vasicek.FitRates(t.Context(), h.cohorts())
		return e.Correlation, err
	})
	register("one_factor_moments", "asset_correlation", func(_ *testing.T, h defaultHistory) (float64, error) {
		e, err := vasicek.FitMoments(h.cohorts())
		return e.Correlation, err
	})
}
