package schemas

import (
	"fmt"
	"sync"
	"time"
	_ "time/tzdata" // Results must not depend on the host's zone database.
)

// Zone is an IANA time zone such as America/New_York, or a fixed offset such as +05:30. Empty means not stated,
// which is read as UTC unless the entity has a zone.
type Zone string

// NewYork is the zone of the US exchanges.
const NewYork Zone = "America/New_York"

var locations sync.Map // Zone -> *time.Location; time.LoadLocation parses the database on every call.

// Location resolves the zone.
func (z Zone) Location() (*time.Location, error) {
	if cached, ok := locations.Load(z); ok {
		if location, ok := cached.(*time.Location); ok {
			return location, nil
		}
	}
	location, err := time.LoadLocation(string(z))
	if err != nil || z == "Local" {
		t, err := time.Parse("-07:00", string(z))
		if err != nil {
			return nil, fmt.Errorf("%q is not a time zone such as America/New_York or +05:30", string(z))
		}
		_, offset := t.Zone()
		location = time.FixedZone(string(z), offset)
	}
	locations.Store(z, location)
	return location, nil
}

// Clock is a local time of day, HH:MM. Empty means not stated.
type Clock string

// SinceMidnight returns the time of day as a duration.
func (c Clock) SinceMidnight() (time.Duration, error) {
	t, err := time.Parse("15:04", string(c))
	if err != nil {
		return 0, fmt.Errorf("%q is not a time of day such as 16:00", string(c))
	}
	return time.Duration(t.Hour())*time.Hour + time.Duration(t.Minute())*time.Minute, nil
}
