package cell

import (
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/schemas"
)

var moments = map[string]string{
	"2-Jan-01": "2001-01-02", "16-OCT-62": "1962-10-16", "02JAN2020": "2020-01-02", "20201201": "2020-12-01", "20201201.0": "2020-12-01",
	"Fri Aug 25 2023": "2023-08-25", "March 3rd, 2020": "2020-03-03", "1. März 2020": "2020-03-01", "3 de enero de 2020": "2020-01-03",
	"mar. 4 août 2020": "2020-08-04", "2020年1月2日": "2020-01-02", "Q4 2001": "2001-12-31", "2002Q1": "2002-03-31", "45322": "2024-01-31",
	"45322.75":                        "2024-01-31 18h0m0s ",
	"10 novembre 2023 à 18:55 UTC−5":  "2023-11-10 18h55m0s -05:00",
	"August 20, 2023 at 10:35 PM EDT": "2023-08-20 22h35m0s America/New_York",
	"2020-02-18 12:00AM EST":          "2020-02-18 0s America/New_York",
	"Jan 24 2011 @ 14:03 ET":          "2011-01-24 14h3m0s America/New_York",
	"2019-11-28T09:15:00.5+05:30":     "2019-11-28 9h15m0.5s +05:30",
	"Mon Jan 2 15:04:05 UTC 2006":     "2006-01-02 15h4m5s UTC",
	"1590103193775":                   "2020-05-21 23h19m53.775s UTC",
	"1672779600":                      "2023-01-03 21h0m0s UTC",
	"20230103160000":                  "2023-01-03 16h0m0s ",
}

func TestDatesAreReadInEverySpelling(t *testing.T) {
	for text, want := range moments {
		m, ok := ParseMoment(text, 0)
		got := m.Date.String()
		if m.Timed {
			got += " " + m.Clock.String() + " " + string(m.Zone)
		}
		if !ok || got != want {
			t.Errorf("%q is %q, %t; want %q", text, got, ok, want)
		}
	}
}

func TestNearDatesAreRefused(t *testing.T) {
	for _, text := range []string{"", "2023-02-29", "2024-13-01", "Jan 2020", "202001", "2020", "12.5", "99999999", "2020-01-02 25:00",
		"2020-01-02 10:00 IST", "soon 2020-01-02", "1,234,2020", "0000-00-00"} {
		if IsDate(text, true) {
			t.Errorf("%q is taken for a date", text)
		}
	}
}

func TestDatesReadBackFromEveryLayout(t *testing.T) {
	orders := map[string]Order{
		time.RFC3339: 0, time.ANSIC: 0, "2006/1/2": 0, "Monday, January 2, 2006 3:04 PM": 0, "02-Jan-06": 0, "20060102": 0,
		"2/1/2006": DayFirst, "02.01.06 15:04": DayFirst, "1/2/06": MonthFirst, "06-01-02": YearFirst,
	}
	testenv.Check(t, func(t *rapid.T) {
		at := time.Unix(rapid.Int64Range(-600_000_000, 2_500_000_000).Draw(t, "seconds"), 0).UTC()
		for layout, order := range orders {
			text := at.Format(layout)
			m, ok := ParseMoment(text, order)
			if !ok || m.Date != schemas.DateOf(at) || m.In(time.UTC).Format(layout) != text {
				t.Fatalf("%q is %+v", text, m)
			}
			if _, ok := ParseMoment(text, 0); ok != (order == 0) {
				t.Fatalf("%q with no order gives %t", text, ok)
			}
		}
	})
}

func FuzzParseMoment(f *testing.F) {
	for text := range moments {
		f.Add(text, uint8(DayFirst))
	}
	f.Fuzz(func(t *testing.T, text string, order uint8) {
		m, ok := ParseMoment(text, Order(order%4))
		year, _, _ := m.Date.Civil()
		if _, err := m.Zone.Location(); ok && (err != nil || m.Clock < 0 || m.Clock >= 24*time.Hour || year < firstYear || year > lastYear) {
			t.Errorf("got %+v", m)
		}
	})
}
