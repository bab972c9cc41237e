package schedule

import (
	"strings"
	"testing"
	"time"

	"github.com/recal/recal/internal/calibrator/plan"
	"github.com/recal/recal/schemas"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func at(text string) time.Time { return must(time.Parse(time.RFC3339, text)).UTC() }

func inNewYork(lines ...string) plan.Timing {
	return plan.Timing{Schedule: lines, Timezone: schemas.NewYork}
}

func onNYSE(official string, lines ...string) plan.Timing {
	return plan.Timing{Schedule: lines, Official: strings.Fields(official), Timezone: schemas.NewYork, Calendar: "NYSE"}
}

func TestSlots(t *testing.T) {
	calendars := Calendars{
		"NYSE": {Holidays: []schemas.Date{schemas.NewDate(2025, 5, 14)}},
		"Tadawul": {
			Timezone: "Asia/Riyadh", Weekend: []string{"fri", "Saturday"}, Holidays: []schemas.Date{schemas.NewDate(2025, 9, 23)},
			EarlyCloses: map[string]schemas.Clock{"2025-09-22": "12:00"},
		},
	}
	for name, c := range map[string]struct {
		timing plan.Timing
		from   string
		// want are the next slots, as the day and time in UTC, with a star if they are official.
		want string
	}{
		"a time that spring skips fires when the clocks jump": {inNewYork("30 2 * * *"), "2025-03-08T00:00:00Z", "08T07:30 09T07:00 10T06:30"},
		"a time that autumn repeats fires once":               {inNewYork("30 1 * * *"), "2025-11-01T00:00:00Z", "01T05:30 02T05:30 03T06:30"},
		"half hours across spring":                            {inNewYork("*/30 * * * *"), "2025-03-09T06:00:00Z", "09T06:30 09T07:00 09T07:30"},
		"half hours across autumn":                            {inNewYork("*/30 * * * *"), "2025-11-02T04:45:00Z", "02T05:00 02T05:30 02T07:00"},
		"a start within the repeated hour":                    {inNewYork("30 1 * * *"), "2025-11-02T06:10:00Z", "03T06:30"},
		"a midnight that never comes":                         {inNewYork("CRON_TZ=America/Santiago @daily"), "2025-09-06T00:00:00Z", "06T04:00 07T04:00 08T03:00"},
		"an interval keeps to the clock":                      {plan.Timing{Schedule: []string{"@every 45m"}}, "2025-11-02T05:01:07Z", "02T05:15 02T06:00 02T06:45"},
		"two lines that meet":                                 {inNewYork("0 10,12 * * *", "0 0 11,12 * * *"), "2025-05-12T00:00:00Z", "12T14:00 12T15:00 12T16:00 13T14:00"},
		"Good Friday and a weekend":                           {onNYSE("", "0 16 * * *"), "2025-04-17T00:00:00Z", "17T20:00 21T20:00"},
		"a closure added to the built-in calendar":            {onNYSE("", "0 16 * * *"), "2025-05-13T00:00:00Z", "13T20:00 15T20:00"},
		"a half day ends at its close":                        {onNYSE("", "0 12-16 * * *"), "2025-11-26T20:30:00Z", "26T21:00 28T17:00 28T18:00 01T17:00"},
		"a half day keeps an end-of-day line":                 {onNYSE("", "0 13,14 * * *", "15 16 * * *"), "2025-12-24T12:00:00Z", "24T18:00 24T21:15 26T18:00"},
		"a half day keeps its official mark":                  {onNYSE("16:00", "0 13-16 * * *"), "2025-07-03T12:00:00Z", "03T17:00 03T20:00* 07T17:00"},
		"an official time keeps to the days of the schedule":  {onNYSE("16:15", "0 12 * * MON"), "2025-05-05T00:00:00Z", "05T16:00 05T20:15* 12T16:00"},
		"an official time by itself":                          {onNYSE("16:15"), "2025-05-09T00:00:00Z", "09T20:15* 12T20:15*"},
		"another exchange": {
			plan.Timing{Schedule: []string{"TZ=Asia/Riyadh 0 11,14 * * *"}, Calendar: "Tadawul"},
			"2025-09-18T09:00:00Z", "18T11:00 21T08:00 21T11:00 22T08:00 24T08:00",
		},
	} {
		table, last := must(calendars.timetable(&c.timing)), slot{at: at(c.from)}
		var got []string
		for range strings.Fields(c.want) {
			last = table.next(last.at)
			got = append(got, last.at.Format("02T15:04")+map[bool]string{true: "*"}[last.official])
		}
		if got := strings.Join(got, " "); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

func TestADailyLineFiresOnceOnEveryDayOfAYear(t *testing.T) {
	for _, zone := range []schemas.Zone{schemas.NewYork, "Europe/London", "Australia/Lord_Howe", "America/Santiago", "+05:30"} {
		for _, line := range []string{"0 0 * * *", "30 1 * * *", "15 2 * * *", "30 23 * * *"} {
			location := must(zone.Location())
			start := time.Date(2025, 1, 1, 0, 0, 0, 0, location).Add(-time.Second)
			slots, _ := must(Calendars{}.timetable(&plan.Timing{Schedule: []string{line}, Timezone: zone})).between(start, start.AddDate(1, 0, 0), 999)
			if len(slots) != 365 {
				t.Errorf("%s in %s: %d slots", line, zone, len(slots))
			}
			for i, s := range slots {
				if date := schemas.DateOf(s.at.In(location)); date != schemas.NewDate(2025, 1, 1+i) {
					t.Fatalf("%s in %s: slot %d is on %s", line, zone, i, date)
				}
			}
		}
	}
}

func TestTrapsAreRefusedWithTheirRemedy(t *testing.T) {
	for want, timing := range map[string]plan.Timing{
		"no time zone; add one":       {Schedule: []string{"0 16 * * *"}},
		"has five fields":             inNewYork("CRON_TZ=America/New_York"),
		`"TZ=": a line has five`:      inNewYork("TZ="),
		`"": a line has five`:         inNewYork(""),
		"or six with the second":      inNewYork("TZ=UTC TZ=UTC 0 16 * * *"),
		`"Local" is not a time zone`:  inNewYork("CRON_TZ=Local 0 16 * * *"),
		`timezone: "New York" is not`: {Schedule: []string{"@every 1m"}, Timezone: "New York"},
		"there is no such date":       inNewYork("0 0 30 2 *"),
		"write Sunday as 0":           inNewYork("0 16 * * 5-7"),
		"list two schedules":          inNewYork("0 16 1-7 * MON"),
		"write @every 45m":            inNewYork("*/45 * * * *"),
		"write @every 25m":            inNewYork("0/25 * * * *"),
		"write @every 5h":             inNewYork("0 0 */5 * * *"),
		"whole number of seconds":     inNewYork("@every 1500ms"),
		"above maximum (23)":          inNewYork("0 24 * * *"),
		"unrecognized descriptor":     inNewYork("@often"),
		"calendar is open":            onNYSE("", "* * * * * SAT"),
		`official: "4pm"`:             onNYSE("4pm"),
		"nor defined under calendars": {Schedule: []string{"@every 1m"}, Calendar: "LSE"},
		"and there is none":           {Timezone: schemas.NewYork},
	} {
		if err := (Calendars{}).Check(&timing); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	for want, calendar := range map[string]Calendar{
		"calendars.LSE.timezone: give":      {},
		`calendars.LSE.weekend: "fry"`:      {Timezone: "UTC", Weekend: []string{"fry"}},
		`calendars.LSE.early_closes: "1pm"`: {Timezone: "UTC", EarlyCloses: map[string]schemas.Clock{"2025-12-24": "1pm"}},
	} {
		if err := (Calendars{"LSE": calendar}).Check(new(plan.Timing)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestALongOutageLeavesABoundedBacklog(t *testing.T) {
	now := at("2025-05-14T12:00:00Z")
	table := must(Calendars{}.timetable(&plan.Timing{Schedule: []string{"@every 2s"}}))
	slots, dropped := table.between(now.AddDate(0, 0, -2), now, maxCaughtUp+maxMissedRows)
	b := policy{catchUp: 24 * time.Hour}.triage(slots, now)
	if dropped+b.taken != 86400 || len(b.missed) != maxMissedRows || len(b.caughtUp) != maxCaughtUp-1 || !b.live[0].at.Equal(now) {
		t.Errorf("%d dropped, %d missed, %d caught up, live %v", dropped, len(b.missed), len(b.caughtUp), b.live)
	}
}
