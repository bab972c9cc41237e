package reference

// skipped lists, by model, the quantities that recal does not compute.
var skipped = map[string][]string{
	// The product has no use for these.
	"halton":             {"value"},
	"jacobi_correlation": {"stationary_density"},
	"war1":               {"conditional_laplace", "transition_log_density"},

	// These belong to models and analytics that recal does not offer.
	"black_cox":                  {"best_fit_rmse", "black_cox_default_probability", "default_probability"},
	"cir_swap":                   {"cva", "cva_expected_shortfall", "cva_var", "discounted_expected_exposure"},
	"creditgrades_constant":      {"default_probability_discrete_monitoring"},
	"creditgrades_constant_pair": {"default_correlation", "joint_default_probability"},
	"creditrisk_plus": {
		"bernoulli_expected_shortfall", "diversification_ratio", "expected_shortfall", "joint_default_probability",
		"limit_expected_shortfall", "limit_quantile", "loss_probability",
	},
	"first_passage": {
		"cds_par_spread", "debt_value", "equity_call", "equity_value", "physical_pd", "unit_payment_at_default",
	},
	"first_passage_pair":     {"default_correlation", "joint_default_probability"},
	"frye_recovery":          {"conditional_recovery_cdf"},
	"gaussian_copula":        {"implied_asset_correlation"},
	"gbm_exposure":           {"expected_positive_exposure", "quantized_expected_exposure"},
	"kupiec_exposure":        {"conditional_expected_exposure_uniform_draw"},
	"merton_pair":            {"joint_default_probability_at_maturity"},
	"mlmc":                   {"samples"},
	"multi_factor_portfolio": {"conditional_pd"},
	"one_factor_mle":         {"asset_correlation", "pd"},
	"one_factor_moments":     {"asset_correlation"},
	"one_factor_portfolio": {
		"bucket_asymptotic_value_at_risk", "bucket_granularity_adjustment", "bucket_loss_std_dev",
		"bucket_value_at_risk_contribution", "conditional_pd", "default_correlation", "default_count_probability",
		"joint_default_probability", "large_portfolio_cdf", "large_portfolio_density",
		"large_portfolio_expected_shortfall", "large_portfolio_value_at_risk", "loss_std_dev",
	},
	"pca_pair":          {"joint_default_probability"},
	"simulation_budget": {"paths", "time_steps"},
	"single_claim":      {"loss_std_dev"},
	"stratified":        {"samples"},
	"vasicek":           {"large_pool_loss_cdf"},
	"vg_barrier":        {"bond_spread_bp", "default_probability", "par_spread_bp"},
	"vg_factor_barrier": {"default_probability"},
	"vg_factor_cva":     {"cva"},
	"vg_macro": {
		"conditional_default_probability", "default_probability", "stressed_default_probability",
	},
	"vg_stochastic_barrier": {"default_probability", "par_spread_bp"},
	"wishart_pair":          {"joint_default_probability_discrete_monitoring"},
	"zhou":                  {"joint_default_probability"},
}
