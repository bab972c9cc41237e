package defaultrates

import (
	"fmt"
	"math"
	"slices"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/models/intensity"
	"github.com/recal/recal/schemas"
)

const daysPerYear = 365

// A cohort is the records of one date, by horizon.
type cohort []schemas.DefaultRate

func (c cohort) counted() bool {
	return !slices.ContainsFunc(c, func(r schemas.DefaultRate) bool { return r.Obligors == nil || *r.Obligors <= 0 })
}

// table is the cumulative default rate at each of some ascending horizons, pooled over cohorts.
type table struct {
	years, rates []float64
	cohorts      []cohort
	// counted says that every record has its number of obligors.
	counted bool
}

// readTable takes records by date and horizon, and accounts for those that it leaves out.
func readTable(records []schemas.DefaultRate, wantCounts bool, outcome *target.Outcome) (t table) {
	var all []cohort
	for _, r := range records {
		if last := len(all) - 1; r.HorizonYears*daysPerYear < 1 {
			outcome.Rejects = append(outcome.Rejects, r.Reject(reasonNoHorizon, fmt.Sprintf("a horizon of %g years", r.HorizonYears)))
		} else if last >= 0 && all[last][0].Date == r.Date {
			all[last] = append(all[last], r)
		} else {
			all = append(all, cohort{r})
		}
	}
	chosen := choose(all, wantCounts)
	for _, c := range all {
		if chosen(c) {
			t.cohorts = append(t.cohorts, c)
			continue
		}
		for _, r := range c {
			outcome.Rejects = append(outcome.Rejects, r.Reject(reasonOtherTable, fmt.Sprintf("the rate at %g years", r.HorizonYears)))
		}
	}
	t.pool()
	return t
}

// choose says which cohorts make the table. The newest date with several horizons stands alone, as the latest edition
// of a table of averages, unless it has counts: then it is one cohort among all that have. With no such date, the records
// are a history of yearly rates, and all are taken.
func choose(all []cohort, wantCounts bool) func(cohort) bool {
	if wantCounts && slices.ContainsFunc(all, cohort.counted) {
		return cohort.counted
	}
	for _, newest := range slices.Backward(all) {
		if len(newest) > 1 && newest.counted() {
			return cohort.counted
		} else if len(newest) > 1 {
			return func(c cohort) bool { return c[0].Date == newest[0].Date }
		}
	}
	return func(cohort) bool { return true }
}

// pool averages the cohorts' rates at each horizon, by their obligors if those are known.
func (t *table) pool() {
	records := slices.Concat(t.cohorts...)
	for _, r := range records {
		t.years = append(t.years, r.HorizonYears)
	}
	slices.Sort(t.years)
	t.years, t.counted = slices.Compact(t.years), records.counted()
	t.rates = make([]float64, len(t.years))
	weights := make([]float64, len(t.years))
	for _, r := range records {
		at, weight := slices.Index(t.years, r.HorizonYears), 1.0
		if t.counted {
			weight = float64(*r.Obligors)
		}
		weights[at] += weight
		t.rates[at] += (r.Rate - t.rates[at]) * (weight / weights[at])
	}
}

// segments returns the hazard curve that has a knot on the day nearest to each horizon.
func (t *table) segments() (segments intensity.Piecewise) {
	for _, years := range t.years {
		segments = append(segments, intensity.Segment{Tenor: tenorOf(years), Years: float64(daysIn(years)) / daysPerYear})
	}
	return slices.CompactFunc(segments, func(a, b intensity.Segment) bool { return a.Years == b.Years })
}

func daysIn(years float64) int { return int(math.Round(daysPerYear * years)) }

// tenorOf names a horizon in months if it is within a day of whole months, and else in days.
func tenorOf(years float64) schemas.Tenor {
	if months := math.Round(12 * years); months > 0 && daysIn(months/12) == daysIn(years) {
		return schemas.Months(int(months))
	}
	return schemas.Days(daysIn(years))
}
