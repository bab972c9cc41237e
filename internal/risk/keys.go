package risk

import (
	"reflect"
	"strings"
)

// Key is one setting of an analysis, as its tags describe it.
type Key struct {
	Name string
	// Help is empty for a key that has no flag.
	Help   string
	IsPath bool
	Value  reflect.Value
}

// Keys lists the settings of an analysis.
func Keys(analysis Analysis) []Key { return keysOf(reflect.ValueOf(analysis).Elem()) }

func keysOf(settings reflect.Value) (keys []Key) {
	for field, value := range settings.Fields() {
		switch name, option, _ := strings.Cut(field.Tag.Get("yaml"), ","); {
		case option == "inline":
			keys = append(keys, keysOf(value)...)
		case name != "" && name != "-":
			keys = append(keys, Key{name, field.Tag.Get("help"), field.Tag.Get("path") == "true", value})
		}
	}
	return keys
}
