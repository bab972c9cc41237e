package layouts

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"time"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

// defaultTable has a row for each rating. Its columns are horizons, with cumulative default rates, or calendar years.
var defaultTable = scan.Layout{Name: "default_table", Kind: schemas.KindDefaultRates, Bind: bindDefaultTable}

// horizonColumn holds a horizon in years, or else a calendar year.
type horizonColumn struct {
	*scan.Column
	years float64
}

var (
	horizonHeading = regexp.MustCompile(`(?i)^(?:(?:year|yr|y|x)[ _.]?)?(\d{1,4}(?:\.\d+)?)$`)
	marketWords    = anyWordOf(`spreads?|yields?|cds|recovery|recoveries|marginal|counts?`)
)

const firstRatedYear = 1900

func bindDefaultTable(s *scan.Sheet) func() {
	s.WantDate(dateField)
	at := slices.IndexFunc(s.Columns(), func(c *scan.Column) bool { return c.Mostly(isRating) })
	if at < 0 || isRating(s.Columns()[at].Heading) || !s.Narrowed() && marketWords.MatchString(captionOf(s)) {
		s.Lack("a column of ratings beside default rates")
		return nil
	}
	rating := s.Claim(s.Columns()[at], ratingField)
	horizons, columns := claimHorizons(s)
	if len(horizons) < 2 || !slices.IsSortedFunc(horizons, func(a, b horizonColumn) int { return cmp.Compare(a.years, b.years) }) {
		s.Lack("columns for rising horizons, such as 1, 2 and 3")
	}
	return func() {
		yearly := horizons[0].years >= firstRatedYear
		settleProbabilities(s, columns...)
		checkDefaultTable(s, rating, columns, yearly)
		if !yearly {
			dateHistory(s)
			s.Assume("the values are cumulative default rates by horizon in years")
		}
		for r := range s.Rows() {
			for _, h := range horizons {
				if !r.Blank(h.Column) {
					r.Part(func() { h.add(s, r, rating, yearly) })
				}
			}
		}
	}
}

func claimHorizons(s *scan.Sheet) (horizons []horizonColumn, columns []*scan.Column) {
	for _, c := range s.Free() {
		var years float64
		if m := horizonHeading.FindStringSubmatch(c.Heading); m != nil {
			years, _ = strconv.ParseFloat(m[1], 64)
		} else if tenor, ok := tenorBeside("", "pd", "defaultrate")(c); ok {
			years = tenor.Years()
		}
		if years > 0 {
			horizons, columns = append(horizons, horizonColumn{s.Claim(c, defaultRateField), years}), append(columns, c)
		}
	}
	return horizons, columns
}

// checkDefaultTable finds percent in a table whose values are all small, and refuses rates that do not accumulate.
func checkDefaultTable(s *scan.Sheet, rating *scan.Column, columns []*scan.Column, yearly bool) {
	const mostForSingleA = 0.15 // No such cohort has lost as much in twenty years.
	rises, falls, tooHigh := 0, 0, false
	for r := range s.Preview() {
		last := 0.0
		for _, c := range columns {
			rate := r.Optional(c)
			switch {
			case rate == nil:
				continue
			case *rate < last:
				falls++
			case *rate > last:
				rises++
			}
			last = *rate
			tooHigh = tooHigh || last > mostForSingleA && isRating(r.Raw(rating)) && r.Raw(rating)[0] == 'A'
		}
	}
	if tooHigh {
		assumeAll(columns, cell.Percent, "as fractions its values are too large for the best ratings")
	}
	if !yearly && !s.Forced() && 5*falls > rises {
		s.Refuse("the rates often fall as the horizon grows: set layout to default_table if they are cumulative all the same")
	}
}

func (h horizonColumn) add(s *scan.Sheet, r *scan.Row, rating *scan.Column, yearly bool) {
	d := schemas.DefaultRate{HorizonYears: h.years, Rate: r.Number(h.Column)}
	if yearly {
		d.Stamp, d.HorizonYears = schemas.Stamp{Date: schemas.NewDate(int(h.years), time.December, 31), Zone: s.Zone()}, 1
	} else {
		d.Stamp = r.Stamp()
	}
	if d.Entity = dashes.Replace(r.Text(rating)); d.Entity == "" {
		r.RejectCell(scan.MissingValue, rating, "stands for no value")
	}
	r.AddDefaultRate(d)
}
