package pricing

import (
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

// Carry returns the forward and the discount to any time, if the fitted process is that of a price itself.
func (m *Model) Carry() (forward, discount func(years float64) float64, ok bool) {
	s := m.stock
	if s == nil || s.levered != nil {
		return nil, nil, false
	}
	forward = func(years float64) float64 { return interpolate(s.forwards, s.spot, years) }
	return forward, func(years float64) float64 { return interpolate(s.discounts, 1, years) }, true
}

// CreditTerms returns the recovery and the discount curve of a fit that describes default.
func (m *Model) CreditTerms() (recovery float64, discount *market.Curve, ok bool) {
	if m.credit == nil {
		return 0, nil, false
	}
	return m.credit.recovery, m.credit.discount, true
}

// MarketCurve returns the discount curve that the fit was given, or nil if it publishes none.
func (m *Model) MarketCurve() (*market.Curve, error) { return m.source.curve(schemas.CurveDiscount) }
