package options

import (
	"fmt"

	"github.com/recal/recal/internal/fit/levered"
	"github.com/recal/recal/internal/fit/target"
)

// Market is a firm's options as one part of a joint fit.
type Market struct {
	levered.Quotes
	sample   *sample
	settings *target.Settings
}

// ReadMarket cleans the quotes as a fit to them alone would. Their weights are scaled so that a typical quote's weighted
// error is in bid-ask widths.
func ReadMarket(request *target.Request, outcome *target.Outcome) (*Market, error) {
	settings := request.Settings
	if settings.Loss != target.LossHuber && settings.Loss != target.LossSquared {
		return nil, fmt.Errorf("loss: a joint fit takes %s or %s, not %s", target.LossHuber, target.LossSquared, settings.Loss)
	}
	s, err := readSample(request, outcome)
	if err != nil {
		return nil, err
	}
	widths := make([]float64, len(s.residuals))
	for i := range s.residuals {
		r := &s.residuals[i]
		widths[i] = r.Weight * max(widthOf(r, target.ErrorsVol, settings.MinWidth), settings.MinWidth*r.MarketValue)
	}
	typical := medianOfPositive(widths)
	for i := range s.residuals {
		s.residuals[i].Weight /= typical
	}
	return &Market{s.levered(), s, settings}, nil
}

// Publish gives the outcome that read the market its residuals, at the model's vols, and judges the quotes.
func (m *Market) Publish(vols []float64, outcome *target.Outcome) {
	m.Miss(vols)
	outcome.Residuals = m.sample.residuals
	doubtUnresolved(m.sample.residuals, m.Unresolved(vols), outcome)
	testAgainstWidths(m.sample, m.settings.MinWidth, outcome)
	judgeConsistency(outcome)
	if m.sample.singleExpiry() {
		outcome.Flag(flagSingleExpiry)
	}
}

// Miss returns the measure of the model's vols that gates.suspect.relative_error limits.
func (m *Market) Miss(vols []float64) float64 {
	for i, vol := range vols {
		m.sample.residuals[i].ModelValue = vol
	}
	return relativeMiss(m.sample.residuals)
}
