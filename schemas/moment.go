package schemas

import (
	"fmt"
	"time"
)

// Moment is an as-of time as a user gives it: an instant, or a date, which stands for its end in each entity's zone.
type Moment struct {
	Date Date
	// Time is nil for a date.
	Time *time.Time
}

// UnmarshalText reads YYYY-MM-DD or an RFC 3339 time, whose seconds are optional. A time with no offset is in UTC.
func (m *Moment) UnmarshalText(text []byte) error {
	if date, err := ParseDate(string(text)); err == nil {
		*m = Moment{Date: date}
		return nil
	}
	for _, clock := range []string{"T15:04:05", "T15:04", " 15:04:05", " 15:04"} {
		for _, offset := range []string{"Z07:00", ""} {
			if t, err := time.Parse(time.DateOnly+clock+offset, string(text)); err == nil {
				*m = Moment{DateOf(t), new(t.Truncate(time.Microsecond))}
				return nil
			}
		}
	}
	return fmt.Errorf("%q is neither a date such as 2024-03-15 nor a time such as 2024-03-15T16:00:00-04:00", text)
}

// MarshalText writes what [Moment.UnmarshalText] reads.
func (m Moment) MarshalText() ([]byte, error) {
	if m.Time != nil {
		return m.Time.MarshalText()
	}
	return m.Date.MarshalText()
}
