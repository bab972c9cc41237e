// Package dashboard shows the tables as web pages: a board of every calibration, and a page for each entity. The same
// pages are served live, or written as one file that needs nothing else.
//
// Go turns the tables into JSON documents, and the scripts under assets draw them. The scripts put data on the page
// only as text.
package dashboard

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/schemas"
)

// Source is the results to show.
type Source struct {
	Lake *lake.Lake
	// Entities, Models and Calibrations each allow any name when empty.
	Entities, Models, Calibrations []string
	// AsOf, if set, hides later fits.
	AsOf *schemas.Moment
}

func (s *Source) query(entities []string) lake.Query {
	return lake.Query{Entities: entities, Models: s.Models, Calibrations: s.Calibrations}.UpTo(s.AsOf)
}

// headlineHorizons are the horizons, in years, of the PDs on the board and in histories.
var headlineHorizons = []float64{1, 5}

// figure is a number that is only looked at, and so is written to five significant digits.
type figure float64

func (f figure) MarshalJSON() ([]byte, error) {
	return strconv.AppendFloat(nil, float64(f), 'g', 5, 64), nil
}

// valueOf gives the zero value for nil.
func valueOf[T any](pointer *T) T { return *cmp.Or(pointer, new(T)) }

// splitSeries splits results, in the lake's order, into those of each calibration of each entity's curve.
func splitSeries(results []schemas.Result) (series [][]schemas.Result) {
	for len(results) > 0 {
		first := &results[0]
		end := slices.IndexFunc(results, func(r schemas.Result) bool {
			return r.Entity != first.Entity || r.Curve != first.Curve || r.Calibration != first.Calibration
		})
		if end < 0 {
			end = len(results)
		}
		series, results = append(series, results[:end]), results[end:]
	}
	return series
}
