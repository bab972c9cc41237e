package equity

import (
	"fmt"
	"math"
	"slices"

	"github.com/recal/recal/internal/fit/firm"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/num/spare"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

var (
	spareDays    spare.Slices[day]
	spareReturns spare.Slices[firm.Return]
)

// sample is the clean data of one fit.
type sample struct {
	returns []firm.Return
	// dates are those on which the returns end.
	dates []schemas.Date
	// now is the firm on the as-of date.
	now firm.Point
}

// cleaner turns a view into a sample, and accounts for what it changes or drops.
type cleaner struct {
	view     *target.View
	settings *target.EquitySettings
	out      *target.Outcome
	// spot, if it is positive, is that of the view's chain, whose quotes may only imply it.
	spot float64

	// days are the usable bars. The window starts on the date start, and earlier days only show what is normal.
	days  []day
	start schemas.Date
	// capsOnly says that the days' prices are market capitalisations, as if the firm had one share.
	capsOnly bool
	splits   []split

	debts, shares timeline
	sharesFrom    shareSource
}

// day is a usable bar.
type day struct {
	*schemas.EquityBar
	// price is in the shares of the last day, once splits are undone.
	price float64
	// lost is the share of the day before's price that went to the holders or came from new shares, and so is no part
	// of this day's return.
	lost float64
	// follows says that no bar was dropped since the day before, and noReturn that the return since is unknown.
	follows, noReturn bool
}

func newSample(view *target.View, settings *target.EquitySettings, out *target.Outcome) (*sample, error) {
	c := cleaner{view: view, settings: settings, out: out}
	defer func() { spareDays.Put(c.days) }()
	s, err := c.clean()
	if err != nil {
		return nil, err
	}
	return s, c.check(s)
}

func (c *cleaner) readBars() error {
	c.screenBars()
	if len(c.days) == 0 {
		return c.out.Fail(target.FlagNoData,
			"no positive equity price is known by %s; give a daily history of close or market_cap", c.view.Date)
	}
	c.out.DataAsOf = c.view.Session.Known(&c.last().Stamp)
	return nil
}

func (c *cleaner) clean() (*sample, error) {
	if err := c.readBars(); err != nil {
		return nil, err
	}
	if err := c.readSheets(); err != nil {
		return nil, err
	}
	c.checkLevel()
	if err := c.chooseShares(); err != nil {
		return nil, err
	}
	c.repairJumps()
	c.rebaseShares()
	c.matchRestatedPrices()
	c.dropGaps()

	s := c.assemble()
	c.out.Observations = len(s.returns)
	return s, nil
}

func (c *cleaner) last() *day { return &c.days[len(c.days)-1] }

// window returns the days from start on.
func (c *cleaner) window() []day { return c.days[c.firstOn(c.start):] }

// firstOn returns the index of the first day that is not before date.
func (c *cleaner) firstOn(date schemas.Date) int {
	i, _ := slices.BinarySearchFunc(c.days, date, func(d day, date schemas.Date) int { return int(d.Date - date) })
	return i
}

func (c *cleaner) reject(stamp *schemas.Stamp, reason schemas.Reason, format string, args ...any) {
	c.out.Rejects = append(c.out.Rejects, stamp.Reject(reason, fmt.Sprintf(format, args...)))
}

// dropGaps drops the returns that span much more than one step.
func (c *cleaner) dropGaps() {
	const doubtfulDays = 92
	window := c.window()
	longest := schemas.Date(c.settings.MaxGapDays) + schemas.Date(365*c.settings.Step)
	for i := 1; i < len(window); i++ {
		d, since := &window[i], window[i-1].Date
		if d.Date-since <= longest {
			continue
		}
		d.noReturn = true
		c.reject(&d.Stamp, reasonGap, "the return since %s", since)
		c.out.Flag(flagGap)
		if d.Date-since > longest+doubtfulDays {
			c.out.Doubt(flagGap, "there are no prices from %s to %s, so the window mixes two periods; a shorter window leaves the first out",
				since, d.Date)
		}
	}
}

// assemble values the equity and the debt at both ends of each return.
func (c *cleaner) assemble() *sample {
	window, textbook := c.window(), c.settings.Textbook()
	debts, shares, rates := c.debts.reader(), c.shares.reader(), rateReader{c.view.Rates, c.settings.DebtMaturity}
	s := &sample{returns: spareReturns.Get(len(window) - 1)[:0], dates: make([]schemas.Date, 0, len(window)-1)}
	var before firm.Point
	var countBefore float64
	for i := range window {
		d := &window[i]
		count := shares.on(d.Date)
		// A debt of nothing has no logarithm, and one this small gives the same assets.
		at := firm.Point{Equity: count * d.price, Debt: max(debts.on(d.Date), 1e-12*count*d.price), Rate: rates.on(d.Date)}
		if i > 0 && !d.noReturn {
			from := before
			from.Equity = c.countAtStart(countBefore, count) * window[i-1].price * (1 - d.lost)
			if !textbook {
				from.Debt = at.Debt
			}
			s.returns, s.dates = append(s.returns, firm.Return{From: from, To: at}), append(s.dates, d.Date)
		}
		before, countBefore = at, count
	}
	s.now = firm.Point{Equity: before.Equity, Debt: debts.on(c.view.Date), Rate: rates.on(c.view.Date)}
	return s
}

// check fails a sample that cannot be fitted, and doubts one that the settings seem not to describe.
func (c *cleaner) check(s *sample) error {
	window, n := c.window(), len(s.returns)
	if needed := min(c.settings.MinReturns, c.settings.Window); n < needed {
		if len(window) > needed {
			return c.out.Fail(target.FlagNoData, "only %d of %d equity returns are usable, and %d are needed; "+
				"for bars that are not daily, set step to their spacing in years", n, len(window)-1, needed)
		}
		return c.out.Fail(target.FlagNoData, "%d equity returns are known by %s, and %d are needed; "+
			"give a longer daily history, or lower min_returns", n, c.view.Date, needed)
	}
	if !slices.ContainsFunc(window, func(d day) bool { return d.price != window[0].price }) {
		return c.out.Fail(target.FlagNoData, "the price has not moved since %s, so it shows no volatility", c.start)
	}
	if err := c.checkStructure(s.now); err != nil {
		return err
	}
	if len(window) <= c.settings.Window {
		c.out.Flag(flagShortWindow)
	}
	if len(c.view.Rates) == 0 {
		c.out.Flag(target.FlagZeroRate)
	}
	c.checkStep()
	return nil
}

// checkStructure fails a firm with no debt, and doubts one whose equity and debt seem to be in different units.
func (c *cleaner) checkStructure(now firm.Point) error {
	if !(now.Debt > 0) {
		return c.out.Fail(target.FlagNoData, "the default point is zero, so the firm cannot default; give its debt or total_liabilities")
	}
	const extremeLeverage = 1e5
	if ratio := now.Equity / now.Debt; ratio > extremeLeverage || ratio < 1/extremeLeverage {
		c.out.Doubt(flagLeverage, "the equity is %.3g and the default point %.3g; check that both, and the share count, are in whole units",
			now.Equity, now.Debt)
	}
	return nil
}

// checkStep doubts bars whose spacing is not the step, since the volatility scales with its square root.
func (c *cleaner) checkStep() {
	const fewest, tolerance = 20, 1.25 // Fewer returns than that may not hold their share of weekends.
	var years, n float64
	window := c.window()
	for i := 1; i < len(window); i++ {
		if !window[i].noReturn {
			years, n = years+window[i-1].Date.YearsTo(window[i].Date), n+1
		}
	}
	if spacing := years / n; n >= fewest && math.Abs(math.Log(spacing/c.settings.Step)) > math.Log(tolerance) {
		c.out.Doubt(flagStepMismatch, "the bars are %.2f days apart on average, but step is %.2f days; set step to %.3g",
			365*spacing, 365*c.settings.Step, spacing)
	}
}

// rateReader reads the zero rate to one maturity on dates that never go back.
type rateReader struct {
	curves   []*market.Curve
	maturity float64
}

func (r *rateReader) on(date schemas.Date) float64 {
	if len(r.curves) == 0 {
		return 0
	}
	for len(r.curves) > 1 && r.curves[1].Base() <= date {
		r.curves = r.curves[1:]
	}
	return r.curves[0].Rate(r.maturity)
}
