package equity

import (
	"testing"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/schemas"
)

func TestPricesRestatedForALaterSplitNeedTheBasisOfTheCounts(t *testing.T) {
	restate := func(s *scene) {
		s.scalePrices(0, bars, 0.5)
		s.eachBar(func(_ int, bar *schemas.EquityBar) { bar.RestatedBy = new(2.0) })
	}
	fitAfter(t, restate).expectVerdict("share_counts", target.FlagShareBasis)

	want := fitAfter(t, unchanged)
	for basis, counts := range map[target.ShareBasis]float64{target.SharesAsFiled: 1, target.SharesRestated: 2} {
		got := fitAfter(t, func(s *scene) { restate(s); s.scaleCountsBefore(lastBar, counts); s.ShareCounts = basis })
		got.expectVerdict("", target.FlagShareBasis)
		got.expectSameFirm(want, 1e-6)
	}
}
