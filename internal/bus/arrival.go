package bus

import (
	"cmp"
	"slices"
	"strings"

	"github.com/recal/recal/schemas"
)

// ByArrival lists the batches of the wanted entities in the order in which they were added.
func (c *Catalog) ByArrival(wanted func(entity string) bool) []schemas.BatchRef {
	type placed struct {
		*entry
		shelf string
	}
	var entries []placed
	c.mu.Lock()
	for key, s := range c.shelves {
		if wanted(s.Entries[0].Entity) {
			for i := range s.Entries {
				entries = append(entries, placed{&s.Entries[i], key})
			}
		}
	}
	c.mu.Unlock()
	slices.SortStableFunc(entries, func(a, b placed) int { return cmp.Or(a.Added.Compare(b.Added), strings.Compare(a.shelf, b.shelf)) })
	refs := make([]schemas.BatchRef, len(entries))
	for i, e := range entries {
		refs[i] = e.BatchRef
	}
	return refs
}
