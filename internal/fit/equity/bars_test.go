package equity

import (
	"math"
	"slices"
	"testing"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/schemas"
)

func (s *scene) repeatPrice(from, until int) {
	for _, bar := range s.Equity[from:until] {
		*bar.Close = *s.Equity[from-1].Close
	}
}

func TestHolidaysAreKeptAndHaltsDropped(t *testing.T) {
	holidays := fitAfter(t, func(s *scene) { s.repeatPrice(midway, midway+2); s.repeatPrice(lastBar, bars) })
	holidays.expectVerdict("")
	holidays.expectRejects()

	halt := fitAfter(t, func(s *scene) { s.repeatPrice(midway, midway+8) })
	halt.expectVerdict("", flagHalted, flagGap)
	halt.expectRejects(append(slices.Repeat([]schemas.Reason{reasonHalted}, 8), reasonGap)...)

	fitAfter(t, func(s *scene) { s.repeatPrice(late, bars) }).expectVerdict("no trade after", flagHalted)
}

func TestDataAreAsOfTheLastTrade(t *testing.T) {
	s := newScene()
	for doubt, change := range map[string]func(s *scene){
		"":                     func(s *scene) { s.giveVolumes(); s.repeatPrice(lastBar, bars); *s.Equity[lastBar].Volume = 0 },
		"give a default event": func(s *scene) { *s.Equity[lastBar].Close = 0 },
	} {
		r := fitAfter(t, change)
		r.expectVerdict(doubt, flagHalted)
		if want := s.Session.Close(s.Equity[lastBar-1].Date); !r.DataAsOf.Equal(want) || r.Observations != 252 {
			t.Errorf("%d returns as of %s, want 252 as of %s", r.Observations, r.DataAsOf, want)
		}
	}
}

func TestOnlyBadBarsInTheWindowAreAccountedFor(t *testing.T) {
	r := fitAfter(t, func(s *scene) {
		*s.Equity[2].Close, *s.Equity[100].Close = 0, math.NaN()
		*s.Equity[midway].Close *= 100
	})
	r.expectVerdict("", flagBadTick)
	r.expectRejects(reasonNoPrice, reasonBadTick)
	r.expectSameFirm(fitAfter(t, unchanged), 0.02)
}

func TestAReturnAcrossAGapIsDropped(t *testing.T) {
	gap := func(from, until int) *result {
		return fitAfter(t, func(s *scene) { s.Equity = slices.Delete(s.Equity, from, until) })
	}
	r := gap(100, 115)
	r.expectVerdict("", flagGap)
	if r.expectRejects(reasonGap); r.Observations != 251 {
		t.Errorf("%d returns", r.Observations)
	}
	gap(100, 200).expectVerdict("mixes two periods", flagGap, flagShortWindow)
}

func TestLevelComesFromATradedPrice(t *testing.T) {
	want := fitAfter(t, unchanged)
	traded := *newScene().Equity[lastBar].Close
	for name, c := range map[string]struct {
		change func(s *scene)
		flags  flags
		doubt  string
	}{
		"capitalisations": {(*scene).onlyCaps, nil, ""},
		"closes beside adjusted prices": {
			func(s *scene) {
				s.eachBar(func(_ int, bar *schemas.EquityBar) { bar.AdjustedClose = new(*bar.Close * 0.8) })
			}, nil, "",
		},
		"one close":                 {func(s *scene) { s.onlyAdjusted(0.8); s.Equity[lastBar].Close = &traded }, nil, ""},
		"one capitalisation":        {func(s *scene) { s.onlyAdjusted(0.8); s.Equity[lastBar].MarketCap = new(traded * shares) }, nil, ""},
		"a spot":                    {func(s *scene) { s.onlyAdjusted(0.99); s.quoteSpot(traded) }, flags{flagLevelFromChain}, ""},
		"a spot that disagrees":     {func(s *scene) { s.onlyAdjusted(0.8); s.quoteSpot(traded) }, flags{flagLevelFromChain, target.FlagLevelMismatch}, ""},
		"a close before a spot":     {func(s *scene) { s.quoteSpot(traded * 1.03) }, flags{target.FlagLevelMismatch}, ""},
		"a spot on another basis":   {func(s *scene) { s.quoteSpot(traded * 4) }, flags{target.FlagLevelMismatch}, "later split"},
		"adjusted prices alone":     {func(s *scene) { s.onlyAdjusted(1) }, flags{flagAdjustedLevel}, "trust_adjusted"},
		"adjusted prices, on trust": {func(s *scene) { s.onlyAdjusted(1); s.TrustAdjusted = true }, flags{flagAdjustedLevel}, ""},
	} {
		t.Run(name, func(t *testing.T) {
			r := fitAfter(t, c.change)
			r.expectSameFirm(want, 1e-9)
			r.expectVerdict(c.doubt, c.flags...)
		})
	}
}

func TestAdjustedPricesThatEndOnWholeCentsAreTraded(t *testing.T) {
	fitAfter(t, func(s *scene) {
		for _, bar := range s.Equity[late:] {
			*bar.Close = float64(float32(math.Round(*bar.Close*100) / 100))
		}
		s.onlyAdjusted(1)
	}).expectVerdict("", flagAdjustedLevel)
}
