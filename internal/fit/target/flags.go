package target

import (
	_ "embed"
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/recal/recal/schemas"
)

// Flags that more than one package raises.
const (
	// FlagNoData: the view holds nothing, or too little, to fit.
	FlagNoData schemas.Flag = "insufficient_data"
	// FlagZeroRate: no rate was given or implied, so zero was used.
	FlagZeroRate schemas.Flag = "zero_rate"
	// FlagNotConverged: the search stopped before it had arrived.
	FlagNotConverged schemas.Flag = "not_converged"
	// FlagAtBound: a parameter lies on a bound.
	FlagAtBound schemas.Flag = "at_bound"
	// FlagUnidentified: the data do not determine some parameter.
	FlagUnidentified schemas.Flag = "unidentified"
	// FlagPoorFit: the model misses its quotes by more than the settings allow.
	FlagPoorFit schemas.Flag = "poor_fit"
	// FlagExtrapolated: some horizon lies past the last quote.
	FlagExtrapolated schemas.Flag = "extrapolated"
	// FlagDefaultLeverage: nothing gave the leverage, so it has its typical value.
	FlagDefaultLeverage schemas.Flag = "default_leverage"
	// FlagLookAhead: the fit used a balance sheet before it was known.
	FlagLookAhead schemas.Flag = "look_ahead"
	// FlagConflict: one source gives different values for the same thing.
	FlagConflict schemas.Flag = "conflicting_duplicate"
	// FlagLevelMismatch: two sources disagree on the value of the equity.
	FlagLevelMismatch schemas.Flag = "level_mismatch"
	// FlagShareBasis: the prices and the share counts may not allow for the same splits.
	FlagShareBasis schemas.Flag = "share_basis"
)

// knownFlags lists every flag that the code declares. A test keeps it so.
//
//go:embed flags.txt
var knownFlags string

// FlagList is some flags, written with commas between them.
type FlagList []schemas.Flag

// MarshalText implements encoding.TextMarshaler.
func (l FlagList) MarshalText() (text []byte, _ error) {
	for _, flag := range l {
		text = append(append(text, ','), flag...)
	}
	return text[min(1, len(text)):], nil
}

// UnmarshalText implements encoding.TextUnmarshaler.
func (l *FlagList) UnmarshalText(text []byte) error {
	*l = nil
	for name := range strings.FieldsSeq(strings.ReplaceAll(string(text), ",", " ")) {
		*l = append(*l, schemas.Flag(name))
	}
	return nil
}

// validate refuses a flag that no fit has, since a gate on it would never close.
func (l FlagList) validate(key string) error {
	for _, flag := range l {
		if known := strings.Fields(knownFlags); !slices.Contains(known, string(flag)) {
			distance := func(name string) int { return levenshtein.ComputeDistance(string(flag), name) }
			nearest := slices.MinFunc(known, func(a, b string) int { return distance(a) - distance(b) })
			return fmt.Errorf("%s: there is no flag %q; did you mean %q?", key, flag, nearest)
		}
	}
	return nil
}
