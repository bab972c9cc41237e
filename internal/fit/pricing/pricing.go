// Package pricing rebuilds a model from a published result, and prices with it as the fit did. It goes by what a
// model is capable of and what its result holds, never by the model's name.
//
// Its errors are of type [*schemas.QueryError].
package pricing

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/fit/knockout"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// maxYears bounds every expiry, maturity and horizon.
const maxYears = 100

// Model is a fitted model. It never changes, and is safe for concurrent use.
type Model struct {
	run      schemas.Run
	fittedTo string
	// stock and credit are nil where the fit does not describe a share price, or a default.
	stock  *stock
	credit *credit
	source *published
}

// published is what a result says of one firm.
type published struct {
	*schemas.Fit
	settings      target.Settings
	model         models.Model
	parameters    map[string]float64
	knots         map[schemas.CurveKind][]schemas.Knot
	probabilities []schemas.DefaultProbability
}

// Rebuild returns the model of a result. The member is empty unless the fit is to several firms.
func Rebuild(catalogue fit.Catalogue, result *schemas.Result, member string) (*Model, error) {
	if result.Status == schemas.Failed {
		return nil, schemas.CodeNoUsableFit.Errorf("run %s failed, so it has no model", result.RunID)
	}
	if err := checkMember(result, member); err != nil {
		return nil, err
	}
	m := &Model{run: result.Run, fittedTo: result.FittedTo}
	p, err := read(catalogue, result, member)
	if m.source = p; err == nil {
		m.stock, err = newStock(p)
	}
	if err == nil {
		m.credit, err = newCredit(p)
	}
	if err != nil {
		return nil, schemas.CodeUnsupported.Errorf("cannot rebuild run %s, which recal %s made: %v", result.RunID, result.Version, err)
	}
	return m, nil
}

// Fitted returns the model in the form in which it was fitted, and its parameters in its own order.
func (m *Model) Fitted() (models.Model, []float64, error) {
	values, err := m.source.values()
	return m.source.model, values, err
}

// Members lists the firms of a fit to several.
func Members(result *schemas.Result) (members []string) {
	for _, p := range result.Parameters {
		if p.Member != nil && !slices.Contains(members, *p.Member) {
			members = append(members, *p.Member)
		}
	}
	return members
}

func checkMember(result *schemas.Result, member string) error {
	switch members := Members(result); {
	case len(members) == 0 && member != "":
		return schemas.CodeBadRequest.Errorf("member: the fit of %s is to one firm, and has no members", result.Entity)
	case len(members) > 0 && !slices.Contains(members, member):
		return schemas.CodeBadRequest.Errorf("member: the fit is to several firms; name one of %s", strings.Join(members, ", "))
	}
	return nil
}

func read(catalogue fit.Catalogue, result *schemas.Result, member string) (*published, error) {
	settings, err := target.DecodeSettings([]byte(result.Settings))
	if err != nil {
		return nil, err
	}
	p := &published{Fit: &result.Fit, settings: *settings, parameters: map[string]float64{}, knots: map[schemas.CurveKind][]schemas.Knot{}}
	concerns := func(row *string) bool { return row == nil || *row == member }
	for _, row := range result.Parameters {
		if concerns(row.Member) {
			p.parameters[row.Name] = row.Value
		}
	}
	for _, row := range result.Curves {
		if concerns(row.Member) {
			p.knots[row.Kind] = append(p.knots[row.Kind], row)
		}
	}
	for _, knots := range p.knots {
		slices.SortStableFunc(knots, func(a, b schemas.Knot) int { return cmp.Compare(a.Years, b.Years) })
	}
	for _, row := range result.DefaultProbabilities {
		if concerns(row.Member) {
			p.probabilities = append(p.probabilities, row)
		}
	}
	p.model, err = catalogue.Model(settings)
	return p, err
}

// values returns the model's own parameters in its order.
func (p *published) values() ([]float64, error) {
	var values []float64
	for _, parameter := range p.model.Spec().Parameters {
		value, ok := p.parameters[parameter.Name]
		// An equity fit gives the name asset_drift to the drift that it assumes, and renames the one it estimated.
		if estimate, renamed := p.parameters["estimated_drift"]; renamed && parameter.Name == "asset_drift" {
			value, ok = estimate, true
		}
		if !ok {
			return nil, fmt.Errorf("it has no parameter %s", parameter.Name)
		}
		values = append(values, value)
	}
	if pair, ok := p.model.(models.FirmPair); ok && p.parameters[knockout.FirmNumber] == 2 {
		return pair.Second(values), nil
	}
	return values, nil
}

// curve returns the curve through the dated knots of a kind, or nil if there are none.
func (p *published) curve(kind schemas.CurveKind) (*market.Curve, error) {
	var pillars []market.Pillar
	for _, knot := range slices.CompactFunc(slices.Clone(p.knots[kind]), func(a, b schemas.Knot) bool { return a.Date == b.Date }) {
		if knot.Date > p.Date {
			pillars = append(pillars, market.Pillar{Date: knot.Date, Value: knot.Value})
		}
	}
	if len(pillars) == 0 {
		return nil, nil
	}
	return market.NewCurve(p.Date, pillars)
}

// cannot says what the model does give.
func (m *Model) cannot(what string) error {
	var gives []string
	if m.stock != nil {
		gives = append(gives, "option prices")
	}
	if m.credit.has(schemas.RiskNeutral) {
		gives = append(gives, "CDS prices")
	}
	for _, measure := range measures {
		if m.credit.has(measure) {
			gives = append(gives, string(measure)+" survival")
		}
	}
	return schemas.CodeUnsupported.Errorf("%s fitted to the %s of %s gives no %s; it gives %s",
		m.run.Model, m.fittedTo, m.run.Entity, what, cmp.Or(strings.Join(gives, ", "), "only its parameters"))
}

// Covers returns an error unless the model gives every kind of price that a request asks for.
func (m *Model) Covers(request *schemas.PriceRequest) error {
	if len(request.Options) > 0 && m.stock == nil {
		return m.cannot("option prices")
	}
	if len(request.CDS) > 0 && !m.credit.has(schemas.RiskNeutral) {
		return m.cannot("CDS prices")
	}
	for _, terms := range request.Survival {
		if _, err := m.measure(terms.Measure); err != nil {
			return err
		}
	}
	return nil
}

// Price gives all the prices that a request asks for, or the first error.
func (m *Model) Price(request *schemas.PriceRequest, prices *schemas.Prices) (err error) {
	if prices.Options, err = each(request.Options, m.Option); err != nil {
		return err
	}
	if prices.CDS, err = each(request.CDS, m.CDS); err != nil {
		return err
	}
	prices.Survival, err = each(request.Survival, m.Survival)
	return err
}

func each[T, P any](terms []T, price func(T) (P, error)) (prices []P, _ error) {
	for _, one := range terms {
		p, err := price(one)
		if err != nil {
			return nil, err
		}
		prices = append(prices, p)
	}
	return prices, nil
}
