package target

import "errors"

// Weights says how much each quote's error counts.
type Weights string

// The weightings.
const (
	WeightsBidAsk Weights = "bid_ask"
	WeightsEqual  Weights = "equal"
)

// Loss says how a weighted error is scored.
type Loss string

// The losses.
const (
	// LossHuber is quadratic up to one bid-ask width and linear beyond.
	LossHuber   Loss = "huber"
	LossSquared Loss = "squared"
)

// OptionSettings bear on fits to options.
type OptionSettings struct {
	Weights Weights `json:"weights" yaml:"weights"`
	Loss    Loss    `json:"loss" yaml:"loss"`
	// MinDays and MinDelta drop the quotes that are too close to expiry or too far from the money.
	MinDays  float64 `json:"min_days" yaml:"min_days"`
	MinDelta float64 `json:"min_delta" yaml:"min_delta"`
}

func defaultOptionSettings() OptionSettings {
	return OptionSettings{Weights: WeightsBidAsk, Loss: LossHuber, MinDays: 7, MinDelta: 0.02}
}

func (s *OptionSettings) validate() error {
	return errors.Join(
		oneOf("weights", s.Weights, WeightsBidAsk, WeightsEqual),
		oneOf("loss", s.Loss, LossHuber, LossSquared),
		within("min_days", s.MinDays, 0, 36500),
		within("min_delta", s.MinDelta, 0, 0.5),
	)
}
