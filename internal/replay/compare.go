package replay

import (
	"fmt"
	"math"
	"strconv"

	"github.com/recal/recal/schemas"
)

// Two numbers agree within rounding if they differ by relativeTolerance of the larger. An error of fit may be nothing
// but rounding, so it also agrees within errorTolerance.
const relativeTolerance, errorTolerance = 1e-9, 1e-9

// absent stands for a value that one side lacks.
const absent = "none"

// Difference is a value on which a run and its replay disagree.
type Difference struct {
	What     string `json:"what"`
	Stored   string `json:"stored"`
	Replayed string `json:"replayed"`
}

func (r *Report) differ(what, stored, replayed string) {
	if r.Compared++; stored != replayed {
		r.Differences = append(r.Differences, Difference{what, stored, replayed})
	}
}

func (r *Report) compare(stored, again *schemas.Result) {
	r.differ("inputs_hash", stored.InputsHash, again.InputsHash)
	r.differ("status", string(stored.Status), string(again.Status))
	if stored.Status != again.Status {
		r.differ("reason", text(stored.Reason), text(again.Reason))
	}
	r.differ("observations", fmt.Sprint(stored.Observations), fmt.Sprint(again.Observations))
	r.compareNumbers("rmse", stored.RMSE, again.RMSE, errorTolerance)
	r.compareNumbers("log_likelihood", stored.LogLikelihood, again.LogLikelihood, 0)
	if isCarried(&stored.Fit) { // Its migrations are the publisher's copy, and the original's replay checks them.
		stored = new(stored.Slim())
	}
	before, after := figuresOf(stored), figuresOf(again)
	for _, name := range before.names {
		r.compareNumbers(name, before.values[name], after.values[name], 0)
	}
	for _, name := range after.names {
		if before.values[name] == nil {
			r.compareNumbers(name, nil, after.values[name], 0)
		}
	}
}

func (r *Report) compareNumbers(what string, stored, again *float64, floor float64) {
	if stored == nil && again == nil {
		return
	}
	if stored != nil && again != nil && math.Abs(*stored-*again) <= max(floor, relativeTolerance*max(math.Abs(*stored), math.Abs(*again))) {
		again = stored
	}
	r.differ(what, number(stored), number(again))
}

// figures are the numbers that a result publishes, by name and in order.
type figures struct {
	names  []string
	values map[string]*float64
}

func figuresOf(result *schemas.Result) figures {
	f := figures{values: map[string]*float64{}}
	add := func(member *string, value float64, name string) {
		if member != nil {
			name = *member + " " + name
		}
		for f.values[name] != nil { // Two knots may fall on one date.
			name += "'"
		}
		f.names, f.values[name] = append(f.names, name), &value
	}
	for _, p := range result.Parameters {
		add(p.Member, p.Value, p.Name)
	}
	for _, p := range result.DefaultProbabilities {
		add(p.Member, p.PD, fmt.Sprintf("pd %gy %s %s", p.HorizonYears, p.Measure, p.DefaultRule))
	}
	for _, knot := range result.Curves {
		add(knot.Member, knot.Value, fmt.Sprintf("%s curve %s", knot.Kind, knot.Date))
	}
	for _, m := range result.Migrations {
		add(nil, m.Probability, fmt.Sprintf("migration %gy %s to %s", m.HorizonYears, m.From, m.To))
	}
	return f
}

func number(x *float64) string {
	if x == nil {
		return absent
	}
	return strconv.FormatFloat(*x, 'g', -1, 64)
}

func text(s *string) string {
	if s == nil {
		return absent
	}
	return *s
}
