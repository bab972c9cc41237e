package layouts

import (
	"math"
	"strconv"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

// optionMetrics is the option price file of IvyDB, with any choice of its columns.
var optionMetrics = listedLayout("optionmetrics", bindOptionMetrics)

func bindOptionMetrics(s *scan.Sheet) func() {
	if isBareIvyDB(s.Columns()) {
		s.NameColumns("secid", "date", "symbol", "symbol_flag", "strike", "exdate", "cp_flag", "best_bid", "best_offer", "", "", "",
			"ss_flag", "", "", "", "", "", "", "", "am_settlement")
		s.Assume("there is no header, and the columns are in the order of IvyDB's option price file")
	}
	needMark(s, "exdate", "security id")
	needMark(s, "cp flag", "best offer")
	t := newListedTable(s)
	t.symbol = s.Want(contractField.Or("symbol"))
	inMorning := s.Want(scan.NewField("am_settlement", scan.Plain))
	special := s.Want(scan.NewField("ss_flag", scan.Text, "special settlement"))
	t.settlementNoted = inMorning != nil
	t.amend = func(r *scan.Row, q *schemas.OptionQuote) {
		if flag := r.Optional(inMorning); flag != nil {
			if q.ExpiryTime = ""; *flag == 1 {
				q.ExpiryTime = morning
			}
		}
		switch r.Text(special) {
		case "1", "1.0":
			r.RejectCell(scan.NonStandard, special, "marks a contract that does not deliver the plain underlying")
		case "E":
			r.RejectCell(scan.NonStandard, special, "marks an expiry that the vendor doubts")
		}
	}
	return t.bindInThousandths("OptionMetrics")
}

// isBareIvyDB reports whether a first row is one of the vendor's own files, which come with no header.
func isBareIvyDB(first []*scan.Column) bool {
	const fewestColumns = 20
	return len(first) >= fewestColumns && cell.IsNumber(first[0].Heading) && cell.IsDate(first[1].Heading, false) &&
		(first[3].Key == "0" || first[3].Key == "1") && cell.IsNumber(first[4].Heading) && cell.IsDate(first[5].Heading, false) &&
		optionTypes[first[6].Key] != ""
}

// bindInThousandths is [listedTable.bind] for a vendor that may write strikes in thousandths of a dollar.
func (t *listedTable) bindInThousandths(vendor string) func() {
	s, read := t.sheet, t.bind()
	return func() {
		if t.strike != nil && !t.strike.UnitKnown() && strikesInThousandths(s, t.strike, t.bid) {
			t.strikeUnits = 1000
			s.Assume("strikes are in thousandths, as %s writes them; set scale.strike to 1 if not", vendor)
		}
		read()
	}
}

// strikesInThousandths tells the vendor's strikes from those that a user has already divided. No listed strike is
// below 0.50 or typically as high as 50,000, and a chain's dearest option is of the order of its strikes.
func strikesInThousandths(s *scan.Sheet, strike, bid *scan.Column) bool {
	const lowest, tooHigh, quarterDollar = 500, 50_000, 250
	if strike.Mostly(func(text string) bool { value, _ := roughValue(text); return value >= tooHigh }) {
		return true // The first rows settle it, which spares a long file two passes.
	}
	strikes := s.Sizes(strike)
	dearest := s.Sizes(bid).Quantile(0.99) / strikes.Quantile(0.99)
	onGrid := strike.Mostly(func(text string) bool {
		value, err := strconv.ParseFloat(text, 64)
		return err != nil || math.Mod(value, quarterDollar) == 0
	})
	switch {
	case strikes.Quantile(0.5) >= tooHigh:
		return true
	case strikes.Quantile(0.1) < lowest || dearest > 0.01:
		return false
	case dearest > 0.002 || !onGrid:
		s.Refuse("strikes of about %g may be in dollars or in thousandths: set scale.strike to 1 or 0.001", strikes.Quantile(0.5))
	}
	return true
}
