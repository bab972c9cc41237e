package validate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/schemas"
)

// Turnover is how far a fitted parameter moves from one fit to the next.
type Turnover struct {
	Parameter string `json:"parameter"`
	Steps     int    `json:"steps"`
	// MeanChange and MedianChange are absolute, and Relative is MeanChange over the parameter's mean size.
	MeanChange   float64  `json:"mean_change"`
	MedianChange float64  `json:"median_change"`
	Relative     *float64 `json:"relative,omitempty"`
}

func turnover(steps []step) []Turnover {
	var names []string
	changes, sizes := map[string][]float64{}, map[string]float64{}
	for _, s := range steps {
		for _, now := range s.after.Parameters {
			was := counterpart(s.before, &now)
			if was == nil || !fit.Estimated(now) {
				continue
			}
			if changes[now.Name] == nil {
				names = append(names, now.Name)
			}
			changes[now.Name] = append(changes[now.Name], math.Abs(now.Value-was.Value))
			sizes[now.Name] += (math.Abs(now.Value) + math.Abs(was.Value)) / 2
		}
	}
	rows := make([]Turnover, len(names))
	for i, name := range names {
		n, total := len(changes[name]), floats.Sum(changes[name])
		rows[i] = Turnover{name, n, total / float64(n), median(changes[name]), known(total / sizes[name])}
	}
	return rows
}

// counterpart returns the same parameter in another result, or nil.
func counterpart(in *schemas.Result, p *schemas.Parameter) *schemas.Parameter {
	i := slices.IndexFunc(in.Parameters, func(q schemas.Parameter) bool {
		return q.Name == p.Name && firmOf(in, q.Member) == firmOf(in, p.Member)
	})
	if i < 0 {
		return nil
	}
	return &in.Parameters[i]
}
