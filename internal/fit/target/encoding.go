package target

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
)

// Encode returns, as JSON with sorted keys, the settings that bear on the kind of data fitted.
func (s *Settings) Encode() (json.RawMessage, error) {
	relevant, err := s.relevant()
	if err != nil {
		return nil, err
	}
	return json.Marshal(relevant)
}

// DecodeSettings undoes [Settings.Encode]. It refuses a key that it does not know, since a worker that ignored one
// would publish a different fit from the one asked for.
func DecodeSettings(text json.RawMessage) (*Settings, error) {
	settings := Defaults()
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&settings); err != nil {
		return nil, fmt.Errorf("settings: %w", err)
	}
	return &settings, nil
}

// Suffix is empty if the settings equal base, and otherwise a short hash of those that differ. Added to a
// calibration's name, it keeps an experiment from replacing production rows.
func (s *Settings) Suffix(base *Settings) (string, error) {
	same := *base
	same.Model, same.Fit, same.Reads = s.Model, s.Fit, s.Reads
	before, err := same.relevant()
	if err != nil {
		return "", err
	}
	changed, err := s.relevant()
	if err != nil {
		return "", err
	}
	for key := range before {
		if _, ok := changed[key]; !ok {
			changed[key] = json.RawMessage("null")
		}
	}
	maps.DeleteFunc(changed, func(key string, value json.RawMessage) bool { return bytes.Equal(value, before[key]) })
	if len(changed) == 0 {
		return "", nil
	}
	text, err := json.Marshal(changed)
	sum := sha256.Sum256(text)
	return fmt.Sprintf("-%x", sum[:4]), err
}

func (s *Settings) relevant() (map[string]json.RawMessage, error) {
	keys, err := keysOf(s)
	if err != nil {
		return nil, err
	}
	reads := s.Fit | s.Reads
	groups := map[Kinds]any{
		Options: s.OptionSettings, CDS: s.CDSSettings, Equity: s.EquitySettings, Rates: s.RateSettings, Transitions: s.TransitionSettings,
	}
	for kind, group := range groups {
		foreign, err := keysOf(group)
		if err != nil {
			return nil, err
		}
		maps.DeleteFunc(foreign, func(key string, _ json.RawMessage) bool {
			return reads.Has(DefaultRates) && slices.Contains(sharedWithDefaultRates, key)
		})
		maps.DeleteFunc(keys, func(key string, _ json.RawMessage) bool { return !reads.Has(kind) && foreign[key] != nil })
	}
	if reads == Options || reads == Rates { // A stock or a rate has no default.
		delete(keys, "horizons")
		delete(keys, "recovery")
	}
	return keys, nil
}

func keysOf(value any) (keys map[string]json.RawMessage, err error) {
	text, err := json.Marshal(value)
	if err != nil {
		return nil, fmt.Errorf("settings: %w", err)
	}
	return keys, json.Unmarshal(text, &keys)
}
