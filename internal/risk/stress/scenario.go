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
		values, err := data.shocked(book, latest.values, shocks)
		if err != nil {
			return nil, fmt.Errorf("shock: %w", err)
		}
		all = append(all, scenario{"shocked", values})
	}
	if s.Scenarios == "" {
		return all, nil
	}
	return s.readScenarios(ctx, book, data, all)
}

func (data *sample) shocked(book *risk.Book, latest []float64, shocks []shock) ([]float64, error) {
	values, moves := slices.Clone(latest), map[int]amount{}
	for _, shock := range shocks {
		j := indexOf(data.names, shock.covariate)
		if j < 0 {
			return nil, fmt.Errorf("%s is not a covariate; they are %s", shock.covariate, strings.Join(data.names, ", "))
		} else if _, twice := moves[j]; twice {
			return nil, fmt.Errorf("%s is moved twice; for several scenarios, give a file with scenarios", data.names[j])
		}
		move, err := data.convert(book, j, shock.move)
		if err != nil {
			return nil, err
		}
		values[j], moves[j] = values[j]+move, shock.move
	}
	_, err := data.checkFractions(moves) // A small move of a bare number is no cause for doubt.
	return values, err
}

func (s *Settings) readScenarios(ctx context.Context, book *risk.Book, data *sample, all []scenario) ([]scenario, error) {
	const most = 10_000
	table, err := book.Table(ctx, s.Scenarios, []feeds.Column{
		{Name: "scenario", Headings: []string{"name", "label", "scenario name"}}, {Name: "date", Headings: []string{"period", "quarter", "year"}},
	}, risk.EveryHeading)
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
		if one.values, err = data.valuesOf(book, table, row); err != nil {
			return nil, fmt.Errorf("%s: %s: %w", s.Scenarios, line, err)
		}
		all = append(all, one)
	}
	return all, nil
}

// valuesOf reads a scenario's covariates.
func (data *sample) valuesOf(book *risk.Book, table *feeds.Table, row feeds.Row) (_ []float64, err error) {
	values, amounts := make([]float64, len(data.names)), map[int]amount{}
	for j, name := range data.names {
		i := indexOf(table.Others, name)
		if i < 0 {
			return nil, fmt.Errorf("it lacks the covariate %s; add that column, or leave it out of covariates", name)
		}
		value, ok := row.Numbers[table.Others[i]]
		if !ok {
			return nil, fmt.Errorf("%s: a scenario needs a number for every covariate", name)
		}
		unit := row.Units[table.Others[i]]
		amounts[j] = amount{value / cmp.Or(unit, 1), unit}
		if values[j], err = data.convert(book, j, amounts[j]); err != nil {
			return nil, err
		}
	}
	doubt, err := data.checkFractions(amounts)
	if doubt != "" {
		book.Doubt("in the scenario of line %d, %s", row.Line, doubt)
	}
	return values, err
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
