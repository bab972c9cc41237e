package equity

import "github.com/recal/recal/internal/fit/target"

// matchRestatedPrices puts the balance sheets' share counts on the basis of prices that the vendor has divided for a
// split after the last day. Nothing in the counts shows whether they are restated too, so the user must say.
func (c *cleaner) matchRestatedPrices() {
	last := c.last()
	factor := positive(last.RestatedBy)
	if factor == 0 || factor == 1 || c.sharesFrom != fromSheets {
		return
	}
	c.out.Flag(target.FlagShareBasis)
	atTradedLevel := last.Close == nil && c.chainSpot() > 0
	switch basis := c.settings.ShareCounts; {
	case basis == "":
		c.out.Doubt(target.FlagShareBasis, "the price of %s is divided by %.4g for a later split, so the equity is off by that factor "+
			"unless the share counts are on the same basis; set share_counts to as_filed or restated", last.Date, factor)
	case basis == target.SharesAsFiled && !atTradedLevel:
		scaleFigures(c.shares.figures, factor)
	case basis == target.SharesRestated && atTradedLevel:
		scaleFigures(c.shares.figures, 1/factor)
	}
}
