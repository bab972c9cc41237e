package target

import (
	"fmt"
	"slices"
	"strings"

	"github.com/recal/recal/schemas"
)

// fittable is in the order in which the kinds of a joint fit are written. The first of them sets its dates.
var fittable = []schemas.Kind{
	schemas.KindOptions, schemas.KindCDS, schemas.KindEquity, schemas.KindDefaultRates, schemas.KindTransitions, schemas.KindRates,
}

// Kinds is a set of the kinds of data that can be fitted, written as in options,cds,equity. A vol surface counts as
// options.
type Kinds uint

// The sets of one kind.
const (
	Options Kinds = 1 << iota
	CDS
	Equity
	DefaultRates
	Transitions
	Rates
)

// KindsOf returns the set of one kind, which is empty if that kind cannot be fitted.
func KindsOf(kind schemas.Kind) Kinds {
	if i := slices.Index(fittable, kind); i >= 0 {
		return 1 << i
	}
	return 0
}

// Has reports whether the set holds all of another.
func (k Kinds) Has(other Kinds) bool { return k&other == other }

// Joint reports whether the set holds more than one kind.
func (k Kinds) Joint() bool { return k&(k-1) != 0 }

// List returns the kinds in order.
func (k Kinds) List() []schemas.Kind {
	return slices.DeleteFunc(slices.Clone(fittable), func(kind schemas.Kind) bool { return !k.Has(KindsOf(kind)) })
}

func (k Kinds) String() string {
	var names []string
	for _, kind := range k.List() {
		names = append(names, string(kind))
	}
	return strings.Join(names, ",")
}

// MarshalText implements encoding.TextMarshaler.
func (k Kinds) MarshalText() ([]byte, error) { return []byte(k.String()), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (k *Kinds) UnmarshalText(text []byte) error {
	*k = 0
	for name := range strings.FieldsFuncSeq(string(text), func(r rune) bool { return r == ',' || r == ' ' }) {
		kind := KindsOf(schemas.Kind(name))
		if kind == 0 {
			return fmt.Errorf("%q is not one of %v", name, fittable)
		}
		*k |= kind
	}
	return nil
}
