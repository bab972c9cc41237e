package validate

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/fit/pricing"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

const basisPoints = 1e4

// A crossPricer values the quotes of one fit with the parameters of another.
type crossPricer struct {
	catalogue     fit.Catalogue
	quoted, other *schemas.Result
	// transplant is the quoted fit's option market under the other's parameters.
	transplant *schemas.Result
	rebuilt    map[source]*pricing.Model
}

type source struct {
	result *schemas.Result
	member string
}

func newCrossPricer(catalogue fit.Catalogue, quoted, other *schemas.Result) *crossPricer {
	return &crossPricer{catalogue: catalogue, quoted: quoted, other: other, rebuilt: map[source]*pricing.Model{}}
}

func (c *crossPricer) model(result *schemas.Result, member *string) (_ *pricing.Model, err error) {
	key := source{result, *cmp.Or(member, new(""))}
	if c.rebuilt[key] == nil {
		c.rebuilt[key], err = pricing.Rebuild(c.catalogue, result, key.member)
	}
	return c.rebuilt[key], err
}

// value is in the quote's own unit.
func (c *crossPricer) value(quote *schemas.Residual) (float64, error) {
	switch quote.Kind {
	case schemas.QuoteCall, schemas.QuotePut:
		return c.vol(quote)
	case schemas.QuoteCDS:
		return c.spread(quote)
	}
	return 0, fmt.Errorf("a %s is not repriced", quote.Kind)
}

func (c *crossPricer) vol(quote *schemas.Residual) (float64, error) {
	if c.transplant == nil {
		c.transplant = transplant(c.quoted, c.other)
	}
	model, err := c.model(c.transplant, quote.Member)
	if err != nil {
		return 0, err
	}
	price, err := model.Option(schemas.OptionTerms{Type: schemas.OptionType(quote.Kind), Strike: *quote.Strike, ExpiryYears: quote.ExpiryYears})
	switch {
	case err != nil:
		return 0, err
	case price.ImpliedVol == nil:
		return 0, errors.New("its price is too small to give a vol")
	}
	return *price.ImpliedVol, nil
}

// transplant keeps a fit's forwards, discounts and inputs, such as the spot, and takes the rest from another.
func transplant(quoted, other *schemas.Result) *schemas.Result {
	mixed := &schemas.Result{Fit: quoted.Fit, Parameters: slices.Clone(quoted.Parameters)}
	for i := range mixed.Parameters {
		p := &mixed.Parameters[i]
		if theirs := counterpart(other, p); theirs != nil && (p.State != schemas.StateFixed || theirs.State != schemas.StateFixed) {
			p.Value = theirs.Value
		}
	}
	mixed.Curves = slices.DeleteFunc(slices.Clone(quoted.Curves), func(k schemas.Knot) bool { return k.Kind == schemas.CurveSurvival })
	return mixed
}

// spread is that of the same tenor on the other fit's curve, as a par or a quoted spread, whichever the quote is.
func (c *crossPricer) spread(quote *schemas.Residual) (float64, error) {
	price, err := c.cds(c.other, quote)
	if err != nil || quote.CouponBP == nil {
		return price.ParSpreadBP, err
	}
	// A residual does not state its convention, but its model value is a par spread only if the quote was.
	const rounding = 1e-9
	own, err := c.cds(c.quoted, quote)
	if err != nil || math.Abs(own.ParSpreadBP-quote.ModelValue) <= rounding*quote.ModelValue {
		return price.ParSpreadBP, err
	}
	model, err := c.model(c.other, quote.Member)
	if err != nil {
		return 0, err
	}
	_, discount, _ := model.CreditTerms() // It has priced a CDS.
	legs, err := market.CDSQuote{
		Tenor: price.Tenor, Maturity: price.Maturity, Type: schemas.PointsUpfront, Coupon: *quote.CouponBP / basisPoints, Upfront: *price.CleanUpfront,
	}.FlatLegs(discount, *price.Recovery)
	return basisPoints * legs.ParSpread(*price.Recovery), err
}

func (c *crossPricer) cds(result *schemas.Result, quote *schemas.Residual) (schemas.CDSPrice, error) {
	model, err := c.model(result, quote.Member)
	if err != nil {
		return schemas.CDSPrice{}, err
	}
	return model.CDS(schemas.CDSTerms{Tenor: *quote.Tenor, CouponBP: quote.CouponBP})
}

// squares gathers errors for their root mean square.
type squares struct {
	sum float64
	n   int
}

func (s *squares) add(miss float64) { s.sum, s.n = s.sum+miss*miss, s.n+1 }
func (s *squares) root() float64    { return math.Sqrt(s.sum / float64(s.n)) }
