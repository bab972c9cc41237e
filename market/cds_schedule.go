package market

import (
	"fmt"
	"time"

	"github.com/recal/recal/schemas"
)

// Roll is a rule that turns a CDS tenor into a maturity.
type Roll string

// The roll rules.
const (
	// RollSemiannual moves maturities on by six months on 20 March and 20 September.
	RollSemiannual Roll = "semiannual"
	// RollQuarterly moves maturities on by three months on every roll date.
	RollQuarterly Roll = "quarterly"
)

var firstSemiannualTrade = schemas.NewDate(2015, time.December, 20)

// RollOn returns the rule in force on a trade date: semiannual since 20 December 2015, and quarterly before.
func RollOn(trade schemas.Date) Roll {
	if trade >= firstSemiannualTrade {
		return RollSemiannual
	}
	return RollQuarterly
}

// Maturity returns the maturity of the standard contract of a tenor, which must be a whole number of quarters.
// It is never moved off a weekend. Under the semiannual rule that of 0M can lie before the trade date.
func (r Roll) Maturity(trade schemas.Date, tenor schemas.Tenor) (schemas.Date, error) {
	months, _ := tenor.Span()
	if months < 0 || months%3 != 0 || months == 0 && tenor != "0M" {
		return 0, fmt.Errorf("the tenor %q is not a whole number of quarters", tenor)
	}
	last := quarterOn(trade)
	switch r {
	case RollQuarterly:
		return (last + 1 + quarter(months/3)).rollDate(), nil
	case RollSemiannual:
		juneOrDecember := last | 1
		return (juneOrDecember + quarter(months/3)).rollDate(), nil
	}
	return 0, fmt.Errorf("%q is not a roll rule", r)
}

// A quarter numbers the roll dates, 20 March, June, September and December, from 20 March of the year 0.
type quarter int

// quarterOn returns the quarter of the last roll date on or before a date.
func quarterOn(date schemas.Date) quarter {
	year, month, day := date.Civil()
	if day < 20 {
		month--
	}
	return quarter(4*year + int(month)/3 - 1)
}

func (q quarter) rollDate() schemas.Date { return schemas.NewDate(int(q/4), time.Month(q%4*3+3), 20) }

func (q quarter) couponDate() schemas.Date { return weekendsOnly.following(q.rollDate()) }

// accruingOn returns the quarter of the last coupon date on or before a date.
func accruingOn(date schemas.Date) quarter {
	q := quarterOn(date)
	if q.couponDate() > date {
		q--
	}
	return q
}

func stepIn(trade schemas.Date) schemas.Date { return trade + 1 }

func cashSettlement(trade schemas.Date) schemas.Date { return weekendsOnly.advance(trade, 3) }

// CDSPeriod is a coupon period. It accrues ACT/360 from Start up to the day before End.
type CDSPeriod struct {
	Start, End, Payment schemas.Date
}

// CDSSchedule returns the coupon periods of a standard contract, the first being the one that is accruing on the day
// after the trade. A contract that has expired has none.
func CDSSchedule(trade, maturity schemas.Date) []CDSPeriod {
	if maturity <= trade {
		return nil
	}
	last := accruingOn(maturity)
	if last.rollDate() == maturity {
		last--
	}
	var periods []CDSPeriod
	for q := accruingOn(stepIn(trade)); q < last; q++ {
		end := (q + 1).couponDate()
		periods = append(periods, CDSPeriod{q.couponDate(), end, end})
	}
	return append(periods, CDSPeriod{last.couponDate(), maturity + 1, weekendsOnly.following(maturity)})
}
