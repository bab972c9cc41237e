package schedule

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/robfig/cron/v3"

	"github.com/recal/recal/schemas"
)

// starBit is how cron marks a field that was written as * or ?.
const starBit = 1 << 63

var parser = cron.NewParser(cron.SecondOptional | cron.Minute | cron.Hour | cron.Dom | cron.Month | cron.Dow | cron.Descriptor)

// interval fires at the multiples of a number of seconds since 1970, so that its slots do not depend on when the
// service started.
type interval int64

func (i interval) Next(after time.Time) time.Time {
	return time.Unix((after.Unix()/int64(i)+1)*int64(i), 0).UTC()
}

// wallClock fires once for each local time that a cron line names. The line is evaluated on a clock that never
// changes, since cron itself would skip a time in spring and repeat one in autumn.
type wallClock struct {
	spec     cron.SpecSchedule
	location *time.Location
}

func (w wallClock) Next(after time.Time) time.Time {
	for wall := w.spec.Next(after.UTC().Add(offsetAt(after, w.location))); !wall.IsZero(); wall = w.spec.Next(wall) {
		if t := instantOf(wall, w.location); t.After(after) {
			return t
		}
	}
	return time.Time{}
}

// daily returns a line that fires on the same days, at one time.
func (w wallClock) daily(sinceMidnight time.Duration) wallClock {
	w.spec.Hour, w.spec.Minute, w.spec.Second = 1<<(sinceMidnight/time.Hour), 1<<(sinceMidnight%time.Hour/time.Minute), 1
	return w
}

// instantOf returns the first instant at which local clocks have reached the reading that wall has in UTC.
func instantOf(wall time.Time, location *time.Location) time.Time {
	before, after := offsetAt(wall.AddDate(0, 0, -1), location), offsetAt(wall.AddDate(0, 0, 1), location)
	for _, offset := range []time.Duration{before, after} {
		if t := wall.Add(-offset); offsetAt(t, location) == offset {
			return t
		}
	}
	jump, _ := wall.Add(-before).In(location).ZoneBounds()
	return jump.UTC()
}

func offsetAt(t time.Time, location *time.Location) time.Duration {
	_, seconds := t.In(location).Zone()
	return time.Duration(seconds) * time.Second
}

// parseLine reads a cron line. A zone that it names replaces the given one.
func parseLine(text string, zone schemas.Zone) (cron.Schedule, error) {
	fields := strings.Fields(text)
	if len(fields) > 0 && (strings.HasPrefix(fields[0], "CRON_TZ=") || strings.HasPrefix(fields[0], "TZ=")) {
		_, name, _ := strings.Cut(fields[0], "=")
		zone, fields = schemas.Zone(name), fields[1:]
	}
	location, err := zone.Location()
	switch {
	case err != nil:
		return nil, err
	case len(fields) > 0 && fields[0] == "@every":
		return parseInterval(strings.Join(fields[1:], " "))
	}
	spec, err := parseSpec(fields)
	if err != nil {
		return nil, err
	}
	if zone == "" {
		return nil, errors.New("it has no time zone; add one, as in timezone: America/New_York")
	}
	spec.Location = time.UTC
	return wallClock{*spec, location}, nil
}

func parseInterval(text string) (cron.Schedule, error) {
	period, err := time.ParseDuration(text)
	if err != nil || period < time.Second || period%time.Second != 0 {
		return nil, errors.New("@every takes a whole number of seconds, minutes or hours, such as 2s, 5m or 1h30m")
	}
	return interval(period / time.Second), nil
}

func parseSpec(fields []string) (*cron.SpecSchedule, error) {
	if descriptor := len(fields) == 1 && strings.HasPrefix(fields[0], "@"); !descriptor {
		if err := checkFields(fields); err != nil {
			return nil, err
		}
	}
	parsed, err := parser.Parse(strings.Join(fields, " "))
	spec, ok := parsed.(*cron.SpecSchedule)
	switch {
	case !ok:
		return nil, err
	case (spec.Dom|spec.Dow)&starBit == 0:
		return nil, errors.New("cron would fire on days that match either the day of the month or the day of the week, " +
			"not both; set one of them to *, or list two schedules")
	}
	return spec, nil
}

// checkFields refuses what cron would take in a sense that its writer is unlikely to mean.
func checkFields(fields []string) error {
	if len(fields) != 5 && len(fields) != 6 || strings.Contains(fields[0], "=") {
		return errors.New("a line has five fields (minute, hour, day of the month, month, day of the week), " +
			"or six with the second first, or is of the form @every 5m")
	}
	weekdays := strings.FieldsFunc(fields[len(fields)-1], func(r rune) bool { return r == ',' || r == '-' })
	if slices.Contains(weekdays, "7") {
		return errors.New("the days of the week run from 0 to 6, so write Sunday as 0 or SUN")
	}
	cycles := []struct {
		length int
		unit   string
	}{{60, "s"}, {60, "m"}, {24, "h"}}[6-len(fields):]
	for i, cycle := range cycles {
		from, text, _ := strings.Cut(fields[i], "/")
		if step, _ := strconv.Atoi(text); slices.Contains([]string{"*", "?", "0"}, from) && step > 0 && cycle.length%step != 0 {
			return fmt.Errorf("%s starts again from 0 at %d, so its slots are not evenly spaced; write @every %d%s, or list the values",
				fields[i], cycle.length, step, cycle.unit)
		}
	}
	return nil
}
