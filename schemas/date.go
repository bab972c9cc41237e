package schemas

import (
	"fmt"
	"time"
)

// Date is a calendar day with no zone, counted from 1970-01-01. Adding an integer adds days.
type Date int32

const secondsPerDay = 24 * 60 * 60

// NewDate returns the given day. Values out of range carry over, as in [time.Date].
func NewDate(year int, month time.Month, day int) Date {
	return Date(time.Date(year, month, day, 0, 0, 0, 0, time.UTC).Unix() / secondsPerDay)
}

// DateOf returns the day on which t falls in t's own location.
func DateOf(t time.Time) Date { return NewDate(t.Date()) }

// ParseDate reads YYYY-MM-DD.
func ParseDate(text string) (Date, error) {
	t, err := time.Parse(time.DateOnly, text)
	if err != nil {
		return 0, fmt.Errorf("%q is not a date of the form YYYY-MM-DD", text)
	}
	return DateOf(t), nil
}

func (d Date) midnight() time.Time { return time.Unix(int64(d)*secondsPerDay, 0).UTC() }

// Civil returns the year, month and day of the month.
func (d Date) Civil() (year int, month time.Month, day int) { return d.midnight().Date() }

// Weekday returns the day of the week.
func (d Date) Weekday() time.Weekday { return time.Weekday((d%7 + 11) % 7) }

// AddMonths keeps the day of the month, or takes the month's last day where the month is shorter.
func (d Date) AddMonths(months int) Date {
	year, month, day := d.Civil()
	month += time.Month(months)
	return min(NewDate(year, month, day), NewDate(year, month+1, 0))
}

// YearsTo returns the ACT/365 time from d to end.
func (d Date) YearsTo(end Date) float64 { return float64(end-d) / 365 }

func (d Date) String() string { return d.midnight().Format(time.DateOnly) }

// MarshalText writes YYYY-MM-DD.
func (d Date) MarshalText() ([]byte, error) {
	text := d.midnight().AppendFormat(make([]byte, 0, len(time.RFC3339)), time.RFC3339) // This layout has a fast path.
	return text[:len(text)-len("T00:00:00Z")], nil
}

// UnmarshalText reads YYYY-MM-DD.
func (d *Date) UnmarshalText(text []byte) (err error) {
	*d, err = ParseDate(string(text))
	return err
}
