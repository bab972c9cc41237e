package layouts

import (
	"math"
	"strconv"

	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

// optionMetrics is the option price file of IvyDB, with any choice of its columns.
var optionMetrics = listedLayout("optionmetrics", bindOptionMetrics)

func bindOptionMetrics(s *scan.Sheet) func() {
	needMark(s, "exdate")
	needMark(s, "cp flag", "best offer")
	t := newListedTable(s)
	t.symbol = s.Want(contractField.Or("symbol"))
	inMorning, special := s.Want(scan.NewField("am_settlement", scan.Plain)), s.Want(scan.NewField("ss_flag", scan.Text))
	t.settlementNoted = inMorning != nil
	t.amend = func(r *scan.Row, q *schemas.OptionQuote) {
		if flag := r.Optional(inMorning); flag != nil {
			if q.ExpiryTime = ""; *flag == 1 {
				q.ExpiryTime = morning
			}
		}
		if flag := r.Text(special); flag == "1" || flag == "1.0" {
			r.RejectCell(scan.NonStandard, special, "marks a contract that does not deliver the plain underlying")
		}
	}
	read := t.bind()
	return func() {
		if !t.strike.UnitKnown() && strikesInThousandths(s, t.strike, t.bid) {
			t.strikeUnits = 1000
			s.Assume("strikes are in thousandths, as OptionMetrics writes them; set scale.strike to 1 if not")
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
