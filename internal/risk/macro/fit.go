package macro

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/recal/recal/optimize"
)

// Model is a fitted index.
type Model struct {
	Return
	// RMSE and RSquared are those of the default probabilities.
	RMSE, RSquared float64
	// The index is fitted in covariates less their means and over their spreads, after a constant.
	means, spreads []float64
	weights        []float64
	plain, robust  mat.Dense
}

// CollinearError says that a covariate adds nothing to a constant and those before it.
type CollinearError struct{ Covariate int }

func (e CollinearError) Error() string { return fmt.Sprintf("covariate %d is collinear", e.Covariate) }

// Fit finds the index by least squares in the default probabilities, from a regression of their quantiles. The rows of
// covariates are in order of date.
func Fit(ctx context.Context, law Return, covariates *mat.Dense, pds []float64) (*Model, error) {
	m := &Model{Return: law}
	design, err := m.standardise(covariates)
	if err != nil {
		return nil, err
	}
	start, err := m.regress(design, pds)
	if err != nil {
		return nil, err
	}
	const farthest = 1000
	level := stat.Mean(pds, nil)
	residuals := func(r []float64, jacobian *mat.Dense, weights []float64) {
		for i, pd := range pds {
			index := floats.Dot(design.RawRowView(i), weights)
			if r[i] = (law.PD(index) - pd) / level; jacobian != nil {
				floats.ScaleTo(jacobian.RawRowView(i), math.Exp(law.part(1).LogDensity(index, 1))/level, design.RawRowView(i))
			}
		}
	}
	result, err := optimize.Minimize(ctx, optimize.Problem{
		Residuals: &optimize.Residuals{Len: len(pds), Eval: residuals, HasJacobian: true}, Start: start,
		Lower: slices.Repeat([]float64{-farthest}, len(start)), Upper: slices.Repeat([]float64{farthest}, len(start)),
	}, optimize.LevenbergMarquardt{}, optimize.Settings{})
	if err != nil {
		return nil, err
	} else if result.Status != optimize.Converged {
		return nil, fmt.Errorf("the search for the coefficients did not converge (%s)", result.Status)
	}
	errs, jacobian := make([]float64, len(pds)), mat.NewDense(len(pds), len(start), nil)
	residuals(errs, jacobian, result.X)
	m.weights, m.RMSE = result.X, level*floats.Norm(errs, 2)/math.Sqrt(float64(len(pds)))
	m.RSquared = 1 - m.RMSE*m.RMSE/stat.PopVariance(pds, nil)
	return m, m.findCovariances(jacobian, errs)
}

// standardise returns the design matrix, and refuses a covariate of which the others explain all but a sliver.
func (m *Model) standardise(covariates *mat.Dense) (*mat.Dense, error) {
	const leastUnexplained, rounding = 1e-4, 1e-12
	rows, columns := covariates.Dims()
	design := mat.NewDense(rows, columns+1, slices.Repeat([]float64{1}, rows*(columns+1)))
	for j := range columns {
		column := mat.Col(nil, j, covariates)
		mean, spread := stat.PopMeanStdDev(column, nil)
		if !(spread > rounding*math.Abs(mean)) {
			return nil, CollinearError{j}
		}
		floats.AddConst(-mean, column)
		design.SetCol(j+1, floats.ScaleTo(column, 1/spread, column))
		m.means, m.spreads = append(m.means, mean), append(m.spreads, spread)
	}
	var qr mat.QR
	var r mat.Dense
	qr.Factorize(design)
	qr.RTo(&r)
	for j := range columns {
		if own := r.At(j+1, j+1); own*own < leastUnexplained*float64(rows) {
			return nil, CollinearError{j}
		}
	}
	return design, nil
}

func (m *Model) regress(design *mat.Dense, pds []float64) (_ []float64, err error) {
	floor, indices := stat.Mean(pds, nil)/100, make([]float64, len(pds)) // A probability of 0 has no quantile.
	for i := 0; i < len(pds) && err == nil; i++ {
		indices[i], err = quantile(m.part(1), max(pds[i], floor))
	}
	var weights mat.VecDense
	if err == nil {
		err = weights.SolveVec(design, mat.NewVecDense(len(pds), indices))
	}
	return weights.RawVector().Data, err
}

// findCovariances works out the usual covariance of the weights, and that of Newey and West (1987), which allows for errors
// that persist and vary in size.
func (m *Model) findCovariances(jacobian *mat.Dense, errs []float64) error {
	rows, columns := jacobian.Dims()
	n, freedom := float64(rows), float64(rows-columns)
	var inverse, pulls mat.Dense
	inverse.Mul(jacobian.T(), jacobian)
	if inverse.Inverse(&inverse) != nil {
		return errors.New("the default probabilities do not determine the coefficients")
	}
	m.plain.Scale(floats.Dot(errs, errs)/freedom, &inverse)
	pulls.Product(mat.NewDiagDense(rows, errs), jacobian, &inverse)
	lags := int(4 * math.Pow(n/100, 2.0/9))
	kernel := mat.NewSymBandDense(rows, lags, nil)
	for i := range rows {
		for lag := 0; lag <= lags && i+lag < rows; lag++ {
			kernel.SetSymBand(i, i+lag, n/freedom*(1-float64(lag)/float64(lags+1)))
		}
	}
	m.robust.Product(pulls.T(), kernel, &pulls)
	return nil
}

// combine returns a linear function of the weights, with the larger of its two standard errors.
func (m *Model) combine(loads []float64) (value, stdError float64) {
	v := mat.NewVecDense(len(loads), loads)
	return floats.Dot(loads, m.weights), math.Sqrt(max(mat.Inner(v, &m.plain, v), mat.Inner(v, &m.robust, v), 0))
}

// Index returns the index at some covariates. At zeros it is the intercept.
func (m *Model) Index(covariates []float64) (value, stdError float64) {
	loads := []float64{1}
	for j, x := range covariates {
		loads = append(loads, (x-m.means[j])/m.spreads[j])
	}
	return m.combine(loads)
}

// Coefficient returns that of a covariate.
func (m *Model) Coefficient(covariate int) (value, stdError float64) {
	loads := make([]float64, len(m.weights))
	loads[covariate+1] = 1 / m.spreads[covariate]
	return m.combine(loads)
}
