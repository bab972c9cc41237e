package layouts

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

// The states that are not ratings.
const (
	defaultState = "D"
	unratedState = "NR"
)

var (
	letterGrades = []string{"AAA", "AA", "A", "BBB", "BB", "B", "CCC"}
	// ratingShape takes in the scales of S&P, Fitch and Moody's, and a pooled last grade such as CCC/C or Caa-C.
	ratingShape = regexp.MustCompile(`(?i)^(a{1,3}|b{1,3}|c{1,3}|baa?|caa?)([+1-3-]| ?(/|-|to) ?(c|cc|ca))?$`)
	dashes      = strings.NewReplacer("−", "-", "–", "-")
	yearSpan    = regexp.MustCompile(`(?:^|\D)(?:19|20)\d\d ?(?:[-_–]|to) ?((?:19|20)\d\d)(?:\D|$)`)
	horizonWord = regexp.MustCompile(`(?i)(?:^|[^a-z0-9])(\d{1,2}|one|two|three|four|five|seven|ten)[ _-]?(?:years?|yrs?|y)(?:[^a-z]|$)`)
	spelledOut  = map[string]float64{"one": 1, "two": 2, "three": 3, "four": 4, "five": 5, "seven": 7, "ten": 10}
)

func isRating(text string) bool { return ratingShape.MatchString(dashes.Replace(text)) }

// stateOf returns a rating as written, the one name for default or for withdrawal, or nothing.
func stateOf(text string) string {
	switch cell.Key(text) {
	case "d", "def", "default", "defaults", "defaulted":
		return defaultState
	case "nr", "wr", "withdrawn", "notrated":
		return unratedState
	}
	if isRating(text) {
		return strings.Clone(dashes.Replace(text))
	}
	return ""
}

// horizonIn finds a horizon in a title such as "Three-year transition rates". It is 0 if there is none.
func horizonIn(text string) float64 {
	m := horizonWord.FindStringSubmatch(text)
	if m == nil {
		return 0
	}
	years, _ := strconv.ParseFloat(m[1], 64)
	return cmp.Or(years, spelledOut[strings.ToLower(m[1])])
}

// dateHistory dates an undated table of averages at the end of the years that it covers, if its caption gives them.
func dateHistory(s *scan.Sheet) {
	if m := yearSpan.FindStringSubmatch(captionOf(s)); m != nil {
		year, _ := strconv.Atoi(m[1])
		s.DefaultDate(schemas.NewDate(year, time.December, 31), "the years in its name or title end then")
	}
	s.DefaultDateFromFile()
}
