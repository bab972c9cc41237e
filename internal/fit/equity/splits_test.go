package equity

import (
	"testing"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/schemas"
)

// midway is a bar with reports on both sides, and late one after the last report.
const midway, late = 140, 260

type flags = []schemas.Flag

func TestSplitsLeaveTheFitAsItWas(t *testing.T) {
	want := fitAfter(t, unchanged)
	barCounts := func(s *scene, changeAt int, ratio float64) {
		s.eachBar(func(i int, bar *schemas.EquityBar) {
			if bar.SharesOutstanding = new(shares); i < changeAt {
				*bar.SharesOutstanding /= ratio
			}
		})
	}
	for name, c := range map[string]struct {
		change func(s *scene)
		flags  flags
		doubt  string
	}{
		"declared":             {func(s *scene) { s.split(midway, 1.1); s.declareSplit(midway, 1.1) }, flags{flagSplit}, ""},
		"declared a day early": {func(s *scene) { s.split(midway, 2); s.declareSplit(midway-1, 2) }, flags{flagSplit}, ""},
		"declared twice": {
			func(s *scene) { s.split(late, 2); s.declareSplit(late, 2); s.declareSplit(late+1, 2) }, flags{flagSplit, target.FlagShareBasis}, "",
		},
		"declared on the last day": {func(s *scene) { s.split(lastBar, 4); s.declareSplit(lastBar, 4) }, flags{flagSplit, target.FlagShareBasis}, ""},
		"declared and restated":    {func(s *scene) { s.declareSplit(midway, 2) }, nil, ""},
		"announced for later": {
			func(s *scene) { s.declareSplit(lastBar, 2); s.Events[0].Date += 10 }, nil, "",
		},
		"shown by the vendor's return":   {func(s *scene) { s.giveReturns(); s.split(midway, 1.5) }, flags{flagSplit}, ""},
		"odd reverse, by the return":     {func(s *scene) { s.giveReturns(); s.split(midway, 1.0/17) }, flags{flagSplit}, ""},
		"shown by the reports' counts":   {func(s *scene) { s.split(midway, 1.5) }, flags{flagSplit}, ""},
		"shown by the bars' counts":      {func(s *scene) { s.split(lastBar, 2); barCounts(s, lastBar, 2) }, flags{flagSplit}, ""},
		"the bars' counts lag":           {func(s *scene) { s.split(midway, 3); barCounts(s, midway+9, 3) }, flags{flagSplit}, ""},
		"restated prices, filed counts":  {func(s *scene) { s.scaleCountsBefore(midway, 1.0/7) }, flags{target.FlagShareBasis}, ""},
		"restated prices, doubled count": {func(s *scene) { s.scaleCountsBefore(midway, 0.5) }, flags{target.FlagShareBasis}, "may be a merger"},
		"restated prices, old count": {
			func(s *scene) { s.scaleCountsBefore(late, 0.25); s.declareSplit(late, 4) }, flags{target.FlagShareBasis}, "multiplied by 4",
		},
		"by its ratio alone": {func(s *scene) { s.scalePrices(0, midway, 2) }, flags{flagSplit, flagPossibleSplit}, "for a split of 2"},
		"reverse, by its ratio alone": {
			func(s *scene) { s.split(late, 0.1) }, flags{flagSplit, flagPossibleSplit, target.FlagShareBasis}, "for a split of 0.1",
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := fitAfter(t, c.change)
			r.expectSameFirm(want, 1e-9)
			r.expectVerdict(c.doubt, c.flags...)
		})
	}
}

func TestCrashesAreNotMistakenForSplits(t *testing.T) {
	halve := func(s *scene, i int) { s.scalePrices(i, bars, 0.5) }
	restless := func(s *scene, from, until int) {
		for i := from; i < until; i += 2 {
			*s.Equity[i].Close *= 1.12
		}
	}
	for name, c := range map[string]struct {
		change func(s *scene)
		flags  flags
		doubt  string
	}{
		"no usual ratio":        {func(s *scene) { s.scalePrices(lastBar, bars, 0.4) }, nil, ""},
		"a third off":           {func(s *scene) { s.scalePrices(midway, bars, 2.0/3) }, nil, ""},
		"restless after":        {func(s *scene) { halve(s, midway); restless(s, midway+1, midway+8) }, nil, ""},
		"restless before":       {func(s *scene) { s.scalePrices(lastBar, bars, 0.05); restless(s, late-10, lastBar-1) }, nil, ""},
		"heavy volume":          {func(s *scene) { halve(s, midway); s.giveVolumes(); *s.Equity[midway].Volume *= 20 }, nil, ""},
		"the vendor's return":   {func(s *scene) { halve(s, midway); s.giveReturns() }, nil, ""},
		"declared real":         {func(s *scene) { halve(s, midway); s.declareSplit(midway, 1) }, nil, ""},
		"inference off":         {func(s *scene) { halve(s, midway); s.InferJumps = false }, nil, ""},
		"too recent to tell":    {func(s *scene) { halve(s, lastBar) }, flags{flagPossibleSplit}, "taken as real"},
		"in the capitalisation": {func(s *scene) { halve(s, midway); s.onlyCaps() }, flags{flagPossibleSplit}, "taken as real"},
	} {
		t.Run(name, func(t *testing.T) {
			r := fitAfter(t, c.change)
			r.expectVerdict(c.doubt, c.flags...)
			r.expectSameFirm(fitAfter(t, func(s *scene) { c.change(s); s.InferJumps = false }), 0)
			if r.value("asset_vol") < 1.2*trueVol {
				t.Errorf("the crash is missing from a volatility of %g", r.value("asset_vol"))
			}
		})
	}
}

func TestNewSharesAreNoReturn(t *testing.T) {
	want := fitAfter(t, unchanged)
	issue := func(s *scene, at int) { s.scalePrices(0, at, 0.7); s.onlyCaps() }

	r := fitAfter(t, func(s *scene) { issue(s, 40) })
	r.expectVerdict("", flagShareJump)
	r.expectRejects(reasonShareJump)
	r.expectSameFirm(want, 0.03)

	r = fitAfter(t, func(s *scene) { s.giveReturns(); issue(s, 40) })
	r.expectVerdict("", flagShareJump)
	r.expectRejects()
	r.expectSameFirm(want, 0.03)

	r = fitAfter(t, func(s *scene) {
		s.eachBar(func(i int, bar *schemas.EquityBar) {
			if bar.MarketCap = new(*bar.Close * shares); i < 40 {
				*bar.MarketCap *= 0.7
			}
		})
	})
	r.expectVerdict("", flagShareJump)
	r.expectSameFirm(want, 0.03)

	fitAfter(t, func(s *scene) { issue(s, lastBar) }).expectVerdict("may be new shares", flagShareJump)
}

func TestASpinOffIsNoLoss(t *testing.T) {
	r := fitAfter(t, func(s *scene) { s.giveReturns(); s.scalePrices(0, 40, 1.4) })
	r.expectVerdict("", flagDistribution)
	r.expectSameFirm(fitAfter(t, unchanged), 0.03)
}
