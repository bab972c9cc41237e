package stress

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/internal/risk"
)

// scenario is a value for each covariate.
type scenario struct {
	name   string
	values []float64
}

// scenarios returns the latest covariates, those after the shocks, and those of the file.
func (s *Settings) scenarios(ctx context.Context, book *risk.Book, data *sample) ([]scenario, error) {
	latest := data.rows[len(data.rows)-1]
	all := []scenario{{"latest, " + latest.date.String(), latest.values}}
	if shocks, _ := s.shocks(); len(shocks) > 0 { // They are valid.
		shocked := scenario{"shocked", slices.Clone(latest.values)}
		for _, shock := range shocks {
			i := indexOf(data.names, shock.covariate)
			if i < 0 {
				return nil, fmt.Errorf("shock: %s is not a covariate; they are %s", shock.covariate, strings.Join(data.names, ", "))
			}
			shocked.values[i] += shock.move
		}
		all = append(all, shocked)
	}
	if s.Scenarios == "" {
		return all, nil
	}
	return s.readScenarios(ctx, book, data.names, all)
}

func (s *Settings) readScenarios(ctx context.Context, book *risk.Book, names []string, all []scenario) ([]scenario, error) {
	const most = 10_000
	table, err := book.Table(ctx, s.Scenarios, []feeds.Column{
		{Name: "scenario", Headings: []string{"name", "label", "scenario name"}}, {Name: "date", Headings: []string{"period", "quarter", "year"}},
	})
	if err != nil {
		return nil, err
	} else if len(table.Rows) == 0 || len(table.Rows) > most {
		return nil, fmt.Errorf("%s: it has %d scenarios, and there must be from 1 to %d", s.Scenarios, len(table.Rows), most)
	}
	for _, row := range table.Rows {
		line := fmt.Sprintf("line %d", row.Line)
		one := scenario{name: cmp.Or(strings.TrimSpace(row.Texts["scenario"]+" "+row.Texts["date"]), line)}
		if slices.ContainsFunc(all, func(other scenario) bool { return other.name == one.name }) {
			one.name += ", " + line
		}
		for _, name := range names {
			i := indexOf(table.Others, name)
			if i < 0 {
				return nil, fmt.Errorf("%s: it lacks the covariate %s; add that column, or leave it out of covariates", s.Scenarios, name)
			}
			value, ok := row.Numbers[table.Others[i]]
			if !ok {
				return nil, fmt.Errorf("%s: %s: %s: a scenario needs a number for every covariate", s.Scenarios, line, name)
			}
			one.values = append(one.values, value)
		}
		all = append(all, one)
	}
	return all, nil
}

// judge notes a covariate outside the sample's range, and doubts one that is farther outside than the range is wide.
func (data *sample) judge(book *risk.Book, one scenario) {
	for j, value := range one.values {
		least, most := data.explained[j], data.explained[j]
		for i := j; i < len(data.explained); i += len(data.names) {
			least, most = min(least, data.explained[i]), max(most, data.explained[i])
		}
		if beyond := max(least-value, value-most); beyond > most-least {
			book.Doubt("the scenario %q has %s at %.4g, far outside the sample's %.4g to %.4g; check its unit",
				one.name, data.names[j], value, least, most)
		} else if beyond > 0 {
			book.Note("some scenario has %s outside the sample's %.4g to %.4g", data.names[j], least, most)
		}
	}
}
