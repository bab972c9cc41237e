package cell

import (
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/recal/recal/schemas"
)

var (
	clockPattern  = regexp.MustCompile(`(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?(?: *([ap])\.? ?m\b\.?)?`)
	offsetPattern = regexp.MustCompile(`^(?:utc|gmt)? ?([+-])(\d{1,2}):?(\d\d)?(?: utc| \(.*\))?$`)
	trailingYear  = regexp.MustCompile(`(?:^| )\d{4}$`)

	// zoneNames leaves out abbreviations, such as IST and CST, that several zones share.
	zoneNames = map[string]schemas.Zone{
		"": "", "uhr": "", "z": UTC, "utc": UTC, "gmt": UTC,
		"et": schemas.NewYork, "est": schemas.NewYork, "edt": schemas.NewYork,
		"ct": "America/Chicago", "cdt": "America/Chicago",
		"pt": "America/Los_Angeles", "pst": "America/Los_Angeles", "pdt": "America/Los_Angeles",
		"cet": "+01:00", "mez": "+01:00", "bst": "+01:00", "cest": "+02:00", "mesz": "+02:00",
		"hkt": "+08:00", "sgt": "+08:00", "jst": "+09:00",
	}
)

// ParseClock reads a time of day with no date or zone: 16:00, 4:00:00 PM, 1600 or 160000.
func ParseClock(text string) (time.Duration, bool) {
	if allDigits(text) && len(text) >= 3 && len(text) <= 6 {
		text = "0"[:len(text)%2] + text // A spreadsheet drops the leading zero.
		text = text[:2] + ":" + text[2:4] + ":" + (text[4:] + "00")[:2]
	}
	rest, m, ok := cutClock(fold(text))
	return m.Clock, ok && m.Timed && rest == "" && m.Zone == ""
}

// cutClock takes the time of day and its zone, if there are any, out of folded text.
func cutClock(text string) (rest string, m Moment, ok bool) {
	at := clockPattern.FindStringIndex(text)
	if at == nil {
		return text, m, true
	}
	parts := clockPattern.FindStringSubmatch(text[at[0]:at[1]])
	hour, minute, second := whole(parts[1]), whole(parts[2]), whole(parts[3])
	if half := parts[5]; half != "" && hour <= 12 {
		hour %= 12
		if half == "p" {
			hour += 12
		}
	}
	m.Clock = time.Duration(3600*hour+60*minute+second)*time.Second + time.Duration(whole((parts[4] + "000000000")[:9]))
	m.Timed = true

	after := strings.TrimSpace(text[at[1]:])
	year := trailingYear.FindString(after) // As in "Mon Jan 2 15:04:05 EST 2006".
	m.Zone, ok = parseZone(strings.TrimSuffix(after, year))
	if year != "" {
		year = " " + year
	}
	return text[:at[0]] + year, m, ok && hour < 24 && minute < 60 && second < 60
}

func parseZone(text string) (schemas.Zone, bool) {
	parts := offsetPattern.FindStringSubmatch(text)
	if parts == nil {
		zone, ok := zoneNames[text]
		return zone, ok
	}
	hours, minutes := whole(parts[2]), whole(parts[3])
	offset := 60*hours + minutes
	if parts[1] == "-" {
		offset = -offset
	}
	return offsetZone(offset), hours <= 14 && minutes < 60
}

func offsetZone(minutes int) schemas.Zone {
	sign := '+'
	switch {
	case minutes == 0:
		return UTC
	case minutes < 0:
		sign, minutes = '-', -minutes
	}
	return schemas.Zone(fmt.Sprintf("%c%02d:%02d", sign, minutes/60, minutes%60))
}
