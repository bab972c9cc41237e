package transitions

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/recal/recal/schemas"
)

// defaultState is the name under which default is published.
const defaultState = "D"

func isDefault(state string) bool {
	return slices.Contains([]string{"d", "def", "default", "defaulted"}, strings.ToLower(state))
}

func isWithdrawn(state string) bool {
	return slices.Contains([]string{"nr", "wr", "withdrawn", "not rated"}, strings.ToLower(state))
}

func isRating(state string) bool { return !isDefault(state) && !isWithdrawn(state) }

// agencyRating takes in the scales of S&P, Fitch and Moody's, and a pooled last grade such as CCC/C or Caa-C.
var agencyRating = regexp.MustCompile(`^([abc]+)(?:([+1-3-])| ?(?:/|-|to) ?[ac]+)?$`)

var (
	grades  = map[string]int{"aaa": 0, "aa": 1, "a": 2, "bbb": 3, "baa": 3, "bb": 4, "ba": 4, "b": 5, "ccc": 6, "caa": 6, "cc": 7, "ca": 7, "c": 8}
	notches = map[string]int{"+": -1, "1": -1, "-": 1, "3": 1}
)

// agencyRank rises as a rating falls.
func agencyRank(rating string) (rank float64, ok bool) {
	match := agencyRating.FindStringSubmatch(strings.ToLower(rating))
	if match == nil {
		return 0, false
	}
	grade, ok := grades[match[1]]
	return float64(3*grade + notches[match[2]]), ok
}

func numberRank(rating string) (rank float64, ok bool) {
	rank, err := strconv.ParseFloat(rating, 64)
	return rank, err == nil
}

// scaleOf returns the ratings from the worst up. An agency's are in their known order. Any others are in that of their
// numbers, or else of their rows in the file, and the end that defaults more is the worse.
func scaleOf(records []schemas.Transition) (ratings []string, known bool) {
	inFile, pd := slices.Clone(records), map[string]float64{}
	slices.SortStableFunc(inFile, func(a, b schemas.Transition) int { return cmp.Compare(a.Line, b.Line) })
	note := func(state string) {
		if isRating(state) && !slices.Contains(ratings, state) {
			ratings = append(ratings, state)
		}
	}
	for _, r := range inFile {
		if note(r.From); isDefault(r.To) {
			pd[r.From] += r.Probability
		}
	}
	for _, r := range inFile {
		note(r.To)
	}
	if sortedBy(ratings, agencyRank) {
		return ratings, true
	}
	sortedBy(ratings, numberRank)
	var lean float64
	for i, rating := range ratings {
		lean += pd[rating] * float64(2*i+1-len(ratings))
	}
	if lean > 0 {
		slices.Reverse(ratings)
	}
	return ratings, false
}

// sortedBy puts the highest rank first, if every rating has one.
func sortedBy(ratings []string, rankOf func(string) (float64, bool)) bool {
	ranks := map[string]float64{}
	for _, rating := range ratings {
		rank, ok := rankOf(rating)
		if !ok {
			return false
		}
		ranks[rating] = rank
	}
	slices.SortStableFunc(ratings, func(a, b string) int { return cmp.Compare(ranks[b], ranks[a]) })
	return true
}
