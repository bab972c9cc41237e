package target

import (
	"errors"

	"github.com/recal/recal/models"
)

// KnockOutSettings bear on fits of a [models.KnockOut].
type KnockOutSettings struct {
	// BarrierPerShare overrides GlobalRecovery times the debt per share.
	BarrierPerShare *float64 `json:"barrier_per_share,omitempty" yaml:"barrier_per_share"`
	// GlobalRecovery is the share of all the debt that is recovered at default, if not the default.
	GlobalRecovery *float64 `json:"global_recovery,omitempty" yaml:"global_recovery"`
	// Correlation overrides that of a pair of firms' share returns.
	Correlation *float64 `json:"correlation,omitempty" yaml:"correlation"`
}

// defaultGlobalRecovery is that of the CreditGrades technical document.
const defaultGlobalRecovery = 0.5

func (s *KnockOutSettings) validate() error {
	return errors.Join(
		unsetOrWithin("barrier_per_share", s.BarrierPerShare, 1e-9, 1e12),
		unsetOrWithin("global_recovery", s.GlobalRecovery, 0.001, 1),
		unsetOrWithin("correlation", s.Correlation, -0.99, 0.99),
	)
}

func unsetOrWithin(key string, value *float64, lowest, highest float64) error {
	if value == nil {
		return nil
	}
	return within(key, *value, lowest, highest)
}

// For returns the settings by which a model's default point is found, from a balance sheet or as DebtPerShare. That of
// a [models.KnockOut] is its barrier: the global recovery times all of the debt.
func (s *Settings) For(model models.Model) *Settings {
	if _, ok := model.(models.KnockOut); !ok {
		return s
	}
	own, recovery := *s, defaultGlobalRecovery
	if s.GlobalRecovery != nil {
		recovery = *s.GlobalRecovery
	}
	own.ShortDebtWeight, own.LongDebtWeight, own.LiabilitiesWeight = recovery, recovery, recovery
	if own.DebtPerShare = s.BarrierPerShare; own.DebtPerShare == nil && s.DebtPerShare != nil {
		own.DebtPerShare = new(recovery * *s.DebtPerShare)
	}
	return &own
}
