package market

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/recal/recal/market/internal/american"
	"github.com/recal/recal/schemas"
)

// fixing is the instant at which an expiry's payoffs are fixed, in days from the chain's time.
type fixing struct {
	date schemas.Date
	days float64
}

// screen drops the quotes that can be judged without a forward, and sorts the rest by expiry and strike.
func (c *chainCleaner) screen() {
	if len(c.quotes) == 0 {
		return
	}
	c.findTime()
	oldestTrade, daysTo := c.oldestFreshTrade(), c.expiryClock()
	markets, groups := make([]optionMarket, len(c.quotes)), map[fixing][]*optionMarket{}
	for i := range c.quotes {
		q := &c.quotes[i]
		days := daysTo(q)
		switch {
		case math.IsNaN(days) || !isPositive(q.Strike) || (q.Type != schemas.Call && q.Type != schemas.Put):
			c.drop(i, DropInvalid)
			continue
		case days <= 0:
			c.drop(i, DropExpired)
			continue
		case days < c.MinDays:
			c.drop(i, DropTooShort)
		}
		if reason := marketFault(q, oldestTrade); reason != "" {
			c.drop(i, reason)
			continue
		}
		markets[i] = c.marketOf(i)
		key := fixing{q.Expiry, days}
		groups[key] = append(groups[key], &markets[i])
	}
	inTime := func(a, b fixing) int { return cmp.Compare(a.days, b.days) }
	for _, key := range slices.SortedFunc(maps.Keys(groups), inTime) {
		c.addExpiry(key, groups[key])
	}
	c.describe()
}

// expiryClock returns a function that gives the days from the chain's time to a quote's fixing, or NaN if the quote's
// time of day is not one.
func (c *chainCleaner) expiryClock() func(q *schemas.OptionQuote) float64 {
	now := c.wallClock(c.time)
	partDays := map[schemas.Clock]float64{"": (c.wallClock(c.Session.Close(c.date)) - now).Hours() / 24}
	return func(q *schemas.OptionQuote) float64 {
		part, ok := partDays[q.ExpiryTime]
		if !ok {
			part = math.NaN()
			if fixedAt, err := q.ExpiryTime.SinceMidnight(); err == nil {
				part = (fixedAt - now).Hours() / 24
			}
			partDays[q.ExpiryTime] = part
		}
		return float64(q.Expiry-c.date) + part
	}
}

// findTime settles the chain's date and time. After the close, options no longer trade but files are still stamped.
func (c *chainCleaner) findTime() {
	c.date = c.quotes[0].Date
	for i := range c.quotes {
		c.date = max(c.date, c.quotes[i].Date)
	}
	closing := c.Session.Close(c.date)
	for i := range c.quotes {
		switch q := &c.quotes[i]; {
		case q.Date != c.date:
		case q.Time == nil || q.Time.After(closing):
			c.time = closing
			return
		case q.Time.After(c.time):
			c.time = *q.Time
		}
	}
}

// wallClock returns the local time of an instant since the chain's date began. Differences of it are whole days
// from close to close, whether or not the clocks change between them.
func (c *chainCleaner) wallClock(t time.Time) time.Duration {
	_, offset := t.In(c.Session.where()).Zone()
	year, month, day := c.date.Civil()
	return t.Sub(time.Date(year, month, day, 0, 0, -offset, 0, time.UTC))
}

// oldestFreshTrade counts back from the newest trade rather than from the chain's date, which a user may have had
// to guess.
func (c *chainCleaner) oldestFreshTrade() schemas.Date {
	oldest := schemas.Date(math.MinInt32 / 2)
	for i := range c.quotes {
		if traded := c.quotes[i].LastTrade; traded != nil {
			oldest = max(oldest, min(*traded, c.date))
		}
	}
	for left := c.StaleDays; left > 0; {
		oldest--
		if day := oldest.Weekday(); day != time.Saturday && day != time.Sunday {
			left--
		}
	}
	return oldest
}

func marketFault(q *schemas.OptionQuote, oldestTrade schemas.Date) schemas.Reason {
	switch {
	case q.Bid == nil || q.Ask == nil || !isPositive(*q.Ask):
		return DropOneSided
	case !(*q.Bid > 0):
		return DropZeroBid
	case *q.Bid > *q.Ask:
		return DropCrossed
	case q.LastTrade != nil && *q.LastTrade < oldestTrade:
		return DropStale
	}
	return ""
}

func (c *chainCleaner) marketOf(index int) optionMarket {
	q := &c.quotes[index]
	style := cmp.Or(c.Style, q.Style)
	if style == "" {
		c.flag(flagStyleAssumed)
	}
	return optionMarket{
		index: index, kind: q.Type, american: style == schemas.American, strike: q.Strike, bid: *q.Bid, ask: *q.Ask,
	}
}

func (c *chainCleaner) addExpiry(at fixing, markets []*optionMarket) {
	e := &chainExpiry{
		Smile: Smile{Expiry: at.date, Years: c.yearsTo(at), Discount: 1}, tooShort: at.days < c.MinDays,
		strikes: make([]strikeMarket, 0, len(markets)), dividends: c.dividendsTo(at.date),
	}
	var forwards []float64
	for _, m := range c.dropRepeats(markets) {
		if n := len(e.strikes); n == 0 || e.strikes[n-1].strike != m.strike {
			e.strikes = append(e.strikes, strikeMarket{strike: m.strike})
		}
		if row := &e.strikes[len(e.strikes)-1]; m.kind == schemas.Call {
			row.call = m
		} else {
			row.put = m
		}
		if forward := c.quotes[m.index].Forward; forward != nil && isPositive(*forward) {
			forwards = append(forwards, *forward)
		}
	}
	e.vendorForward = medianOf(forwards)
	c.expiries = append(c.expiries, e)
}

func (c *chainCleaner) yearsTo(at fixing) float64 {
	if c.DayCount != Thirty360 {
		return at.days / 365
	}
	fromYear, fromMonth, fromDay := c.date.Civil()
	year, month, day := at.date.Civil()
	if fromDay = min(fromDay, 30); fromDay == 30 {
		day = min(day, 30)
	}
	whole := 360*(year-fromYear) + 30*int(month-fromMonth) + day - fromDay
	if days := at.days + float64(whole-int(at.date-c.date)); days > 0 {
		return days / 360
	}
	return at.days / 360 // From the 30th to the 31st is no time at all.
}

// dividendsTo returns the dividends still to go ex by an expiry. Each falls at the midnight before its date, so
// between one close and the next fixing.
func (c *chainCleaner) dividendsTo(expiry schemas.Date) (dividends []american.Dividend) {
	for _, d := range c.Dividends {
		if d.Date > c.date && d.Date <= expiry && isPositive(d.Amount) {
			days := float64(d.Date-c.date) - c.wallClock(c.time).Hours()/24
			dividends = append(dividends, american.Dividend{Years: days / 365, Amount: d.Amount})
		}
	}
	slices.SortStableFunc(dividends, func(a, b american.Dividend) int { return cmp.Compare(a.Years, b.Years) })
	return dividends
}

// describe notes the styles, types and spot of the quotes that are left.
func (c *chainCleaner) describe() {
	var calls, puts bool
	spots := make([]float64, 0, len(c.quotes))
	for _, e := range c.expiries {
		for _, row := range e.strikes {
			calls, puts = calls || row.call != nil, puts || row.put != nil
			m := cmp.Or(row.call, row.put)
			c.anyAmerican = c.anyAmerican || m.american
			if spot := c.quotes[m.index].Spot; spot != nil && isPositive(*spot) {
				spots = append(spots, *spot)
			}
		}
	}
	c.oneType, c.quotedSpot = calls != puts, medianOf(spots)
	if isPositive(c.Spot) {
		c.quotedSpot = c.Spot
	}
}

// medianOf sorts values and returns the upper median, or 0 if there are none.
func medianOf(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	slices.Sort(values)
	return values[len(values)/2]
}
