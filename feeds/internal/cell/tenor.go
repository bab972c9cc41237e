package cell

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/recal/recal/schemas"
)

var (
	tenorPattern   = regexp.MustCompile(`^(\d{1,5}(?:[.,]\d{1,20})?)[ _-]?(d|days?|w|wks?|weeks?|m|mos?|mths?|months?|y|yrs?|years?)\.?$`)
	yearsAndMonths = regexp.MustCompile(`^(\d{1,2})y ?(\d|1[01])m$`)
	overnight      = wordSet("on o/n overnight")
)

// ParseTenor reads a length of time with its unit: 6m, 1 Mo, 10 Yr, 0.5Y, 5-year, 1Y6M, O/N. A fraction of a month
// counts in weeks, four to the month, as the Treasury's six-week bill is its "1.5 Month".
func ParseTenor(text string) (schemas.Tenor, bool) {
	text = fold(text)
	if overnight[text] {
		return schemas.Days(1), true
	}
	if parts := yearsAndMonths.FindStringSubmatch(text); parts != nil {
		return canonicalTenor(float64(12*whole(parts[1])+whole(parts[2])), "m")
	}
	parts := tenorPattern.FindStringSubmatch(text)
	if parts == nil {
		return "", false
	}
	count, err := strconv.ParseFloat(strings.Replace(parts[1], ",", ".", 1), 64)
	unit := parts[2][:1]
	switch {
	case err != nil:
		return "", false
	case unit == "y":
		return TenorOfYears(count)
	case unit == "m" && count != math.Trunc(count):
		count, unit = 4*count, "w"
	}
	return canonicalTenor(count, unit)
}

// TenorOfYears returns a number of years in months if it is within a day or so of a whole number of them, and
// otherwise in days.
func TenorOfYears(years float64) (schemas.Tenor, bool) {
	if months := math.Round(12 * years); months > 0 && math.Abs(12*years-months) < 0.045 {
		return canonicalTenor(months, "m")
	}
	return canonicalTenor(math.Round(365*years), "d")
}

func canonicalTenor(count float64, unit string) (schemas.Tenor, bool) {
	tenor, err := schemas.ParseTenor(strconv.FormatFloat(count, 'f', -1, 64) + unit)
	return tenor, err == nil
}
