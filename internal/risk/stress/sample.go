package stress

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/schemas"
)

// observation is one row of covariates.
type observation struct {
	feeds.Row
	date   schemas.Date
	values []float64
}

// sample is the covariates in order of date, and the default probabilities that go with some of them.
type sample struct {
	names []string
	// units has the size of the unit that each covariate is said to be written in, or 0. Its values are as written.
	units []float64
	rows  []observation
	// explained has the covariates of each of pds, row after row.
	explained, pds []float64
	place          schemas.RiskPlace
}

func (s *Settings) readSample(ctx context.Context, book *risk.Book) (*sample, error) {
	columns := []feeds.Column{{
		Name: "date", Shape: feeds.Date, Required: true, Headings: []string{"observation date", "period", "month", "quarter", "as of"},
	}}
	if s.PD != "" {
		columns = append(columns, feeds.Column{Name: s.PD, Shape: feeds.Fraction})
	}
	table, err := book.Table(ctx, s.File, columns, risk.EveryHeading)
	if err != nil {
		return nil, err
	} else if s.PD != "" && !slices.Contains(table.Found, s.PD) {
		return nil, fmt.Errorf("pd: %s has no column %s; it has %s", s.File, s.PD, strings.Join(table.Others, ", "))
	}
	data := new(sample)
	if data.names, err = s.chooseCovariates(table); err != nil {
		return nil, err
	}
	if data.rows, err = s.observations(book, table, data.names); err != nil {
		return nil, err
	}
	if err := data.takeUnits(s.File); err != nil {
		return nil, err
	}
	if s.PD != "" {
		return data, s.takeColumn(book, data)
	}
	return data, s.takeHistory(ctx, book, data)
}

// indexOf finds a heading as it is written, or else without regard to case, punctuation or unit.
func indexOf(headings []string, name string) int {
	if i := slices.Index(headings, name); i >= 0 {
		return i
	}
	wanted, _ := feeds.ParseHeading(name)
	return slices.IndexFunc(headings, func(heading string) bool { key, _ := feeds.ParseHeading(heading); return key == wanted })
}

func (s *Settings) chooseCovariates(table *feeds.Table) (names []string, _ error) {
	const most = 50
	numeric := slices.DeleteFunc(slices.Clone(table.Others), func(heading string) bool {
		return heading == "" || !slices.ContainsFunc(table.Rows, func(row feeds.Row) bool { _, ok := row.Numbers[heading]; return ok })
	})
	for _, name := range s.Covariates {
		i := indexOf(numeric, name)
		if i < 0 {
			return nil, fmt.Errorf("covariates: %s has no column of numbers %s; it has %s", s.File, name, strings.Join(numeric, ", "))
		}
		names = append(names, numeric[i])
	}
	if names == nil {
		names = numeric
	}
	if len(names) == 0 || len(names) > most {
		return nil, fmt.Errorf("%s: it has %d covariates, and there must be from 1 to %d", s.File, len(names), most)
	}
	return names, nil
}

// observations returns the rows that have every covariate, in order of date.
func (s *Settings) observations(book *risk.Book, table *feeds.Table, names []string) (rows []observation, _ error) {
	for _, row := range table.Rows {
		o := observation{Row: row, date: row.Dates["date"]}
		for _, name := range names {
			if value, ok := row.Numbers[name]; ok {
				o.values = append(o.values, value)
			} else if text, filled := row.Texts[name]; filled {
				return nil, fmt.Errorf("%s: line %d: %s: %q is not a number", s.File, row.Line, name, text)
			}
		}
		if len(o.values) == len(names) {
			rows = append(rows, o)
		}
	}
	if gaps := len(table.Rows) - len(rows); gaps > 0 {
		book.Note("%s: rows that lack a covariate are left out: %d", s.File, gaps)
	}
	slices.SortStableFunc(rows, func(a, b observation) int { return cmp.Compare(a.date, b.date) })
	for i := 1; i < len(rows); i++ {
		if rows[i].date == rows[i-1].date {
			return nil, fmt.Errorf("%s: line %d: date: %s is on line %d too", s.File, rows[i].Line, rows[i].date, rows[i-1].Line)
		}
	}
	return rows, nil
}

func (s *Settings) takeColumn(book *risk.Book, data *sample) error {
	var series []dated
	for _, row := range data.rows {
		if pd, ok := row.Numbers[s.PD]; ok && !(pd >= 0 && pd < 1) {
			return fmt.Errorf("%s: line %d: %s: %g is not a fraction below 1; if it is in percent, head the column \"%[3]s (%%)\"",
				s.File, row.Line, s.PD, pd)
		} else if ok {
			series = append(series, dated{row.date, pd})
		}
	}
	s.align(book, data, series)
	return nil
}

func (s *Settings) takeHistory(ctx context.Context, book *risk.Book, data *sample) error {
	last, err := book.Fits(ctx, risk.Want{Entity: s.Entity, Suits: risk.GivesDefault})
	if err != nil {
		return err
	}
	measure, err := book.Measure(last, schemas.Physical)
	if err != nil {
		return err
	}
	history, err := book.History(ctx, last[0])
	if err != nil {
		return err
	}
	var series []dated
	for _, fit := range history {
		if fit.Status == schemas.Suspect {
			book.Doubt("the series of %s holds suspect fits", fit.Name)
		}
		pd, err := fit.PD(measure, s.Horizon)
		if err != nil {
			return fmt.Errorf("the fit of %s: %w", fit.Date, err)
		}
		series = append(series, dated{fit.Date, pd})
	}
	data.place = last[0].Place()
	data.place.HorizonYears = &s.Horizon
	book.Note("covariates are taken to be known %d days after their date; lag sets that", s.Lag)
	s.align(book, data, series)
	return nil
}
