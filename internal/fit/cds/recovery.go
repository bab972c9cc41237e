package cds

import (
	"slices"

	"github.com/recal/recal/internal/fit/target"
)

// recoveryDisagreement is the most by which the recoveries of one curve's quotes may differ.
const recoveryDisagreement = 0.01

// chooseRecovery takes the setting, else the median of the quotes' own recoveries, else the market convention.
func (f *curveFit) chooseRecovery() {
	if f.settings.Recovery != nil {
		f.recovery = *f.settings.Recovery
		return
	}
	quoted := f.quotedRecoveries()
	if len(quoted) == 0 {
		f.recovery = target.DefaultRecovery
		f.outcome.Flag(flagDefaultRecovery)
		return
	}
	f.recovery = quoted[(len(quoted)-1)/2]
	if lowest, highest := quoted[0], quoted[len(quoted)-1]; highest-lowest > recoveryDisagreement {
		f.outcome.Doubt(flagDoubtfulRecovery,
			"the quotes' recoveries run from %g to %g, and %g was used; set recovery to choose one", lowest, highest, f.recovery)
	}
}

// quotedRecoveries returns the usable recoveries in ascending order.
func (f *curveFit) quotedRecoveries() []float64 {
	quoted := make([]float64, 0, len(f.quotes))
	for i := range f.quotes {
		switch recovery := f.quotes[i].record.Recovery; {
		case recovery == nil:
		case *recovery >= 0 && *recovery < 1:
			quoted = append(quoted, *recovery)
		case !slices.Contains(f.outcome.Flags, flagDoubtfulRecovery):
			f.outcome.Doubt(flagDoubtfulRecovery,
				"the quoted recovery of %g is not a fraction below 1, and was ignored; set recovery to give one", *recovery)
		}
	}
	slices.Sort(quoted)
	return quoted
}
