package layouts

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

// deribit is Deribit's order books, tickers or book summaries. Its options are European, expire at 08:00 UTC and trade
// on every day. Its "underlying price" is the expiry's forward.
var deribit = scan.Layout{Name: "deribit", Kind: schemas.KindOptions, Zone: cell.UTC, Bind: bindDeribit}

// deribitName matches BTC-22MAY20-9250-P, and XRP_USDC-7MAR25-2d25-C, which is priced in its second currency.
var deribitName = regexp.MustCompile(`^([A-Z0-9]+)(_[A-Z]+)?-(\d{1,2}[A-Z]{3}\d\d)-(\d+(?:d\d+)?)-([CP])$`)

func bindDeribit(s *scan.Sheet) func() {
	bid, ask := s.Need(bidField.Or("best bid price", "best bid")), s.Need(askField.Or("best ask price", "best ask"))
	if s.Lacking() {
		return nil
	}
	free := s.Free()
	at := slices.IndexFunc(free, func(c *scan.Column) bool { return slices.ContainsFunc(c.Sample(), deribitName.MatchString) })
	if at < 0 {
		s.Lack("a column of instruments such as BTC-22MAY20-9250-P")
		return nil
	}
	name := s.Claim(free[at], contractField)
	s.WantDate(dateField.Or("timestamp", "creation timestamp", "quote unixtime"))
	spot := s.Want(spotField.Headed("spot", "index price", "estimated delivery price"))
	forward := s.Want(forwardField.Or("forward", "underlying price"))
	return func() {
		converted := pricedInDollars(s, name, ask)
		for r := range s.Rows() {
			q, inverse := readDeribitName(r, name)
			q.Bid, q.Ask, q.Spot, q.Forward = r.NonZero(bid), r.NonZero(ask), r.NonZero(spot), r.NonZero(forward)
			switch coin := cmp.Or(q.Spot, q.Forward); {
			case !inverse:
			case converted:
				s.Assume("prices are taken to be in dollars, because they are too large to be in the coin")
			case coin == nil:
				r.Reject(scan.MissingValue, "the row has no index price to turn its prices into dollars: set spot or columns.spot")
			default:
				s.Assume("prices are in the coin, and are turned into dollars at the row's index price, or else its forward")
				q.Bid, q.Ask = priceTimes(r, q.Bid, *coin), priceTimes(r, q.Ask, *coin)
			}
			r.AddOption(q)
		}
	}
}

// pricedInDollars reports whether a user has already converted the prices. No call is worth more than one coin,
// and few puts are.
func pricedInDollars(s *scan.Sheet, name, ask *scan.Column) bool {
	const enough = 1000
	var priced, dear int
	for r := range s.Preview() {
		_, inverse := readDeribitName(r, name)
		if price := r.NonZero(ask); inverse && price != nil {
			if priced++; *price > 1 {
				dear++
			}
		}
		if priced == enough {
			break
		}
	}
	return 2*dear > priced
}

// readDeribitName returns a row's stamp and terms, and whether the exchange prices the option in its own coin.
func readDeribitName(r *scan.Row, name *scan.Column) (q schemas.OptionQuote, inverse bool) {
	q = schemas.OptionQuote{Stamp: r.Stamp(), Style: schemas.European, ExpiryTime: "08:00"}
	parts := deribitName.FindStringSubmatch(r.Raw(name))
	if parts == nil {
		r.RejectCell(scan.BadValue, name, "does not name an option")
		return q, false
	}
	expiry, err := time.Parse("2Jan06", parts[3])
	if err != nil {
		r.RejectCell(scan.BadDate, name, "has no such expiry")
	}
	q.Entity, q.Expiry, q.Type = r.Keep(parts[1]), schemas.DateOf(expiry), optionTypes[strings.ToLower(parts[5])]
	q.Strike, _ = strconv.ParseFloat(strings.Replace(parts[4], "d", ".", 1), 64) // One too large is out of range.
	return q, parts[2] == ""
}

func priceTimes(r *scan.Row, price *float64, factor float64) *float64 {
	if price == nil {
		return nil
	}
	return r.Pointer(*price * factor)
}
