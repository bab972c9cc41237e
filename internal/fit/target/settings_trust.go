package target

import (
	"errors"
	"fmt"
)

// TrustSettings say how steady a series of fits is kept, and what each must pass.
type TrustSettings struct {
	// Pull is the share of its error that a fit may give up to stay near the one before. Nil is DefaultPull in a
	// standing service, and none in a command.
	Pull  *float64 `json:"pull,omitempty" yaml:"pull"`
	Gates Gates    `json:"gates,omitzero" yaml:"gates"`
}

const (
	// DefaultPull is the pull of a standing service.
	DefaultPull = 0.02
	// defaultRelativeError is the gate past which any fit to quotes is suspect, unless the settings give another.
	defaultRelativeError = 0.1
)

// Chained reports whether a command's fits are to be pulled, and so need the results before them.
func (s *TrustSettings) Chained() bool { return s.Pull != nil && *s.Pull > 0 }

// Gates are the limits past which a fit is suspect, and those past which it fails.
type Gates struct {
	Suspect Gate `json:"suspect,omitzero" yaml:"suspect"`
	Failed  Gate `json:"failed,omitzero" yaml:"failed"`
}

// Gate is a set of limits. One that is nil does not apply, unless a target has a default for it.
type Gate struct {
	// RMSE is in the unit of the published one.
	RMSE *float64 `json:"rmse,omitempty" yaml:"rmse"`
	// RelativeError is the typical miss as a share of the quotes, as each market measures it.
	RelativeError *float64 `json:"relative_error,omitempty" yaml:"relative_error"`
	// VolError is the share by which the greater of a joint fit's volatility and the realised one exceeds the lesser.
	VolError *float64 `json:"vol_error,omitempty" yaml:"vol_error"`
	// OutsideBidAsk is the share of the quotes with a bid and an ask that the model prices outside them.
	OutsideBidAsk *float64 `json:"outside_bid_ask,omitempty" yaml:"outside_bid_ask"`
	// MinQuotes is the fewest observations that pass.
	MinQuotes       *int     `json:"min_quotes,omitempty" yaml:"min_quotes"`
	ConditionNumber *float64 `json:"condition_number,omitempty" yaml:"condition_number"`
	// BandWidth is the greatest distance from pd_low to pd_high.
	BandWidth *float64 `json:"band_width,omitempty" yaml:"band_width"`
	// Flags are those that a fit must not carry.
	Flags FlagList `json:"flags,omitempty" yaml:"flags"`
}

func (s *TrustSettings) validate() error {
	errs := []error{s.Gates.Suspect.validate("gates.suspect."), s.Gates.Failed.validate("gates.failed.")}
	if s.Pull != nil {
		if err := within("pull", *s.Pull, 0, 0.5); err != nil {
			errs = append(errs, fmt.Errorf("%w; it is a share of the error, so 2%% is 0.02", err))
		}
	}
	suspect, failed := s.Gates.Suspect.ceilings(), s.Gates.Failed.ceilings()
	for i, c := range suspect {
		if harsher := failed[i].limit; c.limit != nil && harsher != nil && *harsher < *c.limit {
			errs = append(errs, fmt.Errorf("gates.failed.%s: %g is less than gates.suspect.%[1]s, %[3]g", c.key, *harsher, *c.limit))
		}
	}
	if few, fewer := s.Gates.Suspect.MinQuotes, s.Gates.Failed.MinQuotes; few != nil && fewer != nil && *fewer > *few {
		errs = append(errs, fmt.Errorf("gates.failed.min_quotes: %d is more than gates.suspect.min_quotes, %d", *fewer, *few))
	}
	return errors.Join(errs...)
}

// A ceiling is an upper limit, and the range in which it makes sense.
type ceiling struct {
	key             string
	limit           *float64
	lowest, highest float64
}

func (g *Gate) ceilings() []ceiling {
	return []ceiling{
		{"rmse", g.RMSE, 0, 1e9}, {"relative_error", g.RelativeError, 0, 100}, {"outside_bid_ask", g.OutsideBidAsk, 0, 1},
		{"condition_number", g.ConditionNumber, 1, 1e8}, {"band_width", g.BandWidth, 0, 1}, {"vol_error", g.VolError, 0, 100},
	}
}

func (g *Gate) validate(prefix string) error {
	errs := []error{g.Flags.validate(prefix + "flags")}
	for _, c := range g.ceilings() {
		if c.limit != nil {
			errs = append(errs, within(prefix+c.key, *c.limit, c.lowest, c.highest))
		}
	}
	if g.MinQuotes != nil {
		errs = append(errs, within(prefix+"min_quotes", *g.MinQuotes, 1, 1_000_000))
	}
	return errors.Join(errs...)
}
