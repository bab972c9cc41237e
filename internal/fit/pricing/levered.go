package pricing

import (
	"errors"
	"math"
	"sync"

	"github.com/recal/recal/internal/fit/levered"
	"github.com/recal/recal/internal/fit/surface"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/num/valid"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// leveredFirm returns the firm of a process that was fitted, as its assets, to CDS or options or jointly, and otherwise nil.
func (p *published) leveredFirm(discount *market.Curve) (*levered.Firm, error) {
	process, ok := p.model.(models.Characteristic)
	leverage, published := p.parameters[models.Leverage().Name]
	if _, ownCurve := p.model.(models.DefaultCurve); !ok || !published || ownCurve || p.settings.Fit == target.Equity {
		return nil, nil
	}
	values, err := p.pricedValues(process)
	return &levered.Firm{
		Assets: levered.NewAssets(process), Values: values, Leverage: leverage, Discount: discount, SharpeRatio: p.parameters["sharpe_ratio"],
	}, err
}

// pricedValues is values for a fit to prices, which leaves out the parameters that they cannot see.
func (p *published) pricedValues(process models.Characteristic) ([]float64, error) {
	parameters := process.Spec().Parameters
	for i, unseen := range surface.Unseen(process) {
		if unseen {
			p.parameters[parameters[i].Name] = parameters[i].Typical
		}
	}
	return p.values()
}

// leveredShares is a stock that is a claim on a firm's assets.
type leveredShares struct {
	values []float64
	// debt is the default point per share, and is due in maturity years.
	debt, maturity float64
	// issuers holds *levered.Issuer, each of which serves one goroutine at a time.
	issuers sync.Pool
}

func newLeveredShares(p *published, values []float64) (*leveredShares, error) {
	discount, err := p.curve(schemas.CurveDiscount)
	s := &leveredShares{values: values, debt: p.parameters["default_point"], maturity: p.parameters["debt_maturity"]}
	if _, perpetual := p.model.(models.KnockOut); perpetual {
		s.maturity = math.Inf(1)
	}
	if err != nil || discount == nil || !levered.CanIssue(p.model) || !valid.Positive(s.debt) || !(s.maturity > 0) {
		return nil, errors.Join(err, errors.New("it lacks its firm's assets or debt"))
	}
	s.issuers.New = func() any { return levered.NewIssuer(p.model, s.maturity, discount) }
	return s, nil
}

// valueEuropean takes the assets from the option's spot, so a lower share price means more leverage.
func (s *leveredShares) valueEuropean(o *schemas.OptionPrice) error {
	if o.ExpiryYears >= s.maturity {
		return errors.New("it expires after the firm's debt is due (debt_maturity)")
	}
	issuer, _ := s.issuers.Get().(*levered.Issuer)
	defer s.issuers.Put(issuer)
	var vol [1]float64
	if !issuer.ShareVols(vol[:], []float64{math.Log(o.Strike / o.Forward)}, o.ExpiryYears, issuer.Solve(o.Spot/s.debt, s.values)) {
		return errors.New("the model cannot be evaluated there")
	}
	o.Price = market.European{Type: o.Type, Forward: o.Forward, Strike: o.Strike, Years: o.ExpiryYears, Discount: o.Discount}.Price(vol[0])
	if timeValue := o.Price/o.Discount - payoff(o, o.Forward); timeValue > 2*levered.LeastTimeValue*math.Sqrt(o.Forward*o.Strike) {
		o.ImpliedVol = &vol[0]
	}
	return nil
}
