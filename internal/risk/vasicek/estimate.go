package vasicek

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/combin"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/recal/recal/internal/num/special"
	"github.com/recal/recal/mle"
	"github.com/recal/recal/optimize"
)

// Cohort is the obligors of one period, and the share of them that defaulted. Obligors is zero if it is not known.
type Cohort struct {
	Rate     float64
	Obligors int
}

// Estimate is of like obligors of one factor. An error is not finite where the data give none, as on a bound.
type Estimate struct{ PD, PDError, Correlation, CorrelationError float64 }

// LogCountProbability returns the log probability that so many of some like obligors of one factor default.
func (o Obligor) LogCountProbability(obligors, defaults int) float64 {
	const reach, drop = 40, 36
	probit, n, k := o.probit(), float64(obligors), float64(defaults)
	cost := func(x float64) float64 {
		z := probit.level - probit.slopes[0]*x
		return x*x/2 - k*special.LogNormalCDF(z) - (n-k)*special.LogNormalCDF(-z)
	}
	// The cost is convex, and its curvature at most 1 + n slope². So the trapezoid rule goes outwards from its minimum.
	step := 0.7 / math.Hypot(1, math.Sqrt(n)*probit.slopes[0])
	mode, least, err := optimize.MinimizeScalar(cost, 0, -reach, reach, step)
	if err != nil {
		return math.NaN()
	}
	sum := 1.0
	for _, direction := range []float64{-step, step} {
		for x, excess := mode+direction, 0.0; excess < drop; x += direction {
			excess = cost(x) - least
			sum += math.Exp(-excess)
		}
	}
	return combin.LogGeneralizedBinomial(n, k) - least + math.Log(sum*step/math.Sqrt(2*math.Pi))
}

// LogRateDensity returns the log density of the share that defaults in a large pool of like obligors of one factor.
func (o Obligor) LogRateDensity(rate float64) float64 {
	probit, z := o.probit(), mathext.NormalQuantile(rate)
	x := (probit.level - z) / probit.slopes[0]
	return (z*z-x*x)/2 - math.Log(math.Abs(probit.slopes[0]))
}

// FitCounts maximises the likelihood of the numbers of defaults. It copes with periods that have none, and does not
// take binomial noise for correlation.
func FitCounts(ctx context.Context, cohorts []Cohort) (Estimate, error) {
	if slices.ContainsFunc(cohorts, func(c Cohort) bool { return c.Obligors == 0 }) {
		return Estimate{}, errors.New("it needs the number of obligors in every year")
	}
	start, err := FitMoments(cohorts)
	if err != nil {
		return Estimate{}, err
	}
	problem := likelihood(cohorts, func(o Obligor, c Cohort) float64 {
		return o.LogCountProbability(c.Obligors, int(math.Round(c.Rate*float64(c.Obligors))))
	})
	problem.Start = []float64{mathext.NormalQuantile(start.PD), max(start.Correlation, 0.05)}
	found, err := mle.Maximize(ctx, problem, nil, optimize.Settings{})
	if err != nil {
		return Estimate{}, err
	}
	return estimateAt(found.X, found.StandardErrors), nil
}

// FitRates maximises the likelihood of the rates of a large pool, whose normal quantiles are normal.
func FitRates(ctx context.Context, cohorts []Cohort) (Estimate, error) {
	quantiles := make([]float64, len(cohorts))
	for i, c := range cohorts {
		if quantiles[i] = mathext.NormalQuantile(c.Rate); math.IsInf(quantiles[i], 0) {
			return Estimate{}, errors.New("it cannot take a year in which none or all defaulted")
		}
	}
	mean, variance := stat.PopMeanVariance(quantiles, nil)
	x := []float64{mean / math.Sqrt(1+variance), variance / (1 + variance)}
	if slices.Min(quantiles) == slices.Max(quantiles) || x[1] > MostCorrelated {
		return Estimate{}, errors.New("the rates vary too little or too much for it")
	}
	stdErrors, err := mle.StandardErrors(ctx, likelihood(cohorts, func(o Obligor, c Cohort) float64 { return o.LogRateDensity(c.Rate) }), x)
	if err != nil {
		return Estimate{}, err
	}
	return estimateAt(x, stdErrors), nil
}

// likelihood is a problem in the default threshold and the correlation.
func likelihood(cohorts []Cohort, logDensity func(Obligor, Cohort) float64) mle.Problem {
	return mle.Problem{
		Lower: []float64{-7, 0}, Upper: []float64{7, MostCorrelated},
		LogLikelihood: func(x []float64) (sum float64) {
			o := Like(special.NormalCDF(x[0]), x[1])
			for _, c := range cohorts {
				sum += logDensity(o, c)
			}
			return sum
		},
	}
}

func estimateAt(x, stdErrors []float64) Estimate {
	return Estimate{special.NormalCDF(x[0]), distuv.UnitNormal.Prob(x[0]) * stdErrors[0], x[1], stdErrors[1]}
}

// FitMoments matches the mean rate, and the mean share of pairs that both defaulted. Where the number of obligors is
// not known that is the square of the rate. The errors are the jackknife's.
func FitMoments(cohorts []Cohort) (Estimate, error) {
	var e Estimate
	if e.PD, e.Correlation = matchMoments(cohorts); e.PD <= 0 || e.PD >= 1 {
		return e, errors.New("it needs both defaults and survivals")
	}
	pds, correlations := make([]float64, len(cohorts)), make([]float64, len(cohorts))
	for i := range cohorts {
		pds[i], correlations[i] = matchMoments(slices.Concat(cohorts[:i], cohorts[i+1:]))
	}
	scale := math.Sqrt(float64(len(cohorts) - 1))
	e.PDError, e.CorrelationError = scale*stat.PopStdDev(pds, nil), scale*stat.PopStdDev(correlations, nil)
	if e.Correlation == 0 || e.Correlation == MostCorrelated {
		e.CorrelationError = math.NaN()
	}
	return e, nil
}

func matchMoments(cohorts []Cohort) (pd, correlation float64) {
	var joint float64
	for _, c := range cohorts {
		pairs := c.Rate * c.Rate
		if n := float64(c.Obligors); n > 1 {
			pairs = c.Rate * (c.Rate*n - 1) / (n - 1)
		}
		pd, joint = pd+c.Rate, joint+pairs
	}
	pd, joint = pd/float64(len(cohorts)), joint/float64(len(cohorts))
	excess := func(correlation float64) float64 {
		o := Like(pd, correlation)
		return o.JointDefault(o) - joint
	}
	if excess(0) >= -1e-12*joint {
		return pd, 0
	}
	correlation, err := optimize.Brent(excess, 0, MostCorrelated, 0)
	if err != nil {
		return pd, MostCorrelated
	}
	return pd, correlation
}
