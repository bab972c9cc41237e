package pricing

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/num/black"
	"github.com/recal/recal/internal/num/fourier"
	"github.com/recal/recal/internal/num/valid"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// stock is a process of the share price, with the forwards and discounts that it was fitted at.
type stock struct {
	process             models.Characteristic
	values              []float64
	spot                float64
	forwards, discounts []schemas.Knot
	// pricers holds *fourier.Pricer, each of which serves one goroutine at a time.
	pricers sync.Pool
	// levered is set if the process is that of the firm's assets.
	levered *leveredShares
}

func newStock(p *published) (_ *stock, err error) {
	if !p.settings.Fit.Has(target.Options) {
		return nil, nil
	}
	s := &stock{spot: p.parameters["spot"], forwards: p.knots[schemas.CurveForward], discounts: p.knots[schemas.CurveDiscount]}
	if !valid.Positive(s.spot) || len(s.forwards) == 0 || len(s.discounts) == 0 {
		return nil, errors.New("it lacks its spot, its forwards or its discounts")
	}
	if s.process, _ = p.model.(models.Characteristic); s.process != nil {
		s.pricers.New = func() any { return fourier.New(s.process.Cumulant, len(s.values)) }
		s.values, err = p.pricedValues(s.process)
	} else {
		s.values, err = p.values()
	}
	if err == nil && (s.process == nil || p.Underlying == schemas.UnderlyingAssets) {
		s.levered, err = newLeveredShares(p, s.values)
	}
	return s, err
}

// Option prices an option. An American one is valued at the implied vol of its European twin, with the dividends
// spread evenly over its life.
func (m *Model) Option(terms schemas.OptionTerms) (price schemas.OptionPrice, err error) {
	s := m.stock
	if s == nil {
		return price, m.cannot("option prices")
	}
	if err := s.complete(&terms); err != nil {
		return price, err
	}
	years := terms.ExpiryYears
	price = schemas.OptionPrice{
		OptionTerms: terms, Extrapolated: years > s.forwards[len(s.forwards)-1].Years,
		Forward: interpolate(s.forwards, s.spot, years) * (terms.Spot / s.spot), Discount: interpolate(s.discounts, 1, years),
	}
	if err = s.valueEuropean(&price); err == nil && terms.Style == schemas.American {
		err = valueAmerican(&price)
	}
	if err == nil && !(price.Price >= 0 && price.Price <= math.MaxFloat64) {
		err = errors.New("its value is not a number")
	}
	if err != nil {
		return schemas.OptionPrice{}, schemas.CodeUnsupported.Errorf("cannot price strike %g at %.6g years: %v", terms.Strike, years, err)
	}
	return price, nil
}

// complete checks the terms, and fills in those that were left out.
func (s *stock) complete(terms *schemas.OptionTerms) error {
	bad := schemas.CodeBadRequest.Errorf
	terms.Style, terms.Spot = cmp.Or(terms.Style, schemas.European), cmp.Or(terms.Spot, s.spot)
	switch {
	case terms.Type != schemas.Call && terms.Type != schemas.Put:
		return bad("type: %q is neither call nor put", terms.Type)
	case terms.Style != schemas.European && terms.Style != schemas.American:
		return bad("style: %q is neither european nor american", terms.Style)
	case terms.Pricer != "" && !slices.Contains(pricers, terms.Pricer):
		return bad("pricer: %q is not one of %v", terms.Pricer, pricers)
	case !valid.Positive(terms.Strike):
		return bad("strike: %g is not a positive number", terms.Strike)
	case !valid.Positive(terms.Spot):
		return bad("spot: %g is not a positive number", terms.Spot)
	case (terms.Expiry == 0) == (terms.ExpiryYears == 0):
		return bad("expiry: give either a date or a number of years")
	case terms.Expiry != 0:
		terms.ExpiryYears = s.yearsTo(terms.Expiry)
	}
	if !(terms.ExpiryYears > 0 && terms.ExpiryYears <= maxYears) {
		return bad("expiry: it is %.4g years from the time of the fit, and must be above 0 and at most %d", terms.ExpiryYears, maxYears)
	}
	return nil
}

// yearsTo counts whole days from the last fitted expiry that is no later, or else from the first, so that the time of
// day is the fit's. Of a morning and an evening expiry on one date it takes the evening's.
func (s *stock) yearsTo(expiry schemas.Date) float64 {
	from := s.forwards[0]
	for _, knot := range s.forwards {
		if knot.Date <= expiry {
			from = knot
		}
	}
	return from.Years + from.Date.YearsTo(expiry)
}

// interpolate is log-linear from a value at time zero through the knots. Past them it keeps the average rate, since
// that between two close expiries is mostly the noise of put-call parity.
func interpolate(knots []schemas.Knot, start, years float64) float64 {
	i, found := slices.BinarySearchFunc(knots, years, func(k schemas.Knot, t float64) int { return cmp.Compare(k.Years, t) })
	if found {
		return knots[i].Value
	}
	from, to := schemas.Knot{Value: start}, knots[min(i, len(knots)-1)]
	if i > 0 && i < len(knots) {
		from = knots[i-1]
	}
	return from.Value * math.Pow(to.Value/from.Value, (years-from.Years)/(to.Years-from.Years))
}

func (s *stock) valueEuropean(o *schemas.OptionPrice) error {
	if s.levered != nil {
		return s.levered.valueEuropean(o)
	}
	// Closer than this to its ceiling, a time value has too few digits left to give a vol.
	const headroom = 1e-8
	logStrike := math.Log(o.Strike / o.Forward)
	expiry := fourier.NewExpiry(o.ExpiryYears, []float64{logStrike})
	timeValue, err := s.timeValue(o, expiry)
	if err != nil {
		return err
	}
	o.Price = o.Discount * (payoff(o, o.Forward) + math.Sqrt(o.Forward)*math.Sqrt(o.Strike)*timeValue)
	if total := black.TotalVol(logStrike, timeValue); total > 0 && timeValue <= expiry.Ceilings()[0]-headroom {
		o.ImpliedVol = new(total / math.Sqrt(o.ExpiryYears))
	}
	return nil
}

func payoff(o *schemas.OptionPrice, underlying float64) float64 {
	if o.Type == schemas.Call {
		return max(underlying-o.Strike, 0)
	}
	return max(o.Strike-underlying, 0)
}

func valueAmerican(o *schemas.OptionPrice) error {
	if o.ImpliedVol == nil {
		return errors.New("it has no implied vol at which to value early exercise")
	}
	rate := -math.Log(o.Discount) / o.ExpiryYears
	american := market.American{
		Type: o.Type, Spot: o.Spot, Strike: o.Strike, Years: o.ExpiryYears,
		Rate: rate, Yield: rate - math.Log(o.Forward/o.Spot)/o.ExpiryYears,
	}
	o.Price = max(o.Price, american.Price(*o.ImpliedVol))
	return nil
}
