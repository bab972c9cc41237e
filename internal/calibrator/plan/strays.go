package plan

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/recal/recal/internal/phrase"
	"github.com/recal/recal/schemas"
)

// Strays warns of events and balance sheets that no fit will see, because nothing is quoted under their entity's name.
func (ix *Index) Strays(admits func(entity string) bool) (notes []string) {
	isQuote := func(b *schemas.BatchRef) bool {
		return b.Kind != schemas.KindEvents && b.Kind != schemas.KindBalanceSheets
	}
	quoted := map[string]string{}
	var unquoted, unmatched []string
	for _, entity := range slices.Sorted(maps.Keys(ix.batches)) {
		switch {
		case entity == "" || admits != nil && !admits(entity):
		case slices.ContainsFunc(ix.batches[entity], isQuote):
			quoted[strings.ToUpper(entity)] = entity
		default:
			unquoted = append(unquoted, entity)
		}
	}
	for _, entity := range unquoted {
		if twin, ok := quoted[strings.ToUpper(entity)]; ok {
			notes = append(notes, fmt.Sprintf("the events or balance sheets of %s are not used for %s, which differs in case; "+
				"to join them, list %[2]s under entities", entity, twin))
		} else {
			unmatched = append(unmatched, entity)
		}
	}
	if len(unmatched) == 0 || len(quoted) == 0 {
		return notes
	}
	return append(notes, "the events or balance sheets of "+phrase.Few(unmatched)+" match no prices or quotes; aliases join the names of one entity")
}
