package market

import (
	"time"

	"github.com/recal/recal/schemas"
)

// endOfDay is a day's last instant at the precision of the tables.
const endOfDay = 24*time.Hour - time.Microsecond

// closes holds the regular close of the exchanges whose vendors' layouts state a zone.
var closes = map[schemas.Zone]time.Duration{
	schemas.NewYork: 16 * time.Hour,
	"Asia/Kolkata":  15*time.Hour + 30*time.Minute,
}

// Session says when an entity's days close and end. The zero value closes at the end of the day in UTC.
type Session struct {
	location *time.Location
	close    time.Duration
}

// NewSession returns the session of a zone. An empty closeAt selects the zone's exchange close if that is known,
// and otherwise the end of the day, which cannot look ahead.
func NewSession(zone schemas.Zone, closeAt schemas.Clock) (Session, error) {
	location, err := zone.Location()
	if err != nil {
		return Session{}, err
	}
	s := Session{location, closes[zone]}
	if closeAt != "" {
		s.close, err = closeAt.SinceMidnight()
	}
	return s, err
}

func (s Session) where() *time.Location {
	if s.location == nil {
		return time.UTC
	}
	return s.location
}

// At returns, in UTC, the instant at which local clocks show sinceMidnight on a date.
func (s Session) At(date schemas.Date, sinceMidnight time.Duration) time.Time {
	year, month, day := date.Civil()
	seconds, nanos := int(sinceMidnight/time.Second), int(sinceMidnight%time.Second)
	return time.Date(year, month, day, 0, 0, seconds, nanos, s.where()).UTC()
}

// Close returns when trading ends on a date, which is when a record that has only that date becomes known.
func (s Session) Close(date schemas.Date) time.Time {
	if s.close == 0 {
		return s.End(date)
	}
	return s.At(date, s.close)
}

// End returns the last instant of a date.
func (s Session) End(date schemas.Date) time.Time { return s.At(date, endOfDay) }

// DateOf returns the local date of an instant.
func (s Session) DateOf(t time.Time) schemas.Date { return schemas.DateOf(t.In(s.where())) }

// Known returns the instant from which a record is known: its own time, or else its date's close.
func (s Session) Known(stamp *schemas.Stamp) time.Time {
	if stamp.Time != nil {
		return *stamp.Time
	}
	return s.Close(stamp.Date)
}
