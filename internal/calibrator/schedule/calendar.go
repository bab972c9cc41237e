package schedule

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/recal/recal/internal/calibrator/plan"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

const (
	// nyse is the calendar that is built in. A configured one of that name adds to it.
	nyse             = "NYSE"
	nyseHalfDayClose = 13 * time.Hour
)

// Calendars is the calendars block of the configuration.
type Calendars map[string]Calendar

// Calendar is an exchange's trading days.
type Calendar struct {
	Timezone schemas.Zone   `yaml:"timezone"`
	Holidays []schemas.Date `yaml:"holidays"`
	// EarlyCloses are by date.
	EarlyCloses map[string]schemas.Clock `yaml:"early_closes"`
	// Weekend is Saturday and Sunday if it is nil.
	Weekend []string `yaml:"weekend"`
}

// Check reports whether a calibration's timing can be kept.
func (c Calendars) Check(timing *plan.Timing) error {
	for _, name := range slices.Sorted(maps.Keys(c)) {
		if _, err := c.exchange(name); err != nil {
			return err
		}
	}
	_, err := c.timetable(timing)
	return err
}

// exchange is a calendar that has been checked.
type exchange struct {
	location    *time.Location
	isNYSE      bool
	weekend     [7]bool
	holidays    []schemas.Date
	earlyCloses map[schemas.Date]time.Duration
}

func (c Calendars) exchange(name string) (*exchange, error) {
	calendar, configured := c[name]
	e := &exchange{isNYSE: strings.EqualFold(name, nyse), holidays: calendar.Holidays, earlyCloses: map[schemas.Date]time.Duration{}}
	if e.isNYSE {
		if !configured && name != nyse {
			return c.exchange(nyse)
		}
		calendar.Timezone = cmp.Or(calendar.Timezone, schemas.NewYork)
	} else if !configured {
		return nil, fmt.Errorf("calendar: %q is neither %s nor defined under calendars", name, nyse)
	}
	if err := e.read(&calendar); err != nil {
		return nil, fmt.Errorf("calendars.%s.%w", name, err)
	}
	return e, nil
}

func (e *exchange) read(calendar *Calendar) (err error) {
	if calendar.Timezone == "" {
		return errors.New("timezone: give the exchange's, such as Europe/London")
	}
	if e.location, err = calendar.Timezone.Location(); err != nil {
		return fmt.Errorf("timezone: %w", err)
	}
	for text, clock := range calendar.EarlyCloses {
		date, err := schemas.ParseDate(text)
		if err == nil {
			e.earlyCloses[date], err = clock.SinceMidnight()
		}
		if err != nil {
			return fmt.Errorf("early_closes: %w", err)
		}
	}
	if calendar.Weekend == nil {
		e.weekend[time.Saturday], e.weekend[time.Sunday] = true, true
	}
	for _, name := range calendar.Weekend {
		day, ok := parseWeekday(name)
		if !ok {
			return fmt.Errorf("weekend: %q is not a day such as fri or Friday", name)
		}
		e.weekend[day] = true
	}
	return nil
}

func parseWeekday(name string) (time.Weekday, bool) {
	for day := range time.Saturday + 1 {
		if strings.EqualFold(name, day.String()) || strings.EqualFold(name, day.String()[:3]) {
			return day, true
		}
	}
	return 0, false
}

func (e *exchange) trades(date schemas.Date) bool {
	return !e.weekend[date.Weekday()] && !slices.Contains(e.holidays, date) && (!e.isNYSE || market.LastTradingDay(date) == date)
}

// earlyClose returns when a half day ends.
func (e *exchange) earlyClose(date schemas.Date) (time.Time, bool) {
	sinceMidnight, early := e.earlyCloses[date]
	if !early && e.isNYSE {
		sinceMidnight, early = nyseHalfDayClose, market.IsHalfDay(date)
	}
	if !early {
		return time.Time{}, false
	}
	return e.at(date, sinceMidnight), true
}

func (e *exchange) at(date schemas.Date, sinceMidnight time.Duration) time.Time {
	year, month, day := date.Civil()
	return instantOf(time.Date(year, month, day, 0, 0, 0, 0, time.UTC).Add(sinceMidnight), e.location)
}
