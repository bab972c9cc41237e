package layouts

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

// optionsDX is the history of optionsdx.com, which names its underlying only in the file's name.
var optionsDX = listedLayout("optionsdx", func(s *scan.Sheet) func() {
	needMark(s, "quote readtime", "quote unixtime", "expire unix", "strike distance")
	return bindListedSides(&listedColumns{sheet: s}, nil)
})

// bindListedSides reads US-listed calls and puts side by side. A vendor's own columns are applied by amend, if any.
func bindListedSides(columns *listedColumns, amend func(*scan.Row, *schemas.OptionQuote)) func() {
	s := columns.sheet
	if s.Lacking() {
		return nil
	}
	sides := bindSides(s)
	symbol := wantContract(s)
	columns.bindShared(s.Need)
	return func() {
		columns.start()
		sides.orient(s, columns.strike)
		stamp := tradeDates(s)
		for r := range s.Rows() {
			named, _ := cell.ParseOCC(r.Raw(symbol))
			q := columns.quote(r, stamp(r), cell.Contract{Root: named.Root, Expiry: r.Date(columns.expiry), Strike: r.Number(columns.strike)})
			if amend != nil {
				amend(r, &q)
			}
			sides.add(r, q)
		}
	}
}

// nseOptions is the chain of the National Stock Exchange of India, whose download is named after its one expiry.
var nseOptions = scan.Layout{
	Name: "nse_options", Kind: schemas.KindOptions, Zone: "Asia/Kolkata", DateOrder: cell.DayFirst,
	Bind: func(s *scan.Sheet) func() {
		needMark(s, "chng in oi", "ce change in open interest")
		return bindSideBySide(s, schemas.European, true)
	},
}

// sideBySide is any other table with a call and a put on each row.
var sideBySide = scan.Layout{Name: "side_by_side_options", Kind: schemas.KindOptions, Bind: func(s *scan.Sheet) func() {
	return bindSideBySide(s, "", strings.Contains(strings.ToLower(filepath.Base(s.Name())), "expir"))
}}

func bindSideBySide(s *scan.Sheet, usual schemas.Style, namedForExpiry bool) func() {
	sides := bindSides(s)
	if s.Lacking() {
		return nil
	}
	s.WantDate(dateField)
	wantUnderlying(s, underlyingField)
	strike, expiry := s.Need(strikeField), s.Want(expiryField)
	spot, forward, style := s.Want(spotField.Or("spot", "underlying value")), s.Want(forwardField), s.Want(styleField)
	settles := s.Want(expiryTimeField)
	return func() {
		var only schemas.Date
		if expiry == nil {
			only = expiryOfName(s, namedForExpiry)
		}
		sides.orient(s, strike)
		for r := range s.Rows() {
			q := schemas.OptionQuote{
				Stamp: r.Stamp(), Expiry: only, Strike: r.Number(strike), Spot: r.NonZero(spot), Forward: r.NonZero(forward),
				Style: cmp.Or(scan.Choice(r, style, styles), usual), ExpiryTime: readClock(r, settles),
			}
			if expiry != nil {
				q.Expiry = r.Date(expiry)
			}
			sides.add(r, q)
		}
	}
}

// expiryOfName finds the expiry of a table that has no column for it.
func expiryOfName(s *scan.Sheet, namedForExpiry bool) schemas.Date {
	expiry, ok := cell.DateOfName(filepath.ToSlash(s.Name()))
	switch {
	case !ok || !namedForExpiry:
		s.Refuse("the file has no expiry: set expiry, or columns.expiry, under sources")
	case s.Undated():
		s.Refuse("the file has no date: pass --as-of with the day it was saved, or set as_of; the %s in its name is the expiry", expiry)
	default:
		s.Assume("the expiry is %s, from the file's name; set expiry if not", expiry)
	}
	return expiry
}

type quoteSide struct{ bid, ask *scan.Column }

// optionSides are the markets of a row's call and put.
type optionSides struct {
	call, put quoteSide
	// unnamed is set if the headings do not say which side is which.
	unnamed bool
}

var (
	callBidField, callAskField = sideField("bid", "call", "calls", "c", "ce"), sideField("ask", "call", "calls", "c", "ce")
	putBidField, putAskField   = sideField("bid", "put", "puts", "p", "pe"), sideField("ask", "put", "puts", "p", "pe")

	// Repeated headings may have the suffixes with which pandas tells them apart.
	repeatedBids = []string{"bid", "bid1", "bidx", "bidy", "bidprice", "bidprice1"}
	repeatedAsks = []string{"ask", "ask1", "askx", "asky", "askprice", "askprice1", "offer", "offer1"}
)

// sideField returns a field such as call_bid, with the side's names before or after the price's.
func sideField(price string, names ...string) scan.Field {
	var headings []string
	for _, name := range names {
		headings = append(headings, name+" "+price, price+" "+name, name+" "+price+" price", name+" "+price+" px", name+" best "+price)
	}
	return scan.NewField(names[0]+"_"+price, scan.Plain, headings...)
}

func bindSides(s *scan.Sheet) *optionSides {
	o := &optionSides{call: quoteSide{s.Want(callBidField), s.Want(callAskField)}, put: quoteSide{s.Want(putBidField), s.Want(putAskField)}}
	if !slices.Contains([]*scan.Column{o.call.bid, o.call.ask, o.put.bid, o.put.ask}, nil) {
		return o
	}
	headed := func(keys []string) []*scan.Column {
		return slices.DeleteFunc(s.Free(), func(c *scan.Column) bool { return !slices.Contains(keys, c.Key) })
	}
	bids, asks := headed(repeatedBids), headed(repeatedAsks)
	if len(bids) != 2 || len(asks) != 2 || s.Has(optionTypeField) {
		s.Lack("columns for call_bid, call_ask, put_bid and put_ask")
		return o
	}
	return &optionSides{
		call:    quoteSide{s.Claim(bids[0], callBidField), s.Claim(asks[0], callAskField)},
		put:     quoteSide{s.Claim(bids[1], putBidField), s.Claim(asks[1], putAskField)},
		unnamed: true,
	}
}

// orient tells unnamed sides apart by their prices: a call less its put falls as the strike rises.
func (o *optionSides) orient(s *scan.Sheet, strike *scan.Column) {
	if !o.unnamed {
		return
	}
	var falls, rises int
	var lastStrike, lastGap float64
	for r := range s.Preview() {
		at, left, right := r.Number(strike), r.NonZero(o.call.ask), r.NonZero(o.put.ask)
		if left == nil || right == nil || r.Failed() {
			continue
		}
		switch slope := (*left - *right - lastGap) * (at - lastStrike); {
		case lastStrike == 0:
		case slope < 0:
			falls++
		case slope > 0:
			rises++
		}
		lastStrike, lastGap = at, *left-*right
	}
	const majority = 3
	switch {
	case falls > majority*rises:
		s.Assume("the calls are on the left, as their prices show")
	case rises > majority*falls:
		o.call, o.put = o.put, o.call
		s.Assume("the calls are on the right, as their prices show")
	default:
		s.Refuse("the prices do not show which side is the calls: set columns.call_bid, call_ask, put_bid and put_ask to their numbers")
	}
}

// add adds a row's call and put on the terms that they share.
func (o *optionSides) add(r *scan.Row, q schemas.OptionQuote) {
	one := func(kind schemas.OptionType, side quoteSide) {
		r.Part(func() {
			q.Type, q.Bid, q.Ask = kind, r.NonZero(side.bid), r.NonZero(side.ask)
			r.AddOption(q)
		})
	}
	one(schemas.Call, o.call)
	one(schemas.Put, o.put)
}
