package layouts

import (
	"cmp"
	"time"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

const morning schemas.Clock = "09:30"

const listedStyles = "options on cash indexes are European, and those on stocks and funds American"

// indexRoot is the terms of the US-listed options on a cash index that trade under one root.
type indexRoot struct {
	underlying string
	style      schemas.Style
	settles    schemas.Clock
}

var indexRoots = map[string]indexRoot{
	"SPX":   {"SPX", schemas.European, morning},
	"SPXW":  {"SPX", schemas.European, ""},
	"SPXQ":  {"SPX", schemas.European, ""},
	"SPXPM": {"SPX", schemas.European, ""},
	"XSP":   {"XSP", schemas.European, ""},
	"NDX":   {"NDX", schemas.European, morning},
	"NDXP":  {"NDX", schemas.European, ""},
	"XND":   {"XND", schemas.European, ""},
	"MNX":   {"MNX", schemas.European, morning},
	"RUT":   {"RUT", schemas.European, morning},
	"RUTW":  {"RUT", schemas.European, ""},
	"RUTQ":  {"RUT", schemas.European, ""},
	"MRUT":  {"MRUT", schemas.European, ""},
	"RUI":   {"RUI", schemas.European, morning},
	"DJX":   {"DJX", schemas.European, morning},
	"VIX":   {"VIX", schemas.European, morning},
	"VIXW":  {"VIX", schemas.European, morning},
	"MXEA":  {"MXEA", schemas.European, ""},
	"MXEF":  {"MXEF", schemas.European, ""},
	"XEO":   {"XEO", schemas.European, ""},
	"OEX":   {"OEX", schemas.American, ""},
}

// underlyingOf returns the index that a root stands for, or else the root.
func underlyingOf(root string) string {
	if index, ok := indexRoots[root]; ok {
		return index.underlying
	}
	return root
}

// usListed knows the terms of options listed in the United States.
type usListed struct {
	// index is set if the file marks its underlying as a cash index, as with ^SPX.
	index bool
	// unnamed is the underlying of rows that name none.
	unnamed string
	// The terms of the last contract are kept, since chains come in runs of one root and expiry.
	root, underlying string
	written          schemas.Date
	terms            schemas.OptionQuote
}

// quote returns a contract's quote with all but its prices. Cash indexes are European, and stocks and funds American.
// A contract dated on a Saturday expires on the trading day before. One that a corporate action has adjusted, which
// has a digit after its root, does not deliver the plain underlying and is rejected.
func (u *usListed) quote(r *scan.Row, stamp schemas.Stamp, c cell.Contract) schemas.OptionQuote {
	if c.Root != u.root || c.Expiry != u.written || stamp.Entity != u.underlying {
		u.root, u.written, u.underlying = r.Keep(c.Root), c.Expiry, stamp.Entity
		u.terms = u.lookUp()
	}
	if n := len(c.Root); n > 1 && c.Root[n-1] >= '0' && c.Root[n-1] <= '9' {
		r.Reject(scan.NonStandard, "the root %s marks an adjusted or mini contract", c.Root)
	}
	q := u.terms
	q.Stamp, q.Type, q.Strike = stamp, c.Type, c.Strike
	return q
}

func (u *usListed) lookUp() schemas.OptionQuote {
	q := schemas.OptionQuote{Root: u.root, Expiry: u.written, Style: schemas.American}
	saturday := u.written.Weekday() == time.Saturday
	if saturday {
		q.Expiry = market.LastTradingDay(u.written)
	}
	if index, ok := indexRoots[u.root]; ok {
		q.Style, q.ExpiryTime = index.style, index.settles
	} else if index, ok := indexRoots[cmp.Or(u.underlying, u.unnamed)]; ok { // Until 2010 an index had many roots.
		if q.Style = index.style; saturday || u.root == "" && isMonthlyExpiry(u.written) {
			q.ExpiryTime = index.settles
		}
	} else if u.index {
		q.Style = schemas.European
	}
	return q
}

// isMonthlyExpiry reports whether a day is its month's third Friday, or the trading day before if that is a holiday.
func isMonthlyExpiry(day schemas.Date) bool {
	friday := day + schemas.Date(time.Friday-day.Weekday())
	_, _, ofMonth := friday.Civil()
	return ofMonth >= 15 && ofMonth <= 21 && market.LastTradingDay(friday) == day
}
