package market

import (
	"slices"
	"time"

	"github.com/recal/recal/schemas"
)

// LastTradingDay returns the date itself if the New York Stock Exchange traded on it, and otherwise the latest
// trading day before it. Holidays follow the rules in force since 1971.
func LastTradingDay(date schemas.Date) schemas.Date { return nyse.preceding(date) }

// IsHalfDay reports whether the New York Stock Exchange closes at 13:00 on a date, by the rules in force since 2013:
// on 3 July, the day after Thanksgiving and Christmas Eve, if it trades then.
func IsHalfDay(date schemas.Date) bool {
	_, month, day := date.Civil()
	afterThanksgiving := month == time.November && day >= 23 && day < 30 && date.Weekday() == time.Friday
	eve := month == time.July && day == 3 || month == time.December && day == 24
	return (afterThanksgiving || eve) && nyse.isBusinessDay(date)
}

// A calendar says which days are business days. Weekends never are, and the zero value has no other closures.
type calendar struct {
	holidays []holiday
	// closures are the days lost to storms, mourning and the like.
	closures []schemas.Date
}

// A holiday is a yearly rule. It reports whether it closes the market on a weekday.
type holiday func(day civilDay) bool

// civilDay is a date with its fields worked out once for all rules.
type civilDay struct {
	date  schemas.Date
	year  int
	month time.Month
	day   int
}

// weekendsOnly is the calendar of the standard CDS.
var weekendsOnly calendar

var nyse = calendar{
	holidays: []holiday{
		observed(time.January, 1),
		since(1998, weekdayFrom(time.January, 15, time.Monday)), // Martin Luther King, Jr. Day.
		weekdayFrom(time.February, 15, time.Monday),             // Washington's Birthday.
		goodFriday,
		weekdayFrom(time.May, 25, time.Monday), // Memorial Day.
		since(2022, observed(time.June, 19)),
		observed(time.July, 4),
		weekdayFrom(time.September, 1, time.Monday),   // Labor Day.
		weekdayFrom(time.November, 22, time.Thursday), // Thanksgiving.
		observed(time.December, 25),
	},
	closures: []schemas.Date{
		// Presidential elections.
		schemas.NewDate(1972, 11, 7), schemas.NewDate(1976, 11, 2), schemas.NewDate(1980, 11, 4),
		// Days of mourning for former presidents.
		schemas.NewDate(1972, 12, 28), schemas.NewDate(1973, 1, 25), schemas.NewDate(1994, 4, 27),
		schemas.NewDate(2004, 6, 11), schemas.NewDate(2007, 1, 2), schemas.NewDate(2018, 12, 5),
		schemas.NewDate(2025, 1, 9),
		// The New York blackout and hurricanes Gloria and Sandy.
		schemas.NewDate(1977, 7, 14), schemas.NewDate(1985, 9, 27),
		schemas.NewDate(2012, 10, 29), schemas.NewDate(2012, 10, 30),
		// The attacks of 11 September.
		schemas.NewDate(2001, 9, 11), schemas.NewDate(2001, 9, 12),
		schemas.NewDate(2001, 9, 13), schemas.NewDate(2001, 9, 14),
	},
}

func (c *calendar) isBusinessDay(date schemas.Date) bool {
	if weekday := date.Weekday(); weekday == time.Saturday || weekday == time.Sunday {
		return false
	}
	if len(c.holidays) > 0 {
		day := civilDay{date: date}
		day.year, day.month, day.day = date.Civil()
		if slices.ContainsFunc(c.holidays, func(closes holiday) bool { return closes(day) }) {
			return false
		}
	}
	return !slices.Contains(c.closures, date)
}

// preceding returns the last business day on or before a date.
func (c *calendar) preceding(date schemas.Date) schemas.Date {
	for !c.isBusinessDay(date) {
		date--
	}
	return date
}

// following returns the first business day on or after a date.
func (c *calendar) following(date schemas.Date) schemas.Date {
	for !c.isBusinessDay(date) {
		date++
	}
	return date
}

// advance returns the date that lies a number of business days later.
func (c *calendar) advance(date schemas.Date, days int) schemas.Date {
	for range days {
		date = c.following(date + 1)
	}
	return date
}

// observed is a fixed day that moves from a Sunday to Monday and from a Saturday to Friday, but never into the month
// before: the exchange trades on 31 December.
func observed(month time.Month, day int) holiday {
	return func(d civilDay) bool {
		if d.month != month {
			return false
		}
		weekday := d.date.Weekday()
		return d.day == day || d.day == day+1 && weekday == time.Monday || d.day == day-1 && weekday == time.Friday
	}
}

// weekdayFrom is the first given weekday on or after a day of the month.
func weekdayFrom(month time.Month, day int, weekday time.Weekday) holiday {
	return func(d civilDay) bool {
		return d.month == month && d.day >= day && d.day < day+7 && d.date.Weekday() == weekday
	}
}

func since(year int, rule holiday) holiday {
	return func(d civilDay) bool { return d.year >= year && rule(d) }
}

func goodFriday(d civilDay) bool {
	return (d.month == time.March || d.month == time.April) && d.date.Weekday() == time.Friday &&
		d.date == easter(d.year)-2
}

// easter returns Easter Sunday by the Gregorian computus of Meeus (1991), Astronomical Algorithms, chapter 8.
func easter(year int) schemas.Date {
	cycle, century, rest := year%19, year/100, year%100
	fullMoon := (19*cycle + century - century/4 - (century-(century+8)/25+1)/3 + 15) % 30
	toSunday := (32 + 2*(century%4) + 2*(rest/4) - fullMoon - rest%4) % 7
	weeksBack := (cycle + 11*fullMoon + 22*toSunday) / 451
	return schemas.NewDate(year, time.March, 22+fullMoon+toSunday-7*weeksBack)
}
