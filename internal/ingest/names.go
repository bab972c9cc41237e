package ingest

import (
	"slices"
	"strings"
)

// Names joins the names that different files give one entity. It ignores case. The zero value knows no aliases.
type Names struct{ canonical map[string]string }

// NewNames takes each entity's aliases.
func NewNames(aliases map[string][]string) Names {
	n := Names{map[string]string{}}
	for entity, others := range aliases {
		n.canonical[strings.ToUpper(entity)] = entity
		for _, alias := range others {
			n.canonical[strings.ToUpper(alias)] = entity
		}
	}
	return n
}

// Canonical returns the name under which an entity is published.
func (n Names) Canonical(name string) string {
	if entity, ok := n.canonical[strings.ToUpper(name)]; ok {
		return entity
	}
	return name
}

// Admits reports whether a filter is empty or names the entity.
func (n Names) Admits(filter []string, entity string) bool {
	return len(filter) == 0 || slices.ContainsFunc(filter, func(name string) bool {
		return strings.EqualFold(n.Canonical(name), entity)
	})
}
