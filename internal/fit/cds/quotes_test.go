package cds

import (
	"slices"
	"testing"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

func TestQuotesThatDisagreeMakeTheFitSuspect(t *testing.T) {
	request := requestOn(trade, par("1Y", 60), par("5Y", 150), par("5Y", 250))
	for range 2 {
		slices.Reverse(request.View.CDS)
		outcome := mustFit(t, request)
		if !slices.Equal(reasons(outcome), []schemas.Reason{market.DropConflicting}) || *outcome.Rejects[0].Line != 2 ||
			len(outcome.Doubts) != 1 || !slices.Contains(outcome.Flags, target.FlagConflict) {
			t.Errorf("rejects %+v, doubts %q, flags %v", outcome.Rejects, outcome.Doubts, outcome.Flags)
		}
	}
}
