package models

// SharedShock is a [DefaultCurve] in which all firms feel one shock, and are independent once it is known.
type SharedShock interface {
	DefaultCurve
	// Common names the parameters that describe the shock. Two firms share it only if they agree on these, which the
	// settings fix and depends_on see to.
	Common() []string
	// JointDefault returns the probability that the firms with the parameter values a and b both default within so
	// many years. It reads the common parameters from a, and does not depend on interest rates.
	JointDefault(years float64, a, b []float64) float64
}
