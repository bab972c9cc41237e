package plan

import (
	"fmt"
	"slices"
	"time"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/schemas"
)

// Period is how often a backfill fits.
type Period string

// The periods. A week runs from Monday to Sunday.
const (
	Day     Period = "day"
	Week    Period = "week"
	Month   Period = "month"
	Quarter Period = "quarter"
)

// Periods lists them all.
var Periods = []Period{Day, Week, Month, Quarter}

// ParsePeriod reads the name of a period.
func ParsePeriod(text string) (Period, error) {
	if !slices.Contains(Periods, Period(text)) {
		return "", fmt.Errorf("%q is not one of %v", text, Periods)
	}
	return Period(text), nil
}

// Start returns the first day of the period that holds a date.
func (p Period) Start(date schemas.Date) schemas.Date {
	year, month, _ := date.Civil()
	switch p {
	case Week:
		return date - schemas.Date(date.Weekday()+6)%7
	case Month:
		return schemas.NewDate(year, month, 1)
	case Quarter:
		return schemas.NewDate(year, month-(month-1)%3, 1)
	}
	return date
}

// Every is the end of each period's last date with data, from one date to another. A job holds a quarter's fits, or
// a single one if it reads option chains, which are large.
func Every(period Period, from, until schemas.Date) When {
	return func(s *series) (chunks [][]time.Time) {
		chunk := Quarter
		if (s.settings.Fit | s.settings.Reads).Has(target.Options) {
			chunk = Day
		}
		first, _ := slices.BinarySearch(s.lead.dates, from)
		end, _ := slices.BinarySearch(s.lead.dates, until+1)
		dates, open := s.lead.dates[first:end], always
		for i, date := range dates {
			if i+1 < len(dates) && period.Start(dates[i+1]) == period.Start(date) {
				continue
			}
			if chunk.Start(date) != open {
				open, chunks = chunk.Start(date), append(chunks, nil)
			}
			chunks[len(chunks)-1] = append(chunks[len(chunks)-1], s.session.End(date))
		}
		return chunks
	}
}
