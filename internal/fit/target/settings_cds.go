package target

import (
	"errors"

	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

// RollByDate selects the roll rule in force on the trade date.
const RollByDate market.Roll = "by_date"

// Legs names a way of valuing a CDS.
type Legs string

// The conventions for the legs.
const (
	// LegsISDA is the standard contract.
	LegsISDA Legs = "isda"
	// LegsThesis has whole quarters from the trade date, and default in the middle of one.
	LegsThesis Legs = "thesis"
	// LegsBond reads a spread as that of a zero-coupon bond.
	LegsBond Legs = "bond"
)

// CDSSettings bear on fits to CDS.
type CDSSettings struct {
	// Roll is the rule that turns a tenor into a maturity.
	Roll market.Roll `json:"roll" yaml:"roll"`
	Legs Legs        `json:"cds_legs" yaml:"cds_legs"`
	// Leverage is the debt over the assets. It overrides the one that the equity and the balance sheet give.
	Leverage *float64 `json:"leverage,omitempty" yaml:"leverage"`
	// MaxFree is the most parameters of a model that are fitted to one curve.
	MaxFree int `json:"max_free" yaml:"max_free"`
	// AssumedWidth is the bid-ask width, as a share of the spread, of a curve that has none. It bears only on errors and bands.
	AssumedWidth float64 `json:"assumed_width,omitempty" yaml:"assumed_width"`
}

func defaultCDSSettings() CDSSettings {
	return CDSSettings{Roll: RollByDate, Legs: LegsISDA, MaxFree: 5}
}

func (s *CDSSettings) validate() error {
	errs := []error{
		oneOf("roll", s.Roll, RollByDate, market.RollSemiannual, market.RollQuarterly),
		oneOf("cds_legs", s.Legs, LegsISDA, LegsThesis, LegsBond),
		within("max_free", s.MaxFree, 1, 100),
		within("assumed_width", s.AssumedWidth, 0, 1),
	}
	if s.Leverage != nil {
		errs = append(errs, within("leverage", *s.Leverage, 1e-4, 0.9999))
	}
	return errors.Join(errs...)
}

// RollOn returns the roll rule for a trade date.
func (s *CDSSettings) RollOn(trade schemas.Date) market.Roll {
	if s.Roll == RollByDate {
		return market.RollOn(trade)
	}
	return s.Roll
}

// sharedWithDefaultRates are the keys of [CDSSettings] that bear on fits to default rates too.
var sharedWithDefaultRates = []string{"leverage", "max_free"}
