package config

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"strings"

	"go.yaml.in/yaml/v4"
)

// scoped parts the arguments of --set into those for every entity, and those written ENTITY:KEY=VALUE.
func (l Layer) scoped(canonical func(string) string) (common Layer, own map[string]Layer) {
	own = map[string]Layer{}
	for _, p := range l {
		at := strings.LastIndex(p.key.Value, ":")
		if at < 0 {
			common = append(common, p)
			continue
		}
		entity := canonical(p.key.Value[:at])
		own[entity] = append(own[entity], pair{&yaml.Node{Value: p.key.Value[at+1:]}, p.value})
	}
	return common, own
}

// checkScoped refuses what an entity's overrides could not hold.
func checkScoped(own map[string]Layer) error {
	for _, name := range slices.Sorted(maps.Keys(own)) {
		if err := (&Entity{Overrides: own[name]}).validate(); err != nil {
			return fmt.Errorf("--set %s: %w", name, err)
		}
	}
	return nil
}

// scopedSuffix keeps an experiment on one entity's settings from replacing production rows.
func scopedSuffix(own map[string]Layer) string {
	var assignments []string
	for entity, layer := range own {
		for _, p := range layer {
			assignments = append(assignments, entity+":"+p.key.Value+"="+p.value.Value)
		}
	}
	if len(assignments) == 0 {
		return ""
	}
	slices.Sort(assignments)
	sum := sha256.Sum256([]byte(strings.Join(assignments, "\n")))
	return fmt.Sprintf("-%x", sum[:4])
}
