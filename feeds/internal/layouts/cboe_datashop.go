package layouts

import (
	"slices"
	"strings"
	"time"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

// cboeDataShop is CBOE's history by day or by interval. A day has two sets of quotes, each with its own spot: those of
// 15:45 are preferred, since markets widen at the close.
var cboeDataShop = listedLayout("cboe_datashop", bindDataShop)

const beforeClose = "1545"

// beforeCloseTime returns when a day's first set of quotes was taken. Until February 2020 a half day had no early one.
func beforeCloseTime(day schemas.Date) time.Duration {
	switch {
	case !market.IsHalfDay(day):
		return 15*time.Hour + 45*time.Minute
	case day < schemas.NewDate(2020, time.February, 5):
		return 13 * time.Hour
	}
	return 12*time.Hour + 45*time.Minute
}

func bindDataShop(s *scan.Sheet) func() {
	needMark(s, "underlying symbol")
	needMark(s, "bid 1545", "bid eod", "quote datetime")
	t := newListedTable(s)
	if t.bid = s.Need(bidField.Headed("bid 1545", "bid eod", "bid")); s.Lacking() {
		return nil
	}
	set := strings.TrimPrefix(t.bid.Key, "bid")
	if t.ask = s.Need(askField.Headed("ask " + set)); t.ask != nil && slices.Contains([]string{beforeClose, "eod"}, set) && t.ask.Key != "ask"+set {
		s.Lack("a bid and an ask of the same time")
	}
	t.spot = s.Want(spotField.Headed("spot", "active underlying price "+set))
	spotBid := s.Want(scan.NewField("spot_bid", scan.Plain, "underlying bid "+set))
	spotAsk := s.Want(scan.NewField("spot_ask", scan.Plain, "underlying ask "+set))
	t.amend = func(r *scan.Row, q *schemas.OptionQuote) {
		if bid, ask := r.NonZero(spotBid), r.NonZero(spotAsk); q.Spot == nil && bid != nil && ask != nil {
			q.Spot = r.Pointer((*bid + *ask) / 2)
		}
	}
	if set == beforeClose {
		t.stamp = atBeforeClose(s, t.stamp)
	}
	return t.bind()
}

func atBeforeClose(s *scan.Sheet, read func(*scan.Row) schemas.Stamp) func(*scan.Row) schemas.Stamp {
	var timed schemas.Stamp
	return func(r *scan.Row) schemas.Stamp {
		stamp := read(r)
		if stamp.Date != timed.Date {
			timed = s.StampAt(cell.Moment{Date: stamp.Date, Clock: beforeCloseTime(stamp.Date)})
			s.Assume("the quotes are those of 15:45; set columns.bid to bid_eod for those of the close")
		}
		stamp.Time = timed.Time
		return stamp
	}
}
