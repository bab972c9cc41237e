package schemas_test

import (
	"fmt"
	"regexp"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/schemas"
)

func TestAnyTextIsOneReversibleToken(t *testing.T) {
	valid := regexp.MustCompile(`^[-_=a-zA-Z0-9]+$`)
	awkward := rapid.SampledFrom([]string{"", "=", "BRK.B", "^SPX", "AT&T", "../x", "=1+1", "*", ">", "a b", "=2E"})
	testenv.Check(t, func(t *rapid.T) {
		text := rapid.OneOf(awkward, rapid.String()).Draw(t, "text")
		token := schemas.Token(text)
		back, err := schemas.ParseToken(token)
		if !valid.MatchString(token) || err != nil || back != text {
			t.Fatalf("%q became %q and then %q (%v)", text, token, back, err)
		}
	})
}

func TestBrokenTokensAreRefused(t *testing.T) {
	for _, token := range []string{"A=", "A=2", "A=ZZ", "=="} {
		if text, err := schemas.ParseToken(token); err == nil {
			t.Errorf("%q was read as %q", token, text)
		}
	}
}

func TestDatesAgreeWithPackageTime(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		days := rapid.IntRange(-40_000, 60_000).Draw(t, "days")
		date, want := schemas.Date(days), time.Date(1970, 1, 1+days, 23, 0, 0, 0, time.UTC)
		parsed, err := schemas.ParseDate(want.Format(time.DateOnly))
		if err != nil || parsed != date || schemas.DateOf(want) != date || date.Weekday() != want.Weekday() {
			t.Fatalf("%s is day %d, a %s; got %d (%v), a %s", want, days, want.Weekday(), parsed, err, date.Weekday())
		}
	})
}

func TestTenors(t *testing.T) {
	start := schemas.NewDate(2024, time.January, 31)
	for text, want := range map[string]string{
		"1m": "1M 2024-02-29", "12M": "1Y 2025-01-31", "2w": "14D 2024-02-14", "0M": "0M 2024-01-31", "18M": "18M 2025-07-31",
	} {
		tenor, err := schemas.ParseTenor(text)
		if got := fmt.Sprint(tenor, " ", tenor.From(start)); err != nil || got != want {
			t.Errorf("%q: got %s (%v), want %s", text, got, err, want)
		}
	}
	for _, text := range []string{"", "5", "Y", "-1Y", "1.5Y", "5X", "500Y"} {
		if tenor, err := schemas.ParseTenor(text); err == nil {
			t.Errorf("%q was read as %s", text, tenor)
		}
	}
}

func TestZones(t *testing.T) {
	noon := time.Date(2024, time.July, 1, 12, 0, 0, 0, time.UTC)
	for zone, want := range map[schemas.Zone]string{"": "12:00", schemas.NewYork: "08:00", "+05:30": "17:30"} {
		location, err := zone.Location()
		if err != nil || noon.In(location).Format("15:04") != want {
			t.Errorf("%q: got %v (%v), want %s at noon UTC", zone, location, err, want)
		}
	}
	for _, zone := range []schemas.Zone{"Local", "Mars/Olympus"} {
		if _, err := zone.Location(); err == nil {
			t.Errorf("%q was accepted", zone)
		}
	}
}
