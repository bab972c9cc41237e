package client

import (
	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/fit/pricing"
	"github.com/recal/recal/schemas"
)

// Fit is the result that a pricer should use, as [schemas.Result.Slim] leaves it. Its DefaultProbabilities have their
// 90% bands, and its Age method says how old its quotes are.
type Fit struct {
	schemas.Result
	// Mark is the pin or official mark by which an operator chose the result, or nil.
	Mark *schemas.Mark `json:"mark,omitempty"`
	// LastAttempt is the series' newest fit of any status. If it failed, its Reason says why.
	LastAttempt schemas.Fit `json:"last_attempt"`
}

func fitOf(answer *schemas.Answer, err error) (*Fit, error) {
	if err != nil {
		return nil, err
	}
	return &Fit{Result: answer.Result, Mark: answer.Mark, LastAttempt: answer.LastAttempt}, nil
}

// Parameter returns the value of a parameter, and whether the fit has one of that name. In a fit to several firms it
// sees only those that they share.
func (f *Fit) Parameter(name string) (float64, bool) { return f.MemberParameter("", name) }

// MemberNames lists the firms or ratings of a fit to several, and is empty for a fit to one.
func (f *Fit) MemberNames() []string { return pricing.Members(&f.Result) }

// MemberParameter is [Fit.Parameter] for one member: its own value, or else the one that all share.
func (f *Fit) MemberParameter(member, name string) (value float64, ok bool) {
	for _, p := range f.Parameters {
		switch {
		case p.Name != name:
		case p.Member == nil:
			value, ok = p.Value, true
		case *p.Member == member:
			return p.Value, true
		}
	}
	return value, ok
}

// Model is a fitted model, which prices as of the time of its fit. It is safe for concurrent use. A method whose
// price the model cannot give returns [ErrUnsupported].
type Model struct{ rebuilt *pricing.Model }

// Rebuild returns the model of a result. The error is [ErrUnsupported] if this version of the package does not know
// the model, or does not reproduce the result's default probabilities, and [ErrBadRequest] for a fit to several firms.
func Rebuild(result *schemas.Result) (*Model, error) { return RebuildMember(result, "") }

// RebuildMember is [Rebuild] for one of [Fit.MemberNames].
func RebuildMember(result *schemas.Result, member string) (*Model, error) {
	rebuilt, err := pricing.Rebuild(fit.Models, result, member)
	if err != nil {
		return nil, err
	}
	return &Model{rebuilt}, nil
}

// Option prices an option. At a fitted expiry and strike its implied vol is the residual's model value. Forwards and
// discounts are log-linear between expiries, and keep their average rates past the last.
//
// An American option is valued at the implied vol of the European one, with dividends spread evenly over its life.
func (m *Model) Option(terms schemas.OptionTerms) (schemas.OptionPrice, error) {
	return m.rebuilt.Option(terms)
}

// CDS prices a standard contract under the ISDA conventions. It never reaches past the end of a truncated curve.
func (m *Model) CDS(terms schemas.CDSTerms) (schemas.CDSPrice, error) { return m.rebuilt.CDS(terms) }

// Survival returns the probabilities of survival and of default by a horizon, in ACT/365 years from the date of the
// fit. It never reaches past the end of a truncated curve.
func (m *Model) Survival(years float64, measure schemas.Measure) (schemas.Survival, error) {
	return m.rebuilt.Survival(schemas.SurvivalTerms{HorizonYears: years, Measure: measure})
}
