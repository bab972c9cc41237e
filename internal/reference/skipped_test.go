package reference

// skipped lists, by model, the quantities that recal does not compute.
var skipped = map[string][]string{
	// The product has no use for these.
	"halton":             {"value"},
	"jacobi_correlation": {"stationary_density"},
	"war1":               {"conditional_laplace", "transition_log_density"},

	// These belong to models and analytics that recal does not offer.
}
