// Package firm estimates models of a firm's assets from the value of its equity. It holds the one equity likelihood,
// which serves every [models.Firm], and the estimators that are particular to the Merton model.
package firm

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/internal/num/spare"
	"github.com/recal/recal/internal/num/vec"
	"github.com/recal/recal/models"
)

// Point is a firm on one date. Equity and Debt are positive and in one money unit.
type Point struct {
	Equity float64
	// Debt is the face value, and Rate the continuous riskless rate to its maturity.
	Debt, Rate float64
}

// Assets returns the value of the assets at which the model prices the equity, or NaN.
func (at Point) Assets(model models.Firm, maturity float64, p []float64) float64 {
	assets, _ := at.invert(model, maturity, p)
	return assets
}

func (at Point) invert(model models.Firm, maturity float64, p []float64) (assets, delta float64) {
	if _, ok := model.(BlackCox); ok {
		model = BlackCox{at.Rate}
	}
	unit := at.risklessDebt(maturity)
	work := []float64{math.Log1p(at.Equity / unit), 0, math.Log(at.Equity / unit)}
	model.ImplyAssets(work[:1], work[1:2], work[2:], maturity, p)
	return unit * math.Exp(work[0]), math.Exp(work[1])
}

func (at Point) risklessDebt(maturity float64) float64 { return at.Debt * math.Exp(-at.Rate*maturity) }

// Return is one step of a history. It need not start where the one before ended: a new balance sheet or share count
// changes the firm between two returns without being a return itself.
type Return struct{ From, To Point }

// History is a series of returns, prepared for estimation. It keeps scratch space, so it serves one goroutine.
type History struct {
	step, maturity float64
	// ends holds the index of the point at which each return ends. It starts at the point before.
	ends []int32

	// By point: the debt's present value, and the equity and the most that the assets can be in units of that.
	logDebt, logEquity, logCeiling []float64
	// accruals are the logarithms of the debt's face over that value.
	accruals []float64
	// What the model last implied in its first regime, and by return its log returns and their log densities.
	inversion
	returns, logDensities []float64
	// chain is made for the first model that has two regimes.
	chain *chain
	// block holds the arrays.
	block []float64
}

// inversion is what a model implies at each point.
type inversion struct{ logAssets, logDelta []float64 }

// NewHistory prepares returns that are each step years long, for debt that is always maturity years from falling due.
func NewHistory(returns []Return, step, maturity float64) *History {
	h := &History{step: step, maturity: maturity, ends: make([]int32, len(returns))}
	points := 0
	for i := range returns {
		points++
		if i == 0 || returns[i].From != returns[i-1].To {
			points++
		}
		h.ends[i] = int32(points - 1)
	}
	h.block = carve(points, &h.logDebt, &h.logEquity, &h.logCeiling, &h.accruals, &h.logAssets, &h.logDelta, &h.returns, &h.logDensities)
	h.returns, h.logDensities = h.returns[:len(returns)], h.logDensities[:len(returns)]

	equity, debt, discount := h.logEquity, h.logDebt, h.logDelta
	for i, end := range h.ends {
		from, to := &returns[i].From, &returns[i].To
		equity[end-1], debt[end-1], discount[end-1] = from.Equity, from.Debt, -from.Rate*maturity
		equity[end], debt[end], discount[end] = to.Equity, to.Debt, -to.Rate*maturity
	}
	floats.ScaleTo(h.accruals, -1, discount)
	vec.Exp(discount, discount)
	for i := range points {
		debt[i] *= discount[i]
		equity[i] /= debt[i]
		h.logCeiling[i] = 1 + equity[i]
	}
	vec.Log(h.logDebt, debt)
	vec.Log(h.logEquity, equity)
	vec.Log(h.logCeiling, h.logCeiling)
	return h
}

// Release lets a later history use the memory of this one, which must not be used again.
func (h *History) Release() {
	blocks.Put(h.block)
	*h = History{}
}

var blocks spare.Slices[float64]

// carve gives each slice n elements of one block.
func carve(n int, slices ...*[]float64) (block []float64) {
	block = blocks.Get(n * len(slices))
	for i, slice := range slices {
		*slice = block[i*n : (i+1)*n : (i+1)*n]
	}
	return block
}

// LogLikelihood returns the log density of the log equity values at the ends of the returns, given those at their
// starts: the density of the implied asset returns, less ln(d ln equity / d ln assets) at each end. Where the model
// has two regimes, a filter sums over them.
//
// J.-C. Duan, Maximum likelihood estimation using price data of the derivative contract, Mathematical Finance 4
// (1994), 155-167.
func (h *History) LogLikelihood(model models.Firm, p []float64) float64 {
	h.forget()
	return h.logLikelihood(model, p)
}

// logLikelihood starts its inversions from the assets that the history holds.
func (h *History) logLikelihood(model models.Firm, p []float64) float64 {
	if regimes := regimesOf(model); len(regimes) > 1 {
		return h.filter(model.(Switching).Process(p), regimes, p)
	}
	h.imply(model, p)
	return h.implied(model, p)
}

// implied returns the log-likelihood of the assets last implied, which must be those of the model.
func (h *History) implied(model models.Firm, p []float64) float64 {
	h.emit(h.logDensities, h.returns, &h.inversion, model, p)
	if _, ok := model.(BlackCox); ok {
		return floats.Sum(h.logDensities) + h.logUntouched(p)
	}
	return floats.Sum(h.logDensities)
}

// emit writes the log density of each log equity value, from the asset returns that end in an inversion.
func (h *History) emit(dst, returns []float64, to *inversion, model models.Firm, p []float64) {
	model.LogDensities(dst, returns, h.step, p)
	for i, end := range h.ends {
		dst[i] -= to.logAssets[end] + to.logDelta[end] - h.logEquity[end]
	}
}

// forget sets the assets to those of a firm with riskless debt, so that no earlier call bears on the next result.
func (h *History) forget() {
	copy(h.logAssets, h.logCeiling)
	h.takeReturns()
}

func (h *History) imply(model models.Firm, p []float64) {
	if _, ok := model.(BlackCox); ok {
		h.implyBarrier(p)
		return
	}
	model.ImplyAssets(h.logAssets, h.logDelta, h.logEquity, h.maturity, p)
	h.takeReturns()
}

func (h *History) takeReturns() { h.returnsBetween(h.returns, &h.inversion, &h.inversion) }

func (h *History) returnsBetween(dst []float64, from, to *inversion) {
	for i, end := range h.ends {
		dst[i] = to.logAssets[end] - from.logAssets[end-1] + (h.logDebt[end] - h.logDebt[end-1])
	}
}

// AssetReturns returns the log returns of the assets that a model implies in its first regime.
func (h *History) AssetReturns(model models.Firm, p []float64) []float64 {
	h.forget()
	h.imply(model, p)
	return slices.Clone(h.returns)
}

// moments returns the annualised mean and standard deviation, with divisor n, of the asset returns last implied.
func (h *History) moments() (growth, vol float64) {
	n := float64(len(h.returns))
	mean := floats.Sum(h.returns) / n
	var squares float64
	for _, r := range h.returns {
		squares += (r - mean) * (r - mean)
	}
	return mean / h.step, math.Sqrt(squares / (n * h.step))
}
