package cds

import "github.com/recal/recal/schemas"

// Why a quote is dropped.
const (
	reasonExpired          schemas.Reason = "expired"
	reasonNonstandardTenor schemas.Reason = "nonstandard_tenor"
	reasonNoPrice          schemas.Reason = "no_price"
	reasonBadPrice         schemas.Reason = "bad_price"
	reasonNoCoupon         schemas.Reason = "no_coupon"
	reasonCrossed          schemas.Reason = "crossed"
	reasonDuplicate        schemas.Reason = "duplicate"
	reasonInfeasible       schemas.Reason = "infeasible"
	reasonAfterInfeasible  schemas.Reason = "after_infeasible"
)

// Flags that inform.
const (
	flagDefaultRecovery schemas.Flag = "default_recovery"
	flagAssumedCoupon   schemas.Flag = "assumed_coupon"
	flagSingleTenor     schemas.Flag = "single_tenor"
	flagRolled          schemas.Flag = "rolled"
	flagRunningMaximum  schemas.Flag = "running_maximum"
)

// FlagNoPhysical marks a fit of a firm that has no physical default probabilities, since the volatility of the assets,
// on which they rest, is not determined.
const FlagNoPhysical schemas.Flag = "physical_pd_withheld"

// FlagInfeasible marks a curve that is impossible from some tenor on. Its survival knots end at the last good one.
const FlagInfeasible schemas.Flag = "infeasible_curve"

// Other flags that make a fit suspect.
const (
	flagDoubtfulRecovery  schemas.Flag = "doubtful_recovery"
	flagImplausibleSpread schemas.Flag = "implausible_spread"
	flagImplausibleShape  schemas.Flag = "implausible_shape"
	flagInconsistentQuote schemas.Flag = "inconsistent_quote"
)
