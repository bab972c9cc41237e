package stress

import (
	"cmp"
	"slices"
	"time"

	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/schemas"
)

// dated is a default probability.
type dated struct {
	date schemas.Date
	pd   float64
}

// align pairs each row with a probability, and drops all that is not known by the date of the analysis.
func (s *Settings) align(book *risk.Book, data *sample, series []dated) {
	_, today := book.AsOf()
	given, lag := len(data.rows), schemas.Date(s.Lag)
	data.rows = slices.DeleteFunc(data.rows, func(o observation) bool {
		known := o.date + lag
		return known > today && (weekdaysBetween(today, known) > 0 || !closes(today, known))
	})
	known := make([]schemas.Date, len(data.rows))
	for i, row := range data.rows {
		known[i] = row.date + lag
	}
	byOrder := map[int]int{}
	for i, row := range data.rows {
		if at, ok := partner(series, known, i); ok {
			data.explained, data.pds = append(data.explained, row.values...), append(data.pds, series[at].pd)
			byOrder[cmp.Compare(series[at].date, known[i])]++
		}
	}
	if byOrder[0] < given {
		book.Note("of %d rows, %d are paired with the default probability of the day on which they are known, %d with that of the last "+
			"trading day before, and %d with the next one; %d have none", given, byOrder[0], byOrder[-1], byOrder[1], given-len(data.pds))
	}
}

// partner returns the place of the probability for the i-th of the days on which rows are known: that of the day, or of
// the last trading day before it, or else the next, unless that belongs to the next row.
func partner(series []dated, known []schemas.Date, i int) (int, bool) {
	at, exact := slices.BinarySearchFunc(series, known[i], func(d dated, date schemas.Date) int { return cmp.Compare(d.date, date) })
	switch {
	case exact:
		return at, true
	case at > 0 && closes(series[at-1].date, known[i]) && (i == 0 || series[at-1].date > known[i-1]):
		return at - 1, true
	case at == len(series):
		return 0, false
	case i+1 == len(known):
		return at, i == 0 || series[at].date < 2*known[i]-known[i-1]
	}
	next := known[i+1]
	isLast := at+1 == len(series) || series[at+1].date > next
	return at, series[at].date < next && (!isLast || !closes(series[at].date, next))
}

// closes reports whether a day may be the last trading day up to a date: no more than a weekend and a holiday follow it.
// It must be of the same month, or a series that is dated on the first would be paired with the month before.
func closes(day, date schemas.Date) bool {
	const longestBreak = 4
	_, first, _ := day.Civil()
	_, second, _ := date.Civil()
	return date-day <= longestBreak && weekdaysBetween(day, date) <= 1 && first == second
}

// weekdaysBetween counts those after one date and up to another.
func weekdaysBetween(from, to schemas.Date) (count int) {
	for day := from + 1; day <= to; day++ {
		if day.Weekday() != time.Saturday && day.Weekday() != time.Sunday {
			count++
		}
	}
	return count
}
