package market_test

import (
	"bytes"
	"encoding/csv"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/market"
)

func TestLastTradingDay(t *testing.T) {
	for date, want := range map[string]string{
		"2025-05-14": "2025-05-14",
		"2020-03-22": "2020-03-20", // A Sunday.
		"2024-03-31": "2024-03-28", // Easter.
		"2021-12-31": "2021-12-31", // New Year's Day on a Saturday is not observed.
		"2023-01-02": "2022-12-30", // On a Sunday it is.
		"2021-12-24": "2021-12-23",
		"1997-01-20": "1997-01-20", // Martin Luther King, Jr. Day closes the exchange from 1998.
		"1998-01-19": "1998-01-16",
		"2021-06-18": "2021-06-18", // Juneteenth does from 2022.
		"2022-06-20": "2022-06-17",
		"2025-10-13": "2025-10-13", // Columbus Day closes only the bond market.
		"2025-11-27": "2025-11-26",
		"2001-09-16": "2001-09-10",
		"2025-01-09": "2025-01-08",
	} {
		if got := market.LastTradingDay(day(date)); got != day(want) {
			t.Errorf("%s: got %s, want %s", date, got, want)
		}
	}
}

func TestHalfDaysFrom2019To2026(t *testing.T) {
	want := strings.Fields(`2019-07-03 2019-11-29 2019-12-24 2020-11-27 2020-12-24 2021-11-26 2022-11-25 2023-07-03 2023-11-24
		2024-07-03 2024-11-29 2024-12-24 2025-07-03 2025-11-28 2025-12-24 2026-11-27 2026-12-24`)
	for date := day("2019-01-01"); date < day("2027-01-01"); date++ {
		if got := market.IsHalfDay(date); got != slices.Contains(want, date.String()) {
			t.Errorf("%s: got %t", date, got)
		}
	}
}

func TestTradingDaysAreThoseOnWhichFordTradedForFiftyYears(t *testing.T) {
	text := must(os.ReadFile(testenv.Sample(t, "data/equity/yahoo_F_1972-2022.csv")))
	rows := must(csv.NewReader(bytes.NewReader(text)).ReadAll())[1:]
	for i := 1; i < len(rows); i++ {
		date, previous := day(rows[i][0]), day(rows[i-1][0])
		if date == previous {
			continue // The file repeats its last row.
		}
		if market.LastTradingDay(date) != date || market.LastTradingDay(date-1) != previous {
			t.Errorf("%s follows %s, but the calendar has %s after %s",
				date, previous, market.LastTradingDay(date), market.LastTradingDay(date-1))
		}
	}
}
