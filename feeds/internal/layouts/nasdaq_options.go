package layouts

import (
	"regexp"
	"strings"
	"time"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
)

var (
	expiryDayField   = scan.NewField("expiry", scan.Text, "exp date", "expiry date")
	expiryGroupField = scan.NewField("expiry_group", scan.Text)
	nasdaqTitleField = scan.NewField("last_trade", scan.Text)

	monthAndDay = regexp.MustCompile(`^[A-Z][a-z]{2} \d{1,2}$`)
	nasdaqTitle = regexp.MustCompile(`(?i)^last trade: (\S+) \(as of (\w+ \d+, \d{4}(?: \d+:\d\d [ap]m et)?)`)
)

// nasdaqOptions is the chain of Nasdaq.com, from its page or the JSON behind it. Rows give their expiry with no year,
// and a row of its own above each group gives it in full.
var nasdaqOptions = listedLayout("nasdaq_options", func(s *scan.Sheet) func() {
	day, group := s.Want(expiryDayField), s.Want(expiryGroupField)
	if !day.Mostly(monthAndDay.MatchString) {
		s.Lack("expiries such as Apr 19")
		return nil
	}
	if group == nil {
		group = day
	}
	sides, title := bindSides(s), s.Want(nasdaqTitleField)
	columns := &listedColumns{sheet: s, date: s.WantDate(dateField), strike: s.Need(strikeField), spot: s.Want(spotField)}
	s.WantEntity(listedEntityField)
	return func() {
		spot := readNasdaqTitle(s, title)
		columns.start()
		sides.orient(s, columns.strike)
		stamp := downloadTimes(s, (*scan.Row).Stamp)
		var expiry cell.Moment
		for r := range s.Rows() {
			if opened, ok := cell.ParseMoment(r.Raw(group), 0); ok && r.Blank(columns.strike) {
				expiry = opened
				continue
			}
			q := columns.quote(r, stamp(r), cell.Contract{Expiry: expiry.Date, Strike: r.Number(columns.strike)})
			if expiry.Date == 0 || expiry.In(time.UTC).Format("Jan 2") != strings.Replace(r.Raw(day), " 0", " ", 1) {
				r.RejectCell(scan.BadDate, day, "has no year, and is not under a row with the date in full")
			}
			if q.Spot == nil {
				q.Spot = spot
			}
			sides.add(r, q)
		}
	}
})

// readNasdaqTitle dates the table and returns its spot, from a text such as "LAST TRADE: $101.5 (AS OF MAR 15, 2024)",
// which has the time too while the market is open.
func readNasdaqTitle(s *scan.Sheet, title *scan.Column) *float64 {
	texts := title.Sample()
	if len(texts) == 0 {
		return nil
	}
	match := nasdaqTitle.FindStringSubmatch(texts[0])
	if match == nil {
		return nil
	}
	if moment, ok := cell.ParseMoment(match[2], 0); ok {
		s.SetDate(s.StampAt(moment))
	}
	if spot, ok := s.Number(match[1]); ok {
		return &spot
	}
	return nil
}
