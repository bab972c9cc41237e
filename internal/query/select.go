package query

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/recal/recal/internal/current"
	"github.com/recal/recal/schemas"
)

// matches applies one name of a selector.
func matches(pattern, name string) bool {
	if !strings.Contains(pattern, "*") {
		return pattern == "" || pattern == name
	}
	parts := strings.Split(pattern, "*")
	name, ok := strings.CutPrefix(name, parts[0])
	for _, part := range parts[1 : len(parts)-1] {
		if ok {
			_, name, ok = strings.Cut(name, part)
		}
	}
	return ok && strings.HasSuffix(name, parts[len(parts)-1])
}

// plainEntity returns the entity if the selector names just one, and otherwise nothing.
func plainEntity(s schemas.Selector) string {
	if strings.Contains(s.Entity, "*") {
		return ""
	}
	return s.Entity
}

// selects judges a series by the model of the fit that it would give, since a named calibration can change its model.
func selects(s schemas.Selector, value *schemas.Latest) bool {
	run := &value.LastAttempt.Run
	if result, _ := usable(s, value); result != nil {
		run = &result.Run
	}
	return run.RunID != "" && matches(s.Entity, run.Entity) && matches(s.Model, run.Model) && matches(s.Calibration, run.Calibration) &&
		(matches(s.Curve, run.Curve) || s.Curve == schemas.UnnamedCurve && run.Curve == "")
}

// selected returns, in order, the values that a selector picks.
func selected(s schemas.Selector, values []schemas.Latest) []schemas.Latest {
	values = slices.DeleteFunc(slices.Clone(values), func(v schemas.Latest) bool { return !selects(s, &v) })
	slices.SortFunc(values, func(a, b schemas.Latest) int {
		x, y := &a.LastAttempt, &b.LastAttempt
		return cmp.Or(cmp.Compare(x.Entity, y.Entity), cmp.Compare(x.Curve, y.Curve), cmp.Compare(x.Calibration, y.Calibration))
	})
	return values
}

// only returns the one value that a selector picks.
func only(s schemas.Selector, values []schemas.Latest) (*schemas.Latest, error) {
	switch picked := selected(s, values); len(picked) {
	case 1:
		return &picked[0], nil
	case 0:
		err := schemas.CodeNotFound.Errorf("nothing is published for %s", describe(s))
		return nil, withChoices(err, "there is", selected(schemas.Selector{Entity: s.Entity}, values))
	default:
		return nil, withChoices(schemas.CodeAmbiguous.Errorf("%d series match %s", len(picked), describe(s)), "choose one of", picked)
	}
}

func withChoices(err *schemas.QueryError, lead string, values []schemas.Latest) error {
	const most = 20
	if len(values) == 0 {
		return err
	}
	err.Message += "; " + lead + ":"
	for _, value := range values[:min(most, len(values))] {
		run := &value.LastAttempt.Run
		choice := schemas.Selector{Entity: run.Entity, Model: run.Model, Curve: run.Curve, Calibration: run.Calibration}
		hasTwin := func(v schemas.Latest) bool {
			return v.LastAttempt.Calibration == run.Calibration && v.LastAttempt.Curve != ""
		}
		if run.Curve == "" && slices.ContainsFunc(values, hasTwin) {
			choice.Curve = schemas.UnnamedCurve
		}
		err.Choices, err.Message = append(err.Choices, choice), err.Message+"\n  "+describe(choice)
	}
	if len(values) > most {
		err.Message += fmt.Sprintf("\n  and %d more", len(values)-most)
	}
	return err
}

func describe(s schemas.Selector) string {
	words := cmp.Or(s.Entity, "*")
	for _, name := range [][2]string{{"model", s.Model}, {"curve", s.Curve}, {"calibration", s.Calibration}} {
		if name[1] != "" {
			words += " " + name[0] + "=" + name[1]
		}
	}
	return words
}

// usable returns the fit that a selector gets of a series, if any, and the mark that decides it. An operator's choice
// stands even if the fit is suspect.
func usable(s schemas.Selector, value *schemas.Latest) (*schemas.Result, *schemas.Mark) {
	switch pin := current.Pin(value); {
	case s.Official:
		if value.Official != nil && value.OfficialMark == nil && value.Official.Status == schemas.Suspect && !s.Suspect {
			return nil, nil
		}
		return value.Official, value.OfficialMark
	case pin != nil:
		return value.Pinned, pin
	case s.Suspect && value.Suspect != nil:
		return value.Suspect, nil
	}
	return value.OK, nil
}

func answer(s schemas.Selector, value *schemas.Latest) (*schemas.Answer, error) {
	result, mark := usable(s, value)
	if result != nil {
		return &schemas.Answer{Result: *result, Mark: mark, LastAttempt: value.LastAttempt}, nil
	}
	last := &value.LastAttempt
	series := schemas.Selector{Entity: last.Entity, Curve: last.Curve, Calibration: last.Calibration}
	var why string
	switch {
	case mark != nil:
		why = "is pinned to run " + mark.RunID + ", which is missing; pin another run, or unpin it"
	case s.Official && value.Official == nil:
		why = "has no official mark"
	case s.Official:
		why = "has an official mark that " + verdict(&value.Official.Fit) + "; ask for suspect fits to have it"
	case value.Suspect != nil:
		why = "has no ok fit: the last attempt " + verdict(last) + "; ask for suspect fits to have that of " + value.Suspect.Date.String()
	default:
		why = "has no ok fit: the last attempt " + verdict(last)
	}
	return nil, schemas.CodeNoUsableFit.Errorf("%s %s", describe(series), why)
}

func verdict(fit *schemas.Fit) string {
	words := fmt.Sprintf("on %s was %s", fit.Date, fit.Status)
	if fit.Status == schemas.Failed {
		words = fmt.Sprintf("on %s failed", fit.Date)
	}
	if fit.Reason != nil {
		words += " (" + *fit.Reason + ")"
	}
	return words
}
