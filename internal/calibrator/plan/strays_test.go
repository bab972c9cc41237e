package plan

import (
	"strings"
	"testing"

	"github.com/recal/recal/schemas"
)

func TestEventsAndBalanceSheetsThatJoinNothingAreNoted(t *testing.T) {
	index := NewIndex([]schemas.BatchRef{
		{Entity: "X", Kind: schemas.KindEquity}, {Entity: "X", Kind: schemas.KindBalanceSheets},
		{Entity: "x", Kind: schemas.KindEvents}, {Entity: "Y", Kind: schemas.KindBalanceSheets},
	})
	notes := index.Strays(nil)
	if len(notes) != 2 || !strings.Contains(notes[0], "of x are not used for X") || !strings.Contains(notes[1], "of Y match no") {
		t.Errorf("notes %q", notes)
	}
}
