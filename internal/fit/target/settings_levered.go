package target

import (
	"errors"

	"github.com/recal/recal/schemas"
)

// LeveredSettings bear on fits of a firm's assets to the options on its shares, or to several markets at once.
type LeveredSettings struct {
	// Underlying is what a process fitted to options describes. By default that is the stock.
	Underlying schemas.Underlying `json:"underlying,omitempty" yaml:"underlying"`
	// DebtPerShare overrides the default point over the share count.
	DebtPerShare *float64 `json:"debt_per_share,omitempty" yaml:"debt_per_share"`
	// The weights multiply each market's part of a joint fit's loss, and are 1 unless they are set.
	OptionsWeight *float64 `json:"options_weight,omitempty" yaml:"options_weight"`
	CDSWeight     *float64 `json:"cds_weight,omitempty" yaml:"cds_weight"`
	EquityWeight  *float64 `json:"equity_weight,omitempty" yaml:"equity_weight"`
}

func (s *LeveredSettings) validate() error {
	var errs []error
	if s.Underlying != "" {
		errs = append(errs, oneOf("underlying", s.Underlying, schemas.UnderlyingStock, schemas.UnderlyingAssets))
	}
	return errors.Join(append(errs,
		unsetOrWithin("debt_per_share", s.DebtPerShare, 1e-9, 1e12),
		unsetOrWithin("options_weight", s.OptionsWeight, 1e-6, 1e6),
		unsetOrWithin("cds_weight", s.CDSWeight, 1e-6, 1e6),
		unsetOrWithin("equity_weight", s.EquityWeight, 1e-6, 1e6),
	)...)
}
