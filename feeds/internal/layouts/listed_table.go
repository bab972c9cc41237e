package layouts

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

// The headings of US vendors do not clash, so each layout accepts them all.
var (
	contractField = scan.NewField("contract", scan.Text, "option symbol", "contract symbol", "contract name", "occ symbol", "option root", "option")

	listedDateField   = dateField.Or("quote datetime", "quote readtime", "date")
	listedEntityField = entityField.Headed("entity", "underlying symbol", "underlying ticker", "ticker", "symbol", "secid", "security id")
	listedExpiryField = expiryField.Or("expiry", "exdate", "option expiration", "last trade date or contract month")
	listedTypeField   = optionTypeField.Or("cp flag", "call put", "option type")
	listedBidField    = bidField.Or("bid", "best bid")
	listedAskField    = askField.Or("ask", "best offer", "best ask")
	listedSpotField   = spotField.Or("spot", "unadjusted", "unadjusted close", "stock price close", "current price", "active underlying price")
)

// listedTable reads a table with a row for each US-listed contract.
type listedTable struct {
	listedColumns
	symbol, kind, root, bid, ask, lastTrade *scan.Column
	// strikeUnits is how many of the strike column's units make a dollar.
	strikeUnits float64
	// parse reads a contract's symbol.
	parse func(string) (cell.Contract, bool)
	// stamp dates a row, and amend applies a vendor's own columns to its quote.
	stamp func(*scan.Row) schemas.Stamp
	amend func(*scan.Row, *schemas.OptionQuote)
}

// listedColumns are those that a call and a put share when they are side by side.
type listedColumns struct {
	sheet                                             *scan.Sheet
	date, expiry, strike, spot, forward, style, fixed *scan.Column
	terms                                             usListed
	settlementNoted                                   bool
}

func newListedTable(s *scan.Sheet) *listedTable {
	return &listedTable{listedColumns: listedColumns{sheet: s}, strikeUnits: 1, parse: cell.ParseOCC, stamp: tradeDates(s)}
}

// bind claims the columns that the vendor's layout has not, and returns the function that reads the rows.
func (t *listedTable) bind() func() {
	s := t.sheet
	if t.bid == nil {
		t.bid, t.ask = s.Need(listedBidField), s.Need(listedAskField)
	}
	if s.Lacking() {
		return nil
	}
	if t.symbol == nil {
		t.symbol = wantContract(s)
	}
	claim := s.Need
	if t.symbol.Mostly(func(text string) bool { _, ok := t.parse(text); return ok }) {
		claim = s.Want
	}
	if t.kind = claim(listedTypeField); t.root == nil {
		t.root = s.Want(rootField)
	}
	t.bindShared(claim)
	return t.read
}

func (c *listedColumns) bindShared(claim func(scan.Field) *scan.Column) {
	s := c.sheet
	c.date = s.WantDate(listedDateField)
	wantUnderlying(s, listedEntityField)
	c.expiry, c.strike = claim(listedExpiryField), claim(strikeField)
	c.forward, c.style, c.fixed = s.Want(forwardField), s.Want(styleField), s.Want(expiryTimeField)
	if c.spot == nil {
		c.spot = s.Want(listedSpotField)
	}
}

// wantContract claims the column of contracts' symbols: one of OCC symbols under any heading, or else by its heading.
func wantContract(s *scan.Sheet) *scan.Column {
	free := s.Free()
	if i := slices.IndexFunc(free, func(c *scan.Column) bool { return c.Mostly(isOCC) }); i >= 0 {
		return s.Want(contractField.Headed(free[i].Heading))
	}
	return s.Want(contractField)
}

func (t *listedTable) read() {
	t.start()
	requireDate(t.sheet, t.lastTrade)
	var q schemas.OptionQuote
	for r := range t.sheet.Rows() {
		q = t.quote(r, t.stamp(r), t.contract(r))
		q.Bid, q.Ask, q.LastTrade = r.NonZero(t.bid), r.NonZero(t.ask), r.OptionalDate(t.lastTrade)
		if q.LastTrade != nil && *q.LastTrade > q.Date && !r.Failed() {
			t.sheet.Assume("the quotes are dated before some of their own last trades, so check the date")
		}
		if t.amend != nil {
			t.amend(r, &q)
		}
		r.AddOption(q)
	}
}

// contract reads a row's OCC symbol, or else its columns.
func (t *listedTable) contract(r *scan.Row) cell.Contract {
	c, ok := t.parse(r.Raw(t.symbol))
	switch {
	case ok:
		const halfCent = 0.005
		if !r.Blank(t.strike) && math.Abs(r.Number(t.strike)/t.strikeUnits-c.Strike) > halfCent*1.01 {
			r.RejectCell(scan.BadValue, t.strike, "is not the strike in the contract's symbol")
		}
		return c
	case t.expiry == nil || t.kind == nil || t.strike == nil:
		r.RejectCell(scan.BadValue, t.symbol, "is not an OCC symbol such as SPY240621C00500000")
		return c
	}
	root := r.Text(t.root)
	if before, _, spaced := strings.Cut(r.Raw(t.symbol), " "); spaced && before != "" && (before == t.terms.root || cell.IsTicker(before)) {
		root = before
	}
	return cell.Contract{Root: root, Expiry: r.Date(t.expiry), Type: scan.Choice(r, t.kind, optionTypes), Strike: r.Number(t.strike) / t.strikeUnits}
}

func (c *listedColumns) start() {
	c.terms.unnamed = c.sheet.DefaultEntity()
	if c.style == nil {
		c.sheet.Assume(listedStyles)
	}
}

// quote returns a contract's quote with all but its bid and ask. What the row states overrides the usual terms.
func (c *listedColumns) quote(r *scan.Row, stamp schemas.Stamp, contract cell.Contract) schemas.OptionQuote {
	stamp.Entity, c.terms.index = listedEntity(r, stamp.Entity, contract.Root)
	q := c.terms.quote(r, stamp, contract)
	if q.Root == "" && q.ExpiryTime != "" && c.fixed == nil && !c.settlementNoted {
		c.settlementNoted = true
		c.sheet.Assume("the file names no roots, so the index's monthly expiries are taken to settle at %s", q.ExpiryTime)
	}
	q.Spot = r.NonZero(c.spot)
	if forward := r.Optional(c.forward); forward != nil && *forward > 0 { // Some vendors write -99.99 for none.
		q.Forward = forward
	}
	if c.style != nil {
		q.Style = cmp.Or(scan.Choice(r, c.style, styles), q.Style)
	}
	if !r.Blank(c.fixed) {
		q.ExpiryTime = readClock(r, c.fixed)
	}
	return q
}

// listedEntity returns one name for an underlying however a vendor spells it, and whether it is marked as an index.
func listedEntity(r *scan.Row, stated, root string) (entity string, index bool) {
	if known, ok := indexRoots[root]; ok {
		return known.underlying, true
	}
	if stated == "" {
		return r.Keep(strings.TrimRight(root, "0123456789")), false
	}
	bare := strings.TrimLeft(stated, "^$_")
	return underlyingOf(bare), bare != stated
}

// requireDate refuses a file that has no date, and suggests that of its latest trade.
func requireDate(s *scan.Sheet, lastTrade *scan.Column) {
	if !s.Undated() || lastTrade == nil {
		return
	}
	var latest schemas.Date
	for r := range s.Preview() {
		if day := r.OptionalDate(lastTrade); day != nil && !r.Failed() {
			latest = max(latest, *day)
		}
	}
	if latest != 0 {
		s.Refuse("the file has no date: pass --as-of %s if it was saved on the day of its latest trade, or set as_of", latest)
	}
}

// needMark requires one of the headings that tell a vendor's table from others, unless the user named the layout.
func needMark(s *scan.Sheet, headings ...string) {
	if !s.Forced() && !s.Has(contractField.Headed(headings...)) {
		s.Lack("a column headed %s", headings[0])
	}
}
