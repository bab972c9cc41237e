package target

import (
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

// RollByDate selects the roll rule in force on the trade date.
const RollByDate market.Roll = "by_date"

// CDSSettings bear on fits to CDS.
type CDSSettings struct {
	// Roll is the rule that turns a tenor into a maturity.
	Roll market.Roll `json:"roll" yaml:"roll"`
}

func defaultCDSSettings() CDSSettings { return CDSSettings{Roll: RollByDate} }

func (s *CDSSettings) validate() error {
	return oneOf("roll", s.Roll, RollByDate, market.RollSemiannual, market.RollQuarterly)
}

// RollOn returns the roll rule for a trade date.
func (s *CDSSettings) RollOn(trade schemas.Date) market.Roll {
	if s.Roll == RollByDate {
		return market.RollOn(trade)
	}
	return s.Roll
}
