package equity

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/recal/recal/internal/fit/target"
)

// cleanShare is clean for one share whose debt is given, so it needs no balance sheet.
func (c *cleaner) cleanShare(debt float64) (*sample, error) {
	if err := c.readBars(); err != nil {
		return nil, err
	}
	c.debts, c.shares, c.sharesFrom = timeline{figures: []figure{{value: debt}}}, timeline{figures: []figure{{value: 1}}}, fromCaps
	c.checkLevel()
	c.repairJumps()
	c.dropGaps()
	s := c.assemble()
	c.out.Observations = len(s.returns)
	return s, nil
}

// ReadShare is [Read] for one share whose debt is given.
func ReadShare(view *target.View, settings *target.EquitySettings, spot, debt float64, outcome *target.Outcome) (Reading, error) {
	c := cleaner{view: view, settings: settings, out: outcome, spot: spot}
	return c.readShare(debt, c.check)
}

// ReadShareStructure is [ReadShare] for a fit that needs no returns.
func ReadShareStructure(view *target.View, settings *target.EquitySettings, debt float64, outcome *target.Outcome) (Reading, error) {
	c := cleaner{view: view, settings: settings, out: outcome}
	return c.readShare(debt, func(s *sample) error { return c.checkStructure(s.now) })
}

func (c *cleaner) readShare(debt float64, check func(*sample) error) (Reading, error) {
	s, err := c.cleanShare(debt)
	if err != nil {
		return Reading{}, err
	}
	if c.capsOnly {
		return Reading{}, c.out.Fail(target.FlagNoData,
			"the equity is a market_cap with no share price, so debt_per_share and barrier_per_share cannot apply; give a balance sheet instead")
	}
	return c.reading(s), check(s)
}

// LogReturns returns those of the equity.
func (r *Reading) LogReturns() []float64 { return (&sample{returns: r.Returns}).equityReturns() }

// ShareCorrelation returns that of two firms' returns over the spans that they share, and whether min_returns do.
func ShareCorrelation(first, second *target.Request) (float64, bool) {
	var x, y []float64
	spans, returns := shareReturns(first)
	otherSpans, others := shareReturns(second)
	for i, j := 0, 0; i < len(spans) && j < len(otherSpans); {
		if spans[i] == otherSpans[j] {
			x, y = append(x, returns[i]), append(y, others[j])
		}
		if spans[i].To <= otherSpans[j].To {
			i++
		} else {
			j++
		}
	}
	if len(x) < max(min(first.Settings.MinReturns, first.Settings.Window), 2) {
		return 0, false
	}
	correlation := stat.Correlation(x, y, nil)
	return correlation, !math.IsNaN(correlation) // Prices that never move have none.
}

func shareReturns(request *target.Request) (spans []Span, returns []float64) {
	c := cleaner{view: request.View, settings: &request.Settings.EquitySettings, out: new(target.Outcome)}
	s, err := c.cleanShare(1)
	if err != nil {
		return nil, nil
	}
	for _, date := range s.dates {
		spans = append(spans, Span{c.days[c.firstOn(date)-1].Date, date})
	}
	return spans, s.equityReturns()
}
