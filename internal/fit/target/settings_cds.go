package target

// Roll names the rule that turns a CDS tenor into a maturity.
type Roll string

// The roll rules.
const (
	// RollByDate selects the rule in force on the trade date.
	RollByDate     Roll = "by_date"
	RollSemiannual Roll = "semiannual"
	RollQuarterly  Roll = "quarterly"
)

// CDSSettings bear on fits to CDS.
type CDSSettings struct {
	Roll Roll `json:"roll" yaml:"roll"`
}

func defaultCDSSettings() CDSSettings { return CDSSettings{Roll: RollByDate} }

func (s *CDSSettings) validate() error {
	return oneOf("roll", s.Roll, RollByDate, RollSemiannual, RollQuarterly)
}
