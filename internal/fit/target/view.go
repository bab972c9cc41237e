package target

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/recal/recal/internal/num/valid"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

// View is what was known about one entity at one time.
type View struct {
	Entity string
	// Curve names the CDS curve being fitted.
	Curve string
	AsOf  time.Time
	// Date is the business date of AsOf. Horizons and curves start from it.
	Date    schemas.Date
	Session market.Session
	Facts   Facts

	// Records holds:
	//   - Options and VolSurface: the latest snapshot, with any repeated contracts;
	//   - CDS: the latest quote of each tenor on Curve's latest date;
	//   - Equity: each day's last bar, oldest first, for the window and a margin before it;
	//   - BalanceSheets: those known, by period end and then filing date (under interpolation, later ones too);
	//   - DefaultRates: all that are known, by date; Transitions: those of the latest date;
	//   - Events: those that have happened or been announced, by date.
	schemas.Records

	// Rates are the discount curves, oldest first: the one in force on each date of Equity, and on Date. Under the
	// rate setting there is one flat curve. With no rates at all it is empty. In a fit to rates they are the
	// window's history of the curve that Entity names.
	Rates []*market.Curve
}

// Discount returns the discount curve that starts on Date, or nil if there are no rates. It is the newest that is dated
// no later, or else the oldest, moved to Date with its zero rates unchanged.
func (v *View) Discount() *market.Curve {
	if len(v.Rates) == 0 {
		return nil
	}
	after, _ := slices.BinarySearchFunc(v.Rates, v.Date+1, func(c *market.Curve, d schemas.Date) int { return int(c.Base() - d) })
	return v.Rates[max(after-1, 0)].MovedTo(v.Date)
}

// DiscountOrZero is [View.Discount], with a rate of zero if there are no rates.
func (v *View) DiscountOrZero() *market.Curve {
	if curve := v.Discount(); curve != nil {
		return curve
	}
	return market.FlatCurve(v.Date, 0)
}

// Facts are what the configuration says about an entity that its market data may not.
type Facts struct {
	Currency string `json:"currency,omitempty" yaml:"currency"`
	// Timezone is the zone in which the entity's dates end, and Close the time at which its market closes.
	Timezone schemas.Zone  `json:"timezone,omitempty" yaml:"timezone"`
	Close    schemas.Clock `json:"close,omitempty" yaml:"close"`
	// Style overrides the exercise style of the entity's options.
	Style schemas.Style `json:"style,omitempty" yaml:"style"`
	// Dividends are expected cash dividends, besides those in the events.
	Dividends []Dividend `json:"dividends,omitempty" yaml:"dividends"`
}

// Dividend is cash per share that the price drops by on Date. If Every is set, it repeats at that interval.
type Dividend struct {
	Date   schemas.Date  `json:"date" yaml:"date"`
	Amount float64       `json:"amount" yaml:"amount"`
	Every  schemas.Tenor `json:"every,omitempty" yaml:"every"`
}

// Validate checks the style and the dividends.
func (f *Facts) Validate() error {
	for _, dividend := range f.Dividends {
		if dividend.Date == 0 || !valid.Positive(dividend.Amount) {
			return errors.New("dividends: each needs a date and a positive amount")
		}
		if dividend.Every != "" && dividend.Every.Years() == 0 {
			return fmt.Errorf("dividends: every: %s is no time at all", dividend.Every)
		}
	}
	if f.Style == "" {
		return nil
	}
	return oneOf("style", f.Style, schemas.European, schemas.American)
}
