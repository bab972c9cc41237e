package levered

import (
	"math"
	"slices"

	"github.com/recal/recal/internal/fit/curvefit"
	"github.com/recal/recal/internal/fit/surface"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
)

// Issuer is a model as a firm that has both shares and debt. It serves one goroutine.
//
// Its leverage is not sought but solved for, from the value of the equity. So a search moves the model's own parameters,
// and [Issuer.Solve] turns those into the values of Curve, which the other methods take.
type Issuer struct {
	form
	Curve models.DefaultCurve
	// leverageAt is the place of the leverage among the curve's parameters.
	leverageAt int
}

// form is what differs between the kinds of firm.
type form interface {
	// Leverage returns the one at which the equity is worth so many times the debt's face, or NaN. It ignores the
	// leverage among the values.
	Leverage(equity float64, values []float64) float64
	// ShareVols writes the Black volatilities of options on the shares at the given ln(K/F), and reports whether they
	// could be had.
	ShareVols(dst, logStrikes []float64, expiry float64, values []float64) bool
	// AssetVol returns the yearly standard deviation of the assets' log return over so many years.
	AssetVol(years float64, values []float64) float64
}

// CanIssue reports whether [NewIssuer] takes a model.
func CanIssue(model models.Model) bool {
	switch model := model.(type) {
	case models.KnockOut, models.BarrierFirm:
		return true
	case models.Characteristic:
		return hasShares(model)
	}
	return false
}

// NewIssuer returns the firm of a model that [CanIssue], whose debt is due in maturity years.
func NewIssuer(model models.Model, maturity float64, discount *market.Curve) *Issuer {
	s := &Issuer{leverageAt: curvefit.LeverageAt(model.Spec().Parameters)}
	switch model := model.(type) {
	case models.KnockOut:
		s.Curve, s.form = model, knockOutForm{model}
	case models.BarrierFirm:
		s.Curve, s.form = model, barrierForm{model, models.Debt{Years: maturity, Rate: discount.Rate(maturity)}, s.leverageAt}
	case models.Characteristic:
		assets := NewAssets(model)
		s.Curve, s.form = AtMaturity{assets}, processForm{NewShares(assets), maturity, discount}
		s.leverageAt = len(model.Spec().Parameters)
	}
	return s
}

// Sought returns the model's parameters with those held still that a search should leave alone: the leverage, and any
// that no price can see.
func (s *Issuer) Sought(parameters []models.Parameter) []models.Parameter {
	if curve, ok := s.Curve.(AtMaturity); ok {
		return surface.Visible(curve.process, parameters)
	}
	parameters = slices.Clone(parameters)
	curvefit.Hold(&parameters[s.leverageAt], models.Leverage().Typical)
	return parameters
}

// Solve returns the curve's values when the model's are p, and the equity is worth so many times the debt's face.
func (s *Issuer) Solve(equity float64, p []float64) []float64 {
	values := make([]float64, max(len(p), s.leverageAt+1))
	copy(values, p)
	values[s.leverageAt] = s.Leverage(equity, values)
	return values
}

// processForm is a firm whose equity is a European call on its assets.
type processForm struct {
	shares   *Shares
	maturity float64
	discount *market.Curve
}

func (f processForm) Leverage(equity float64, values []float64) float64 {
	unit := f.discount.At(f.maturity)
	return math.Exp(-f.shares.assets.implyCover(equity/unit, f.maturity, values[:len(values)-1])) / unit
}

func (f processForm) ShareVols(dst, logStrikes []float64, expiry float64, values []float64) bool {
	last := len(values) - 1
	return f.shares.Vols(dst, logStrikes, logCover(values[last], f.discount, f.maturity), expiry, f.maturity, values[:last])
}

func (f processForm) AssetVol(years float64, values []float64) float64 {
	return f.shares.assets.volOver(years, values[:len(values)-1])
}
