package schemas

import (
	"fmt"
	"strconv"
	"strings"
)

// Tenor is a length of calendar time in canonical form: a whole number and D, M or Y, as in 30D, 6M and 5Y.
// Order tenors by [Tenor.Years], never as text.
type Tenor string

const maxTenorYears = 100

// ParseTenor reads a whole number followed by D, W, M or Y in either case. Weeks become days and 12M becomes 1Y.
func ParseTenor(text string) (Tenor, error) {
	if t := strings.ToUpper(strings.TrimSpace(text)); len(t) > 1 {
		if n, err := strconv.ParseUint(t[:len(t)-1], 10, 16); err == nil {
			if tenor := tenorOf(int(n), t[len(t)-1]); tenor != "" && tenor.Years() <= maxTenorYears {
				return tenor, nil
			}
		}
	}
	return "", fmt.Errorf("%q is not a tenor such as 30D, 6M or 5Y", text)
}

func tenorOf(n int, unit byte) Tenor {
	switch unit {
	case 'D':
		return Days(n)
	case 'W':
		return Days(7 * n)
	case 'M':
		return Months(n)
	case 'Y':
		return Months(12 * n)
	}
	return ""
}

// Days returns the tenor of n days.
func Days(n int) Tenor { return Tenor(strconv.Itoa(n) + "D") }

// Months returns the tenor of n months.
func Months(n int) Tenor {
	if n > 0 && n%12 == 0 {
		return Tenor(strconv.Itoa(n/12) + "Y")
	}
	return Tenor(strconv.Itoa(n) + "M")
}

// Span returns the tenor in months or in days; the other is zero. Both are zero if t is not canonical.
func (t Tenor) Span() (months, days int) {
	if len(t) < 2 {
		return 0, 0
	}
	n, _ := strconv.Atoi(string(t[:len(t)-1]))
	switch t[len(t)-1] {
	case 'D':
		return 0, n
	case 'M':
		return n, 0
	case 'Y':
		return 12 * n, 0
	}
	return 0, 0
}

// Years returns the nominal length, with twelve months or 365 days to the year.
func (t Tenor) Years() float64 {
	months, days := t.Span()
	return float64(months)/12 + float64(days)/365
}

// From returns the unadjusted date that lies t after start.
func (t Tenor) From(start Date) Date {
	months, days := t.Span()
	return start.AddMonths(months) + Date(days)
}

// UnmarshalText accepts what [ParseTenor] does.
func (t *Tenor) UnmarshalText(text []byte) (err error) {
	*t, err = ParseTenor(string(text))
	return err
}
