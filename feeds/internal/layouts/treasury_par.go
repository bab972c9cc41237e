package layouts

import (
	"regexp"
	"slices"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

// treasuryPar is the US Treasury's daily par yield curve, in percent, with a column for each tenor.
var treasuryPar = scan.Layout{Name: "treasury_par", Kind: schemas.KindRates, DateOrder: cell.MonthFirst, Bind: bindTreasury}

var (
	parYieldField = scan.NewField("par_yield", scan.Fraction)
	// treasuryHeading matches "10 Yr" and "1.5 Month", and the BC_10YEAR of the Treasury's XML feed.
	treasuryHeading = regexp.MustCompile(`(?i)^(?:bc_)?([\d.,]+[ _-]?[a-z]+)(?: *\(?%\)?)?$`)
	// treasurySpelling tells the Treasury's bills from the 3M of any other curve.
	treasurySpelling = regexp.MustCompile(`^(bc)?\d+mo(nth)?$`)
)

// Par yields have never been above 17%, and the long end never below 0.5%.
const mostTreasuryPercent, leastLongTreasuryPercent = 25, 0.2

func bindTreasury(s *scan.Sheet) func() {
	s.NeedDate(dateField.Or("new date"))
	yields := claimTenors(s, parYieldField, func(c *scan.Column) (schemas.Tenor, bool) {
		if parts := treasuryHeading.FindStringSubmatch(c.Heading); parts != nil {
			return cell.ParseTenor(parts[1])
		}
		return "", false
	})
	spelt := slices.ContainsFunc(yields, func(t tenorColumn) bool { return t.tenor.Years() < 0.5 && treasurySpelling.MatchString(t.Key) })
	if len(yields) == 0 || !s.Forced() && (!spelt || s.Has(recoveryField) || s.Has(entityField.Headed("entity", "ticker"))) {
		s.Lack("the Treasury's own columns, such as 3 Mo and 10 Yr, and no others")
	}
	return func() {
		checkTreasuryPercent(s, yields[len(yields)-1])
		assumeAll(columnsOf(yields), cell.Percent, "the Treasury publishes it so")
		s.Assume("the yields are US Treasury par yields, and are bootstrapped to continuous zero rates")
		var quotes []market.RateQuote
		for r := range s.Rows() {
			stamp := r.Stamp()
			quotes = quotes[:0]
			eachTenor(r, yields, func(t tenorColumn) {
				rate := r.Number(t.Column)
				if rate < -0.02 || rate > mostTreasuryPercent/100.0 {
					r.RejectCell(scan.OutOfRange, t.Column, "is not a Treasury yield")
				}
				if !r.Failed() {
					quotes = append(quotes, market.RateQuote{Tenor: t.tenor, Rate: rate, Instrument: market.TreasuryPar})
				}
			})
			addBootstrapped(r, schemas.ZeroRate{Stamp: stamp, Currency: "USD", Curve: "treasury"}, quotes)
		}
	}
}

func checkTreasuryPercent(s *scan.Sheet, longest tenorColumn) {
	median := s.Sizes(longest.Column).Quantile(0.5)
	if median > mostTreasuryPercent || median > 0 && median < leastLongTreasuryPercent && longest.tenor.Years() >= 5 {
		s.Refuse("%s is about %g, which is no Treasury yield in percent: set scale.par_yield, or another layout", longest.Column, median)
	}
}
