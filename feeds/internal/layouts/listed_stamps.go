package layouts

import (
	"time"

	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

const openingBell = 9*time.Hour + 30*time.Minute

// lastSession moves a stamp from a weekend, a holiday or before the opening bell in New York to the close before it.
func lastSession(s *scan.Sheet, stamp schemas.Stamp) schemas.Stamp {
	session, _ := market.NewSession(schemas.NewYork, "") // The zone is built in.
	day := stamp.Date
	if stamp.Time != nil {
		if day = session.DateOf(*stamp.Time); stamp.Time.Before(session.At(day, openingBell)) {
			day--
		}
	}
	if day = market.LastTradingDay(day); day == stamp.Date {
		return stamp
	}
	s.Assume("the stamp of %s is outside trading hours, so the quotes are those of the close of %s", stamp.Date, day)
	if market.LastTradingDay(stamp.Date) == stamp.Date {
		s.Assume("options on SPX, XSP and VIX also trade before the open, so theirs may be that morning's quotes and not match the spot")
	}
	stamp.Date, stamp.Time = day, new(session.Close(day))
	return stamp
}

// downloadTimes dates rows whose stamps tell when a page was saved, which may be long after it last changed.
func downloadTimes(s *scan.Sheet, read func(*scan.Row) schemas.Stamp) func(*scan.Row) schemas.Stamp {
	var written, moved schemas.Stamp
	return func(r *scan.Row) schemas.Stamp {
		stamp := read(r)
		if stamp != written && !r.Failed() {
			written, moved = stamp, lastSession(s, stamp)
		}
		return moved
	}
}

// tradeDates dates the rows of a history. Those of a weekend or a holiday repeat the close before: they are rejected
// if they follow its rows, and otherwise stand in for them.
func tradeDates(s *scan.Sheet) func(*scan.Row) schemas.Stamp {
	var written, open, lastOpen schemas.Date
	closed := downloadTimes(s, (*scan.Row).Stamp)
	return func(r *scan.Row) schemas.Stamp {
		stamp := r.Stamp()
		if r.Failed() {
			return stamp
		}
		if stamp.Date != written {
			written, open = stamp.Date, market.LastTradingDay(stamp.Date)
		}
		switch open {
		case written:
			lastOpen = open
		case lastOpen:
			r.Reject(scan.Duplicate, "the market was closed on %s, so the row repeats the close of %s", written, open)
		default:
			return closed(r)
		}
		return stamp
	}
}
