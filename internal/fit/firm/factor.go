package firm

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/recal/recal/internal/num/loadings"
	"github.com/recal/recal/internal/num/vgamma"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/process"
	"github.com/recal/recal/optimize"
)

// Splits reports whether a model, or its form as a firm, is that of a [FactorName]: one that shares a factor with other
// names, and is variance gamma without it.
func Splits(model models.Model) bool {
	if form, ok := model.(dependentLevy); ok {
		model = form.Characteristic
	}
	factored, ok := model.(interface {
		models.Nesting
		Common() []string
	})
	return ok && slices.ContainsFunc(factored.Nested(), func(nest models.Nest) bool { return nest.Model == process.VarianceGamma{} })
}

// FactorSplit writes the log assets of each of several firms as its own variance gamma process plus a multiple of a
// common one, whose variance is 1 a year.
type FactorSplit struct {
	Factor          vgamma.Law
	Names           []FactorName
	CorrelationRMSE float64
}

// FactorName is one firm of a [FactorSplit].
type FactorName struct {
	Own     vgamma.Law
	Loading float64
	// The sum of two such processes is not one, and misses the shape of the firm's law over a step by these.
	SkewnessError, KurtosisError float64
}

// SplitFactor finds the loadings that best give the correlations off the diagonal, and then the factor that best keeps
// the skewness and kurtosis of each firm's law. Every firm keeps its variance.
//
// A. Hekimoglu, doctoral thesis, Middle East Technical University, 2018, section 4.12.1.
func SplitFactor(ctx context.Context, laws []vgamma.Law, correlations *mat.SymDense, step float64) (FactorSplit, error) {
	withFactor, err := loadings.Fit(correlations, 1)
	if err != nil {
		return FactorSplit{}, fmt.Errorf("no factor gives the correlations: %w", err)
	}
	rmse, _ := loadings.Misfit(correlations, withFactor)
	split := FactorSplit{Names: make([]FactorName, len(laws)), CorrelationRMSE: rmse}
	// The variables are the logarithm of the factor's nu, and the signed root of the share of its variance due to theta.
	errorsAt := func(r []float64, _ *mat.Dense, x []float64) {
		nu := math.Exp(x[0])
		split.Factor = vgamma.Law{Sigma: math.Sqrt(1 - x[1]*x[1]), Nu: nu, Theta: x[1] / math.Sqrt(nu)}
		for i, law := range laws {
			split.Names[i] = splitName(law, split.Factor, withFactor.At(i, 0), step)
			r[2*i], r[2*i+1] = split.Names[i].SkewnessError, split.Names[i].KurtosisError
		}
	}
	var slowest float64
	for _, law := range laws {
		slowest = max(slowest, law.Nu)
	}
	const lopsided = 0.5
	found, err := optimize.Minimize(ctx, optimize.Problem{
		Residuals: &optimize.Residuals{Len: 2 * len(laws), Eval: errorsAt},
		Lower:     []float64{math.Log(1.05 * slowest), -lopsided}, Upper: []float64{math.Log(50 * slowest), lopsided},
		Start: []float64{math.Log(2 * slowest), 0},
	}, nil, optimize.Settings{})
	// The best point of an unfinished search will do, since the errors that are left get published.
	if err != nil && !errors.Is(err, optimize.ErrUnfinished) {
		return FactorSplit{}, fmt.Errorf("no factor fits inside every firm's law: %w", err)
	}
	errorsAt(make([]float64, 2*len(laws)), nil, found.X)
	return split, nil
}

// splitName takes the factor out of a firm's law, by the rule that 1/nu, theta and the variance add up.
func splitName(law, factor vgamma.Law, correlation, step float64) FactorName {
	whole := law.Cumulants()
	name := FactorName{Loading: correlation * math.Sqrt(whole.Second)}
	nu, theta := 1/(1/law.Nu-1/factor.Nu), law.Theta-name.Loading*factor.Theta
	variance := whole.Second * (1 - correlation*correlation)
	// However skewed the firm is, half of its own variance is left to sigma.
	theta = math.Copysign(min(math.Abs(theta), math.Sqrt(variance/(2*nu))), theta)
	name.Own = vgamma.Law{Sigma: math.Sqrt(variance - theta*theta*nu), Nu: nu, Theta: theta}
	skewness, kurtosis := name.Own.Cumulants().Plus(factor.Times(name.Loading).Cumulants()).Shape(step)
	wantSkewness, wantKurtosis := whole.Shape(step)
	name.SkewnessError, name.KurtosisError = skewness-wantSkewness, kurtosis-wantKurtosis
	return name
}
