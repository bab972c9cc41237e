package target

import (
	_ "embed"
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/recal/recal/schemas"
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
			return fmt.Errorf("%s: there is no flag %q; did you mean %q?", key, flag, nearest) //nolint:revive // It is a question.
		}
	}
	return nil
}
