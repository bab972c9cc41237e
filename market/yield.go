package market

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/recal/recal/schemas"
)

// Instrument says what a quoted interest rate is the rate of.
type Instrument string

// The instruments.
const (
	// TreasuryPar is a US Treasury par yield: simple ACT/365 interest up to six months, which is a bill's
	// bond-equivalent yield, and beyond that the semiannual coupon of a bond priced at par.
	TreasuryPar Instrument = "treasury_par"
	// Deposit is a money-market rate: simple ACT/360 interest. An overnight fixing is a deposit of tenor 1D.
	Deposit Instrument = "deposit"
	// SwapSemiannual is a par swap rate paid every six months on 30/360, as in USD.
	SwapSemiannual Instrument = "swap_semiannual"
	// SwapAnnual is a par swap rate paid every year on 30/360, as in EUR.
	SwapAnnual Instrument = "swap_annual"
	// OvernightSwap is a par swap rate paid every year on ACT/360, as against SOFR and the euro short-term rate.
	OvernightSwap Instrument = "overnight_swap"
)

// longestBill is the most days that six months can have.
const longestBill = 184

// RateQuote is an interest rate as the market quotes it, as a decimal.
type RateQuote struct {
	Tenor      schemas.Tenor
	Rate       float64
	Instrument Instrument
}

// BootstrapDiscount returns the discount curve that reprices every quote, with one pillar for each at
// Tenor.From(base). The quotes may come in any order, and no two may end on the same day. Each starts on the base
// date, and its dates are not moved off weekends.
func BootstrapDiscount(base schemas.Date, quotes []RateQuote) (*Curve, error) {
	return bootstrapDiscount(base, quotes, func(date schemas.Date) schemas.Date { return date })
}

// BootstrapISDADiscount is [BootstrapDiscount] under the conventions of the ISDA standard model: the quotes start two
// business days after the trade date, and their dates move off weekends by the modified following rule. The curve is
// 1 on the trade date, and its first rate covers the days before the start.
func BootstrapISDADiscount(trade schemas.Date, quotes []RateQuote) (*Curve, error) {
	spot := weekendsOnly.advance(trade, 2)
	fromSpot, err := bootstrapDiscount(spot, quotes, modifiedFollowing)
	if err != nil {
		return nil, err
	}
	toSpot := math.Exp(-fromSpot.Forwards()[0] * trade.YearsTo(spot))
	pillars := fromSpot.Pillars()
	for i := range pillars {
		pillars[i].Value *= toSpot
	}
	return NewCurve(trade, pillars)
}

// modifiedFollowing moves a date to the next weekday, or to the one before if that is in another month.
func modifiedFollowing(date schemas.Date) schemas.Date {
	next := weekendsOnly.following(date)
	_, month, _ := date.Civil()
	if _, nextMonth, _ := next.Civil(); nextMonth != month {
		return weekendsOnly.preceding(date)
	}
	return next
}

func bootstrapDiscount(base schemas.Date, quotes []RateQuote, adjust func(schemas.Date) schemas.Date) (*Curve, error) {
	if len(quotes) == 0 {
		return nil, errors.New("a discount curve needs at least one rate")
	}
	dated := make([]datedRate, len(quotes))
	for i := range quotes {
		dated[i] = datedRate{&quotes[i], adjust(quotes[i].Tenor.From(base))}
	}
	slices.SortStableFunc(dated, func(a, b datedRate) int { return cmp.Compare(a.maturity, b.maturity) })

	b := discountBuilder{curve: newEmptyCurve(base, len(quotes)), adjust: adjust, pending: make([]fixedCoupon, 0, 20)}
	for _, quote := range dated {
		if err := b.add(quote); err != nil {
			return nil, fmt.Errorf("%s %s rate of %g on %s: %w", quote.Tenor, quote.Instrument, quote.Rate, base, err)
		}
	}
	return b.curve, nil
}

type datedRate struct {
	*RateQuote
	maturity schemas.Date
}

type fixedCoupon struct {
	date schemas.Date
	// fraction is the length of the coupon's period in years.
	fraction float64
}

// discountBuilder extends a curve by one quote at a time.
type discountBuilder struct {
	curve *Curve
	// adjust moves a payment to a business day.
	adjust func(schemas.Date) schemas.Date
	leg    fixedLeg
	// pending holds the coupons that fall after the curve's last pillar.
	pending []fixedCoupon
}

// fixedLeg is the part of a coupon schedule that the curve already covers. Longer quotes on the same schedule carry
// on from it.
type fixedLeg struct {
	instrument Instrument
	// stub is the months in a short first period, and months those up to the last coupon, which is paid on end.
	stub, months int
	end          schemas.Date
	annuity      float64
}

func (b *discountBuilder) add(quote datedRate) error {
	if last, _ := b.curve.end(); quote.maturity <= last {
		return errors.New("it does not end after the base date and every shorter quote")
	}
	logDiscount, err := b.logDiscount(quote)
	if err != nil {
		return err
	}
	if discount := math.Exp(logDiscount); !(discount > 0) || math.IsInf(discount, 0) {
		return errors.New("no positive discount factor reprices it")
	}
	b.curve.extend(quote.maturity, logDiscount)
	return nil
}

func (b *discountBuilder) logDiscount(quote datedRate) (float64, error) {
	days := float64(quote.maturity - b.curve.base)
	switch quote.Instrument {
	case Deposit:
		return -math.Log1p(quote.Rate * days / 360), nil
	case TreasuryPar:
		if days <= longestBill {
			return -math.Log1p(quote.Rate * days / 365), nil
		}
		return b.parLogDiscount(quote, 6)
	case SwapSemiannual:
		return b.parLogDiscount(quote, 6)
	case SwapAnnual, OvernightSwap:
		return b.parLogDiscount(quote, 12)
	}
	return 0, errors.New("the instrument is unknown")
}

// parLogDiscount solves rate * annuity + P(maturity) = 1 for ln P(maturity) by Newton's method. It returns NaN if
// there is no solution.
func (b *discountBuilder) parLogDiscount(quote datedRate, periodMonths int) (float64, error) {
	months, _ := quote.Tenor.Span()
	if months == 0 {
		return 0, errors.New("a tenor with coupons must be in months or years")
	}
	b.scheduleCoupons(quote.Instrument, months, periodMonths)

	from, fromLog := b.curve.end()
	perDay := 1 / float64(quote.maturity-from)
	logDiscount := fromLog - quote.Rate*from.YearsTo(quote.maturity)
	for range 50 {
		var annuity, slope, discount float64
		for _, coupon := range b.pending {
			weight := float64(coupon.date-from) * perDay
			discount = math.Exp(fromLog + weight*(logDiscount-fromLog))
			annuity += coupon.fraction * discount
			slope += coupon.fraction * discount * weight
		}
		step := (1 - discount - quote.Rate*(b.leg.annuity+annuity)) / (discount + quote.Rate*slope)
		logDiscount += step
		if math.Abs(step) < 1e-8 { // The error left is of the order of its square.
			b.leg.annuity += annuity + slope*step
			return logDiscount, nil
		}
	}
	return math.NaN(), nil
}

// scheduleCoupons runs the leg on to a maturity. Coupons that the curve covers join its annuity; the rest are pending.
func (b *discountBuilder) scheduleCoupons(instrument Instrument, months, periodMonths int) {
	leg, base := &b.leg, b.curve.base
	if stub := months % periodMonths; leg.instrument != instrument || leg.stub != stub {
		*leg = fixedLeg{instrument: instrument, stub: stub, end: base}
	}
	covered, _ := b.curve.end()
	b.pending = b.pending[:0]
	for leg.months < months {
		length := periodMonths
		if leg.months == 0 && leg.stub > 0 {
			length = leg.stub
		}
		leg.months += length
		coupon := fixedCoupon{b.adjust(base.AddMonths(leg.months)), float64(length) / 12}
		if instrument == OvernightSwap {
			coupon.fraction = float64(coupon.date-leg.end) / 360
		} else if instrument != TreasuryPar {
			coupon.fraction = thirty360(leg.end, coupon.date)
		}
		leg.end = coupon.date
		if coupon.date <= covered {
			leg.annuity += coupon.fraction * b.curve.On(coupon.date)
		} else {
			b.pending = append(b.pending, coupon)
		}
	}
}

// thirty360 is the 30/360 year fraction of the 2006 ISDA Definitions, section 4.16(f).
func thirty360(start, end schemas.Date) float64 {
	y1, m1, d1 := start.Civil()
	y2, m2, d2 := end.Civil()
	if d1 = min(d1, 30); d1 == 30 {
		d2 = min(d2, 30)
	}
	return float64(360*(y2-y1)+30*int(m2-m1)+d2-d1) / 360
}
