package reference

// skipped lists, by model, the quantities that recal does not compute, since it has no use for them.
var skipped = map[string][]string{
	"halton":             {"value"},
	"jacobi_correlation": {"stationary_density"},
	"war1":               {"conditional_laplace", "transition_log_density"},
}
