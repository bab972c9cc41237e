package layouts

import (
	"cmp"
	"math"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

var (
	permnoField      = scan.NewField("permno", scan.Text, "lpermno")
	crspPriceField   = closeField.Headed("prc", "dlyprc", "mthprc", "price or bid/ask average")
	shareFactorField = scan.NewField("share_factor", scan.Plain, "cfacshr", "dlycumfacshr", "cfacpr", "dlycumfacpr")
)

// crspStock is CRSP's stock file, under its old names or its new ones. Its prices are as traded.
var crspStock = scan.Layout{Name: "crsp_stock", Kind: schemas.KindEquity, DateOrder: cell.MonthFirst, Bind: func(s *scan.Sheet) func() {
	s.NeedDate(dateField.Or("date", "dlycaldt", "mthcaldt", "caldt", "names date"))
	c := &crspColumns{
		permno: s.Want(permnoField), ticker: s.Want(entityField.Headed("entity", "ticker", "ticker symbol", "tsymbol", "tradingsymbol")),
		price: s.Need(crspPriceField), capital: s.Want(marketCapField.Headed("dlycap", "mthcap")),
		shares: s.Want(sharesField.Headed("shrout", "dlyshrout", "shares outstanding")), volume: s.Want(volumeField.Or("vol", "dlyvol", "mthvol")),
		gain:   s.Want(scan.NewField(returnField.Name, scan.Text, "ret", "dlyret", "mthret", "returns")),
		factor: s.Want(shareFactorField), delistings: wantDelistings(s),
	}
	return func() { c.read(s) }
}}

type crspColumns struct {
	permno, ticker, price, capital, shares, volume, gain, factor *scan.Column
	delistings                                                   *crspDelistings
}

// shareBasis is what a row says of the unit in which shares are counted.
type shareBasis struct {
	stamp          schemas.Stamp
	factor, shares *float64
}

func (c *crspColumns) read(s *scan.Sheet) {
	assumeAll([]*scan.Column{c.shares, c.capital}, cell.Thousands, "CRSP gives it so")
	names, before := c.names(s), map[string]shareBasis{}
	for r := range s.Rows() {
		stamp := r.Stamp()
		stamp.Entity = cmp.Or(names[r.Text(c.permno)], r.Text(c.ticker))
		r.Part(func() { c.delistings.add(s, r, stamp) })
		bar := c.bar(s, r, stamp)
		if basis := (shareBasis{stamp, r.NonZero(c.factor), bar.SharesOutstanding}); basis.factor != nil && !r.Failed() {
			r.Part(func() { addFactorSplit(r, before[stamp.Entity], basis) })
			before[stamp.Entity] = basis
		}
		r.AddEquity(bar)
	}
}

func (c *crspColumns) bar(s *scan.Sheet, r *scan.Row, stamp schemas.Stamp) schemas.EquityBar {
	bar := schemas.EquityBar{
		Stamp: stamp, Close: r.NonZero(c.price), MarketCap: r.NonZero(c.capital), SharesOutstanding: r.NonZero(c.shares),
		Volume: unlessCoded(r, c.volume, 0), Return: unlessCoded(r, c.gain, -1),
	}
	if bar.Close != nil && *bar.Close < 0 {
		bar.Close = r.Pointer(-*bar.Close)
		s.Assume("a negative price is the midpoint of bid and ask on a day with no trade")
	}
	return bar
}

// unlessCoded leaves out the letters, and the numbers such as -99, with which CRSP says why a value is missing.
func unlessCoded(r *scan.Row, c *scan.Column, least float64) *float64 {
	if !cell.IsNumber(r.Raw(c)) {
		return nil
	}
	if value := r.Optional(c); value != nil && *value >= least {
		return value
	}
	return nil
}

// addFactorSplit adds the split between two rows. A spin-off changes the price factor too, but not the share count.
func addFactorSplit(r *scan.Row, earlier, later shareBasis) {
	if earlier.factor == nil || *earlier.factor == *later.factor {
		return
	}
	if earlier.stamp.Date > later.stamp.Date {
		earlier, later = later, earlier
	}
	ratio := *earlier.factor / *later.factor
	if earlier.shares == nil || later.shares == nil || math.Abs(math.Log(*later.shares / *earlier.shares / ratio)) < math.Abs(math.Log(ratio))/2 {
		r.AddEvent(schemas.Event{Stamp: later.stamp, Type: schemas.Split, Value: &ratio})
	}
}

// names calls each PERMNO by its latest ticker, with the number added where several share one.
func (c *crspColumns) names(s *scan.Sheet) map[string]string {
	latest := map[string]schemas.Stamp{}
	for r := range s.Preview() {
		permno, ticker, date := r.Text(c.permno), r.Text(c.ticker), r.Stamp().Date
		if held := latest[permno]; permno != "" && (held.Entity == "" || ticker != "" && date >= held.Date) {
			latest[permno] = schemas.Stamp{Entity: ticker, Date: date}
		}
	}
	holders, names := map[string]int{}, map[string]string{}
	for _, stamp := range latest {
		holders[stamp.Entity]++
	}
	for permno, stamp := range latest {
		if names[permno] = cmp.Or(stamp.Entity, permno); stamp.Entity != "" && holders[stamp.Entity] > 1 {
			names[permno] += "-" + permno
		}
	}
	if len(names) > 0 {
		s.Assume("each PERMNO is one entity, named by its latest ticker, and by its number if that is missing or shared")
	}
	return names
}
