package reference

// skipped lists, by model, the quantities that recal does not compute.
var skipped = map[string][]string{
	// The product has no use for these.
	"halton":             {"value"},
	"jacobi_correlation": {"stationary_density"},
	"war1":               {"conditional_laplace", "transition_log_density"},

	// These belong to models and analytics that recal does not offer.
	"cir_swap":                   {"cva", "cva_expected_shortfall", "cva_var", "discounted_expected_exposure"},
	"creditgrades_constant":      {"default_probability_discrete_monitoring"},
	"creditgrades_constant_pair": {"default_correlation", "joint_default_probability"},
	"first_passage_pair":         {"default_correlation", "joint_default_probability"},
	"gbm_exposure":               {"expected_positive_exposure", "quantized_expected_exposure"},
	"merton_pair":                {"joint_default_probability_at_maturity"},
	"mlmc":                       {"samples"},
	"pca_pair":                   {"joint_default_probability"},
	"simulation_budget":          {"paths", "time_steps"},
	"stratified":                 {"samples"},
	"vg_factor_cva":              {"cva"},
	"vg_macro": {
		"conditional_default_probability", "default_probability", "stressed_default_probability",
	},
	"wishart_pair": {"joint_default_probability_discrete_monitoring"},
	"zhou":         {"joint_default_probability"},
}
