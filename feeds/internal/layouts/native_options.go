package layouts

import (
	"slices"
	"strings"
	"time"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

var (
	rootField       = scan.NewField("root", scan.Text)
	expiryTimeField = scan.NewField("expiry_time", scan.Text)
	lastTradeField  = scan.NewField("last_trade", scan.Dates, "last trade date")

	expiryYearsField = scan.NewField("expiry_years", scan.Plain, "maturity years", "time to expiry", "time to maturity", "ttm", "t", "expiry")
	discountField    = scan.NewField("discount", scan.Plain, "discount factor", "df")
	impliedVolField  = scan.NewField("implied_vol", scan.Fraction, "implied volatility", "iv", "vol", "volatility")
)

var nativeOptions = scan.Layout{Name: "native_options", Kind: schemas.KindOptions, Native: true, Bind: func(s *scan.Sheet) func() {
	s.WantDate(dateField)
	entity := wantUnderlying(s, underlyingField)
	expiry, kind, strike := s.Need(expiryField), s.Need(optionTypeField), s.Need(strikeField)
	bid, ask, spot, style := s.Need(bidField), s.Need(askField), s.Want(spotField), s.Want(styleField)
	settles, root, forward, lastTrade := s.Want(expiryTimeField), s.Want(rootField), s.Want(forwardField), s.Want(lastTradeField)
	if s.Lacking() && strike != nil && !s.Narrowed() && !s.Has(impliedVolField) && !s.Has(callBidField) {
		adviseOnOptions(s, expiry, kind, bid, ask)
	}
	return func() {
		symbols := entity.Mostly(isOCC)
		for r := range s.Rows() {
			stamp := r.Stamp()
			if contract, ok := cell.ParseOCC(stamp.Entity); symbols && ok {
				stamp.Entity = r.Keep(underlyingOf(contract.Root))
			} else if entity == nil {
				stamp.Entity = underlyingOf(r.Text(root))
			}
			r.AddOption(schemas.OptionQuote{
				Stamp: stamp, Expiry: r.Date(expiry), Type: scan.Choice(r, kind, optionTypes), Strike: r.Number(strike),
				Bid: r.NonZero(bid), Ask: r.NonZero(ask), Spot: r.NonZero(spot), Style: scan.Choice(r, style, styles),
				ExpiryTime: readClock(r, settles), Root: r.Text(root), Forward: r.NonZero(forward), LastTrade: r.OptionalDate(lastTrade),
			})
		}
	}
}}

// adviseOnOptions tells a table of strikes what else a chain must have.
func adviseOnOptions(s *scan.Sheet, expiry, kind, bid, ask *scan.Column) {
	var missing []string
	lacks := func(lacking bool, what string) {
		if lacking {
			missing = append(missing, what)
		}
	}
	lacks(expiry == nil, "an expiry (set expiry or columns.expiry)")
	lacks(kind == nil, "the type, call or put (set type or columns.type)")
	lacks(bid == nil || ask == nil, "a bid and an ask (set columns.bid and columns.ask, both to one column if there is one price)")
	if len(missing) > 0 {
		lacks(s.Undated(), "a date (pass --as-of)")
		s.Advise("the table has strikes, but as option quotes it lacks %s. The settings go under sources", strings.Join(missing, "; "))
	}
}

// wantUnderlying claims the entity's column. One that is headed "underlying" may hold its name or its price.
func wantUnderlying(s *scan.Sheet, field scan.Field) *scan.Column {
	if slices.ContainsFunc(s.Free(), func(c *scan.Column) bool { return c.Key == "underlying" && !c.Mostly(cell.IsNumber) }) {
		return s.WantEntity(field.Or("entity", "underlying"))
	}
	return s.WantEntity(field)
}

func isOCC(text string) bool {
	_, ok := cell.ParseOCC(text)
	return ok
}

func readClock(r *scan.Row, c *scan.Column) schemas.Clock {
	if text := r.Text(c); text == "" || text == string(morning) {
		return schemas.Clock(text)
	}
	clock, ok := cell.ParseClock(r.Raw(c))
	if !ok {
		r.RejectCell(scan.BadValue, c, "is not a time of day")
	}
	return schemas.Clock(r.Keep(time.Time{}.Add(clock).Format("15:04")))
}

var nativeVolSurface = scan.Layout{Name: "native_vol_surface", Kind: schemas.KindVolSurface, Native: true, Bind: func(s *scan.Sheet) func() {
	s.WantDate(dateField)
	wantUnderlying(s, underlyingField)
	years, strike, forward := s.Need(expiryYearsField), s.Need(strikeField), s.Need(forwardField)
	discount, vol := s.Need(discountField), s.Need(impliedVolField)
	return func() {
		const mostAsFraction = 5
		settleFraction(s, mostAsFraction, vol)
		s.DefaultDateFromFile()
		for r := range s.Rows() {
			r.AddSurfacePoint(schemas.SurfacePoint{
				Stamp: r.Stamp(), ExpiryYears: r.Number(years), Strike: r.Number(strike), Forward: r.Number(forward),
				Discount: r.Number(discount), ImpliedVol: r.Number(vol),
			})
		}
	}
}}
