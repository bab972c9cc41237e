package market

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/recal/recal/schemas"
)

// Pillar is a curve's value on one date.
type Pillar struct {
	Date  schemas.Date
	Value float64
}

// Curve is a discount or survival curve. It is 1 on its base date and log-linear between its pillars, and its last
// forward rate carries on past the last pillar. A Curve never changes once built.
type Curve struct {
	base  schemas.Date
	dates []schemas.Date // Ascending and after base.
	logs  []float64      // ln of the value on each date.
}

// NewCurve builds a curve from pillars in any order.
func NewCurve(base schemas.Date, pillars []Pillar) (*Curve, error) {
	if len(pillars) == 0 {
		return nil, errors.New("a curve needs at least one pillar")
	}
	sorted := slices.SortedFunc(slices.Values(pillars), func(a, b Pillar) int { return cmp.Compare(a.Date, b.Date) })
	c := &Curve{base: base, dates: make([]schemas.Date, len(sorted)), logs: make([]float64, len(sorted))}
	previous := base
	for i, p := range sorted {
		if p.Date <= previous {
			return nil, fmt.Errorf("pillar %s is repeated or not after the base date %s", p.Date, base)
		}
		if !(p.Value > 0) || math.IsInf(p.Value, 0) {
			return nil, fmt.Errorf("pillar %s has the value %g, which is not a positive number", p.Date, p.Value)
		}
		c.dates[i], c.logs[i], previous = p.Date, math.Log(p.Value), p.Date
	}
	return c, nil
}

// FlatCurve returns the curve exp(-rate * years).
func FlatCurve(base schemas.Date, rate float64) *Curve {
	return &Curve{base: base, dates: []schemas.Date{base + 365}, logs: []float64{-rate}}
}

// Base returns the date on which the curve is 1.
func (c *Curve) Base() schemas.Date { return c.base }

// Pillars returns the pillars in date order.
func (c *Curve) Pillars() []Pillar {
	pillars := make([]Pillar, len(c.dates))
	for i, date := range c.dates {
		pillars[i] = Pillar{date, math.Exp(c.logs[i])}
	}
	return pillars
}

// On returns the value at the end of a date.
func (c *Curve) On(date schemas.Date) float64 { return math.Exp(c.logAt(float64(date - c.base))) }

// At returns the value at a time in years from the base date.
func (c *Curve) At(years float64) float64 { return math.Exp(c.logAt(365 * years)) }

// Rate returns the average rate from the base date to a positive time: a zero rate, or a mean hazard rate.
func (c *Curve) Rate(years float64) float64 { return -c.logAt(365*years) / years }

// Forwards returns the rate on the segment that ends at each pillar: forward interest rates, or hazard rates.
func (c *Curve) Forwards() []float64 {
	rates := make([]float64, len(c.dates))
	for i := range rates {
		perDay, _ := c.segment(i)
		rates[i] = 365 * perDay
	}
	return rates
}

// segment returns the rate per day that leads up to pillar i, and the date until which it holds.
func (c *Curve) segment(i int) (rate float64, end schemas.Date) {
	from, fromLog := c.base, 0.0
	if i > 0 {
		from, fromLog = c.dates[i-1], c.logs[i-1]
	}
	end = c.dates[i]
	rate = (fromLog - c.logs[i]) / float64(end-from)
	if i == len(c.dates)-1 {
		end = math.MaxInt32
	}
	return rate, end
}

func (c *Curve) logAt(days float64) float64 {
	var fromDays, fromLog float64
	i := 0
	for ; i < len(c.dates)-1 && float64(c.dates[i]-c.base) < days; i++ {
		fromDays, fromLog = float64(c.dates[i]-c.base), c.logs[i]
	}
	return fromLog + (c.logs[i]-fromLog)*(days-fromDays)/(float64(c.dates[i]-c.base)-fromDays)
}

// MovedTo returns the curve of the same shape that starts on another date.
func (c *Curve) MovedTo(base schemas.Date) *Curve {
	if base == c.base {
		return c
	}
	moved := &Curve{base: base, dates: make([]schemas.Date, len(c.dates)), logs: c.logs}
	for i, date := range c.dates {
		moved.dates[i] = date + base - c.base
	}
	return moved
}

// newEmptyCurve returns a curve that a bootstrap has yet to extend.
func newEmptyCurve(base schemas.Date, capacity int) *Curve {
	return &Curve{base: base, dates: make([]schemas.Date, 0, capacity), logs: make([]float64, 0, capacity)}
}

func (c *Curve) extend(date schemas.Date, log float64) {
	c.dates, c.logs = append(c.dates, date), append(c.logs, log)
}

// end returns the last pillar's date and log value, or those of the base if there is none yet.
func (c *Curve) end() (schemas.Date, float64) {
	if n := len(c.dates); n > 0 {
		return c.dates[n-1], c.logs[n-1]
	}
	return c.base, 0
}
