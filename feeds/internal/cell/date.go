package cell

import (
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/recal/recal/schemas"
)

// Order is the order of the parts of an all-number date such as 01/02/03. The zero value means that it is not settled.
type Order uint8

// The orders.
const (
	DayFirst Order = iota + 1
	MonthFirst
	YearFirst
)

func (o Order) String() string {
	return [...]string{"in no settled order", "day first", "month first", "year first"}[o]
}

// Form is a set of facts about how a date was written.
type Form uint8

// The facts.
const (
	// Ordered dates cannot be read without an [Order].
	Ordered Form = 1 << iota
	// ShortYear dates have a two-digit year, taken to lie from 1950 to 2049.
	ShortYear
	// Serial dates count days as spreadsheets do.
	Serial
	// Epoch dates count seconds, or a fraction of them, since 1970.
	Epoch
)

// Moment is a date and perhaps a time of day, both as written.
type Moment struct {
	Date schemas.Date
	// Clock is the time since midnight, if Timed.
	Clock time.Duration
	Timed bool
	// Zone is the zone or offset that the text states.
	Zone schemas.Zone
	Form Form
}

// UTC is the zone of epochs, and of stamps with an offset of zero.
const UTC schemas.Zone = "UTC"

// MomentOf returns an instant as the clocks of its own location show it.
func MomentOf(t time.Time) Moment {
	hour, minute, second := t.Clock()
	_, offset := t.Zone()
	clock := time.Duration(3600*hour+60*minute+second)*time.Second + time.Duration(t.Nanosecond())
	return Moment{Date: schemas.DateOf(t), Clock: clock, Timed: true, Zone: offsetZone(offset / 60)}
}

// In returns the instant at which the clocks of a location show the moment's date and time.
func (m Moment) In(location *time.Location) time.Time {
	year, month, day := m.Date.Civil()
	seconds, rest := m.Clock/time.Second, (m.Clock % time.Second).Truncate(time.Microsecond)
	return time.Date(year, month, day, 0, 0, int(seconds), int(rest), location)
}

const (
	maxDateLength       = 80
	firstYear, lastYear = 1800, 2200
)

// ParseMoment reads a date or a timestamp. If it fails for want of the right order, the moment's Form is [Ordered].
func ParseMoment(text string, order Order) (Moment, bool) {
	if len(text) > maxDateLength {
		return Moment{}, false
	}
	if len(text) == len(time.DateOnly) && text[4] == '-' && text[7] == '-' &&
		allDigits(text[:4]) && allDigits(text[5:7]) && allDigits(text[8:]) {
		return civil(text[:4], whole(text[5:7]), text[8:])
	}
	integer, fraction, _ := strings.Cut(strings.Replace(text, ",", ".", 1), ".")
	if allDigits(integer) && (fraction == "" || allDigits(fraction)) {
		return parseCount(integer, strings.TrimRight(fraction, "0"))
	}
	text, clock, ok := cutClock(plainSigns.Replace(fold(text)))
	if !ok {
		return Moment{}, false
	}
	m, ok := parseDay(text, order)
	m.Clock, m.Timed, m.Zone = clock.Clock, clock.Timed, clock.Zone
	return m, ok
}

// IsDate reports whether text is a date in some order. A count of days or seconds is one only if counts is set.
func IsDate(text string, counts bool) bool {
	m, ok := ParseMoment(text, DayFirst)
	if !ok && m.Form&Ordered != 0 {
		m, ok = ParseMoment(text, MonthFirst)
	}
	if !ok && m.Form&Ordered != 0 {
		m, ok = ParseMoment(text, YearFirst)
	}
	return ok && (counts || m.Form&(Serial|Epoch) == 0)
}

func civil(year string, month int, day string) (Moment, bool) {
	var m Moment
	if len(year) != 2 && len(year) != 4 || len(day) > 2 {
		return m, false
	}
	y, d := whole(year), whole(day)
	if len(year) == 2 {
		y, m.Form = 1950+(y+50)%100, ShortYear
	}
	m.Date = schemas.NewDate(y, time.Month(month), d)
	inMonth := d >= 1 && (d <= 28 || m.Date < schemas.NewDate(y, time.Month(month+1), 1))
	return m, inMonth && month >= 1 && month <= 12 && y >= firstYear && y <= lastYear
}

// SerialMoment converts a spreadsheet's count of days since 30 December 1899, to the nearest millisecond.
func SerialMoment(days float64) Moment {
	const unixSerial, millisPerDay = 25569, 86_400_000
	m := MomentOf(time.UnixMilli(int64(days*millisPerDay+0.5) - unixSerial*millisPerDay).UTC())
	m.Timed, m.Zone, m.Form = m.Clock != 0, "", Serial
	return m
}

// parseCount tells YYYYMMDD[hhmm[ss]], serials and epochs apart by their length.
func parseCount(integer, fraction string) (Moment, bool) {
	length := len(integer)
	if fraction == "" && (length == 8 || length == 12 || length == 14) {
		m, ok := civil(integer[:4], whole(integer[4:6]), integer[6:8])
		if ok && length > 8 {
			m.Clock, ok = ParseClock(integer[8:])
			m.Timed = true
		}
		if ok || length != 12 {
			return m, ok
		}
	}
	if length == 5 {
		days, err := strconv.ParseFloat(integer+"."+fraction, 64)
		return SerialMoment(days), err == nil && days >= 10_000 && days < 80_000
	}
	if length < 9 || length > 19 || length%3 == 2 {
		return Moment{}, false
	}
	finer := (19 - length) / 3 * 3 // The digits that the count lacks to be in nanoseconds.
	nanos, err := strconv.ParseInt(integer+(fraction + "000000000")[:finer], 10, 64)
	m := MomentOf(time.Unix(0, nanos).UTC())
	m.Form = Epoch
	return m, err == nil && m.Date < schemas.NewDate(2100, 1, 1)
}

var (
	dateTokens = regexp.MustCompile(`\d+|\pL+`)
	// groupedDate is YYYYMMDD as a spreadsheet shows a number, such as 20,201,218.
	groupedDate = regexp.MustCompile(`^(19|20)[,.' ](\d{3})[,.' ](\d{3})$`)
	quarter     = regexp.MustCompile(`^(?:q([1-4])[ /-]?(\d{4})|(\d{4})[ /-]?q([1-4])|([1-4])q[ /-]?(\d{4}))$`)
)

func parseDay(text string, order Order) (Moment, bool) {
	if q := quarter.FindStringSubmatch(text); q != nil {
		m, ok := civil(q[2]+q[3]+q[6], 3*whole(q[1]+q[4]+q[5]), "1")
		m.Date = m.Date.AddMonths(1) - 1
		return m, ok
	}
	if g := groupedDate.FindStringSubmatch(text); g != nil {
		return parseCount(g[1]+g[2]+g[3], "")
	}
	var numbers []string
	month := 0
	for _, token := range dateTokens.FindAllString(text, -1) {
		switch {
		case isDigit(token[0]):
			numbers = append(numbers, token)
		case months[token] != 0:
			month = months[token] // The last one counts, since "mar" may be a Tuesday.
		case !dateFillers[token]:
			return Moment{}, false
		}
	}
	switch {
	case month != 0 && len(numbers) == 2 && len(numbers[0]) == 4:
		return civil(numbers[0], month, numbers[1])
	case month != 0 && len(numbers) == 2:
		return civil(numbers[1], month, numbers[0])
	case month == 0 && len(numbers) == 1 && len(numbers[0]) == 8:
		return parseCount(numbers[0], "")
	case month == 0 && len(numbers) == 3 && len(numbers[1]) <= 2 && !strings.Contains(text, ","):
		return arrange(numbers[0], numbers[1], numbers[2], order)
	}
	return Moment{}, false
}

func arrange(a, b, c string, order Order) (m Moment, ok bool) {
	switch {
	case len(a) == 4:
		return civil(a, whole(b), c)
	case len(a) > 2 || len(c) != 2 && len(c) != 4:
		return m, false
	case order == DayFirst:
		m, ok = civil(c, whole(b), a)
	case order == MonthFirst:
		m, ok = civil(c, whole(a), b)
	case order == YearFirst:
		m, ok = civil(a, whole(b), c)
	}
	m.Form |= Ordered
	return m, ok
}
