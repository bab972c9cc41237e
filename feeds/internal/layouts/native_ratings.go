package layouts

import (
	"time"

	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

var (
	ratingField      = entityField.Or("entity", "rating", "grade")
	fromField        = scan.NewField("from", scan.Text, "from rating", "rating from")
	toField          = scan.NewField("to", scan.Text, "to rating", "rating to")
	horizonField     = scan.NewField("horizon_years", scan.Text, "horizon", "time horizon", "years", "tenor", "maturity")
	probabilityField = scan.NewField("probability", scan.Fraction, "prob", "transition probability")
	defaultRateField = scan.NewField("default_rate", scan.Fraction, "cumulative default rate", "cumulative pd",
		"cumulative default probability", "default probability", "pd")
	yearField     = scan.NewField("year", scan.Plain)
	obligorsField = scan.NewField("obligors", scan.Amount, "issuers", "firms", "number of issuers", "number of obligors", "cohort size")
	defaultsField = scan.NewField("defaults", scan.Amount, "defaulted", "number of defaults")
)

var nativeTransitions = scan.Layout{Name: "native_transitions", Kind: schemas.KindTransitions, Native: true, Bind: func(s *scan.Sheet) func() {
	s.WantDate(dateField)
	s.WantEntity(entityField)
	from, to, horizon, probability := s.Need(fromField), s.Need(toField), s.Need(horizonField), s.Need(probabilityField)
	return func() {
		dateHistory(s)
		settleProbabilities(s, probability)
		for r := range s.Rows() {
			r.AddTransition(schemas.Transition{
				Stamp: r.Stamp(), From: r.Text(from), To: r.Text(to), HorizonYears: horizonAt(r, horizon), Probability: r.Number(probability),
			})
		}
	}
}}

var nativeDefaultRates = scan.Layout{Name: "native_default_rates", Kind: schemas.KindDefaultRates, Native: true, Bind: func(s *scan.Sheet) func() {
	s.WantDate(dateField)
	s.WantEntity(ratingField)
	horizon, rate, obligors, defaults := s.Need(horizonField), s.Need(defaultRateField), s.Want(obligorsField), s.Want(defaultsField)
	return func() {
		dateHistory(s)
		settleProbabilities(s, rate)
		for r := range s.Rows() {
			r.AddDefaultRate(schemas.DefaultRate{
				Stamp: r.Stamp(), HorizonYears: horizonAt(r, horizon), Rate: r.Number(rate), Obligors: r.Count(obligors), Defaults: r.Count(defaults),
			})
		}
	}
}}

// nativeDefaultCounts has the obligors and defaults of each rating in each year.
var nativeDefaultCounts = scan.Layout{Name: "native_default_counts", Kind: schemas.KindDefaultRates, Native: true, Bind: func(s *scan.Sheet) func() {
	year, rating, obligors, defaults := s.Need(yearField), s.Need(scan.NewField("rating", scan.Text, "grade", "entity")), s.Need(obligorsField), s.Need(defaultsField)
	return func() {
		for r := range s.Rows() {
			y := r.Number(year)
			if y != float64(int(y)) || y < 1800 || y > 2200 {
				r.RejectCell(scan.BadDate, year, "is not a year")
			}
			if r.Blank(rating) {
				r.RejectCell(scan.MissingValue, rating, "stands for no value")
			}
			r.AddDefaultRate(schemas.DefaultRate{
				Stamp:        schemas.Stamp{Entity: r.Text(rating), Date: schemas.NewDate(int(y), time.December, 31), Zone: s.Zone()},
				HorizonYears: 1, Rate: r.Number(defaults) / r.Number(obligors), Obligors: r.Count(obligors), Defaults: r.Count(defaults),
			})
		}
	}
}}
