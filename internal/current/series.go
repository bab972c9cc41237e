package current

import (
	"slices"

	"github.com/recal/recal/schemas"
)

// Series is some results and marks that share a key.
type Series struct {
	Results []*schemas.Result
	Marks   []*schemas.Mark
}

// Group sorts results and marks into series, by [schemas.LatestKey].
func Group(results []schemas.Result, marks []schemas.Mark) map[string]Series {
	groups := map[string]Series{}
	for i := range results {
		key := Key(&results[i].Run)
		groups[key] = Series{Results: append(groups[key].Results, &results[i])}
	}
	for i := range marks {
		key := MarkKey(&marks[i])
		groups[key] = Series{groups[key].Results, append(groups[key].Marks, &marks[i])}
	}
	return groups
}

// Key returns the key of a run's series.
func Key(run *schemas.Run) string { return schemas.LatestKey(run.Entity, run.Curve, run.Calibration) }

// MarkKey returns the key of a mark's series.
func MarkKey(mark *schemas.Mark) string {
	return schemas.LatestKey(mark.Entity, mark.Curve, mark.Calibration)
}

// Fold folds in the results and then the marks, and reports whether the value changed.
func (s Series) Fold(latest *schemas.Latest) (changed bool) {
	for _, result := range s.Results {
		changed = advance(latest, result) || changed
	}
	for _, mark := range s.Marks {
		var run *schemas.Result
		if i := slices.IndexFunc(s.Results, func(r *schemas.Result) bool { return r.RunID == mark.RunID }); i >= 0 {
			run = s.Results[i]
		}
		changed = Apply(latest, mark, run) || changed
	}
	return changed
}

// Pins returns the pins that some marks leave in force, by the key of their series.
func Pins(marks []schemas.Mark) map[string]*schemas.Mark {
	pins := map[string]*schemas.Mark{}
	for key, series := range Group(nil, marks) {
		var latest schemas.Latest
		series.Fold(&latest)
		if pin := Pin(&latest); pin != nil {
			pins[key] = pin
		}
	}
	return pins
}
