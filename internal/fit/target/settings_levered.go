package target

import (
	"errors"

	"github.com/recal/recal/schemas"
)

// LeveredSettings bear on fits of a firm's assets to the options on its shares.
type LeveredSettings struct {
	// Underlying is what a process fitted to options describes. By default that is the stock.
	Underlying schemas.Underlying `json:"underlying,omitempty" yaml:"underlying"`
	// DebtPerShare overrides the default point over the share count.
	DebtPerShare *float64 `json:"debt_per_share,omitempty" yaml:"debt_per_share"`
}

func (s *LeveredSettings) validate() error {
	var errs []error
	if s.Underlying != "" {
		errs = append(errs, oneOf("underlying", s.Underlying, schemas.UnderlyingStock, schemas.UnderlyingAssets))
	}
	if s.DebtPerShare != nil {
		errs = append(errs, within("debt_per_share", *s.DebtPerShare, 1e-9, 1e12))
	}
	return errors.Join(errs...)
}
