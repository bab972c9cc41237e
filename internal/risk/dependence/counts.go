package dependence

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/internal/risk/vasicek"
	"github.com/recal/recal/schemas"
)

// fewestYears is the shortest history that is estimated from.
const fewestYears = 5

// history is a group's yearly cohorts.
type history struct {
	name    string
	cohorts map[schemas.Date]vasicek.Cohort
}

func (s *Settings) fromCounts(ctx context.Context, book *risk.Book, named []string) ([]risk.Section, error) {
	histories, err := s.histories(ctx, book)
	if err != nil {
		return nil, err
	}
	for _, name := range named {
		if !slices.ContainsFunc(histories, func(h history) bool { return h.name == name }) {
			return nil, fmt.Errorf("%s has no yearly default counts", name)
		}
	}
	section := risk.Section{Name: "default_counts", Title: "One-factor estimates from yearly defaults"}
	var refusals []string
	for _, h := range histories {
		if len(named) == 0 || slices.Contains(named, h.name) {
			refusals = append(refusals, h.estimate(ctx, book, &section)...)
		}
	}
	if len(section.Figures) == 0 {
		return nil, errors.New(strings.Join(refusals, "\n"))
	}
	for _, refusal := range refusals {
		book.Note("%s", refusal)
	}
	return []risk.Section{section}, ctx.Err()
}

// histories returns the one-year rates that are known by the as-of date, by group in order of appearance.
func (s *Settings) histories(ctx context.Context, book *risk.Book) (histories []history, err error) {
	var set *schemas.Records
	if s.File != "" {
		set, err = book.Records(ctx, s.File)
	} else {
		set, err = book.Market(ctx, schemas.KindDefaultRates, "", schemas.NewDate(1800, time.January, 1))
	}
	if err != nil {
		return nil, err
	}
	_, until := book.AsOf()
	for _, row := range set.DefaultRates {
		if row.HorizonYears != 1 || row.Date > until {
			continue
		}
		name := book.Entity(row.Entity)
		i := slices.IndexFunc(histories, func(h history) bool { return h.name == name })
		if i < 0 {
			i, histories = len(histories), append(histories, history{name, map[schemas.Date]vasicek.Cohort{}})
		}
		// In the archive a later record corrects an earlier one.
		cohort := vasicek.Cohort{Rate: row.Rate, Obligors: int(*cmp.Or(row.Obligors, new(int64)))}
		if earlier, ok := histories[i].cohorts[row.Date]; ok && earlier != cohort && s.File != "" {
			return nil, fmt.Errorf("%s: %s has two different rows for %s", s.File, name, row.Date)
		}
		histories[i].cohorts[row.Date] = cohort
	}
	if len(histories) == 0 {
		return nil, fmt.Errorf("%s holds no yearly default counts up to %s; give a file with the columns year, rating, obligors and defaults",
			cmp.Or(s.File, "the archive"), until)
	}
	return histories, nil
}

// estimate adds each estimate that the history allows, and says why it allows no other.
func (h *history) estimate(ctx context.Context, book *risk.Book, section *risk.Section) (refusals []string) {
	var cohorts []vasicek.Cohort
	for _, date := range slices.Sorted(maps.Keys(h.cohorts)) {
		cohorts = append(cohorts, h.cohorts[date])
	}
	if len(cohorts) < fewestYears {
		return []string{fmt.Sprintf("%s has no estimate: it needs the default rates of %d separate years, and has %d", h.name, fewestYears, len(cohorts))}
	}
	for _, estimator := range []struct {
		name string
		fit  func(context.Context, []vasicek.Cohort) (vasicek.Estimate, error)
	}{
		{"binomial_mle", vasicek.FitCounts},
		{"rate_mle", vasicek.FitRates},
		{"moments", func(_ context.Context, c []vasicek.Cohort) (vasicek.Estimate, error) { return vasicek.FitMoments(c) }},
	} {
		if e, err := estimator.fit(ctx, cohorts); err != nil {
			refusals = append(refusals, fmt.Sprintf("%s has no estimate by %s: %v", h.name, estimator.name, err))
		} else {
			addEstimate(book, section, schemas.RiskPlace{Entity: h.name, Label: estimator.name}, e)
			section.Add(schemas.RiskPlace{Entity: h.name, Label: estimator.name}, "years", schemas.UnitCount, float64(len(cohorts)))
		}
	}
	return refusals
}

func addEstimate(book *risk.Book, section *risk.Section, place schemas.RiskPlace, e vasicek.Estimate) {
	add := func(name string, unit schemas.Unit, value, stdError float64) {
		if math.IsNaN(stdError) || math.IsInf(stdError, 0) {
			book.Note("an estimate with no error is on a bound, or not determined; a correlation of 0 means that the years vary no more than by chance")
			section.Add(place, name, unit, value)
		} else {
			section.AddEstimate(place, name, unit, value, stdError)
		}
	}
	add("pd", schemas.UnitProbability, e.PD, e.PDError)
	add("asset_correlation", schemas.UnitNumber, e.Correlation, e.CorrelationError)
	var correlation float64
	if like := vasicek.Like(e.PD, e.Correlation); e.Correlation > 0 {
		correlation = DefaultCorrelation(e.PD, e.PD, like.JointDefault(like))
	}
	section.Add(place, "default_correlation", schemas.UnitNumber, correlation)
	section.Add(place, "sector_variance", schemas.UnitNumber, correlation*(1-e.PD)/e.PD)
}
