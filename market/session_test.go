package market_test

import (
	"testing"
	"time"

	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

func TestDateOnlyRecordIsKnownFromTheClose(t *testing.T) {
	for _, c := range []struct {
		zone        schemas.Zone
		closeAt     schemas.Clock
		date, known string
	}{
		{schemas.NewYork, "", "2025-03-07", "2025-03-07T21:00:00Z"},
		{schemas.NewYork, "", "2025-03-09", "2025-03-09T20:00:00Z"}, // Clocks went forward that morning.
		{schemas.NewYork, "13:00", "2025-11-28", "2025-11-28T18:00:00Z"},
		{"Asia/Kolkata", "", "2025-03-07", "2025-03-07T10:00:00Z"},
		{"+09:00", "", "2025-03-07", "2025-03-07T14:59:59.999999Z"},
		{"", "", "2025-03-07", "2025-03-07T23:59:59.999999Z"},
	} {
		session := must(market.NewSession(c.zone, c.closeAt))
		if got := session.Known(&schemas.Stamp{Date: day(c.date)}).Format(time.RFC3339Nano); got != c.known {
			t.Errorf("%s in %q: known at %s, want %s", c.date, c.zone, got, c.known)
		}
	}
}

func TestEveningStampKeepsItsLocalDateAndOwnTime(t *testing.T) {
	session, date := must(market.NewSession(schemas.NewYork, "")), day("2018-10-15")
	evening := session.At(date, 20*time.Hour+time.Minute)
	if schemas.DateOf(evening) != date+1 || session.DateOf(evening) != date {
		t.Errorf("%s falls on %s", evening, session.DateOf(evening))
	}
	if got := session.Known(&schemas.Stamp{Date: date, Time: &evening}); !got.Equal(evening) {
		t.Errorf("known at %s, want %s", got, evening)
	}
	if end := session.End(date); session.DateOf(end) != date || session.DateOf(end.Add(time.Microsecond)) != date+1 {
		t.Errorf("the day ends at %s", end)
	}
}

func TestSessionRefusesAnUnknownZoneOrClose(t *testing.T) {
	if _, err := market.NewSession("Mars/Olympus", ""); err == nil {
		t.Error("the zone was taken")
	}
	if _, err := market.NewSession(schemas.NewYork, "4pm"); err == nil {
		t.Error("the close was taken")
	}
}
