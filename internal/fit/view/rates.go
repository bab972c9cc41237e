package view

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

// freshDays is how much older than the newest rate curve another may be, and still be chosen for having more pillars.
const freshDays = 7

// rateSeries is the history of one named curve.
type rateSeries struct {
	name, currency string
	days           []rateDay
}

// rateDay is one snapshot of a curve. It is built on first use, since most fits need few of them.
type rateDay struct {
	schemas.Stamp
	rates  []schemas.ZeroRate
	curve  *market.Curve
	digest digest
}

// newRateSeries groups rates that are in table order.
func newRateSeries(rates []schemas.ZeroRate) []*rateSeries {
	var all []*rateSeries
	for len(rates) > 0 {
		first := &rates[0]
		n := 1
		for n < len(rates) && rates[n].Date == first.Date && sameTime(rates[n].Time, first.Time) &&
			rates[n].Curve == first.Curve && rates[n].Currency == first.Currency {
			n++
		}
		i := slices.IndexFunc(all, func(s *rateSeries) bool { return s.name == first.Curve && s.currency == first.Currency })
		if i < 0 {
			i, all = len(all), append(all, &rateSeries{first.Curve, first.Currency, make([]rateDay, 0, len(rates)/n/(len(all)+1))})
		}
		all[i].days = append(all[i].days, rateDay{Stamp: first.Stamp, rates: rates[:n]})
		rates = rates[n:]
	}
	return all
}

func sameTime(a, b *time.Time) bool { return a == b || a != nil && b != nil && a.Equal(*b) }

func (r *rateDay) build() {
	if r.curve != nil {
		return
	}
	var pillars []market.Pillar
	for i := range r.rates {
		// An overnight rate quoted as 0D still needs a pillar after the base date.
		date := max(r.rates[i].Tenor.From(r.Date), r.Date+1)
		if !slices.ContainsFunc(pillars, func(p market.Pillar) bool { return p.Date == date }) {
			pillars = append(pillars, market.Pillar{Date: date, Value: math.Exp(-r.rates[i].Rate * r.Date.YearsTo(date))})
		}
	}
	r.curve, _ = market.NewCurve(r.Date, pillars) // Nil only for a rate so large that its discount is zero.
	r.digest = digestOf(&r.rates)
}

// addRates puts the discount curves in the view, and returns their digests, which last until the next call.
func (d *Data) addRates(v *View) []digest {
	var days []rateDay
	switch {
	case d.settings.Fit.Has(target.Rates):
		days = d.rateHistory(v)
	case d.settings.Rate != nil:
		v.Rates = []*market.Curve{market.FlatCurve(v.Date, *d.settings.Rate)}
		return nil
	default:
		from := v.Date
		if len(v.Equity) > 0 {
			from = v.Equity[0].Date
		}
		days = d.chooseRates(v)
		days = days[max(firstOn(days, from+1)-1, 0):]
	}
	d.addRateConflicts(v, days)
	d.rateDigests = d.rateDigests[:0]
	v.Rates = make([]*market.Curve, 0, len(days))
	for i := range days {
		if i+1 < len(days) && days[i+1].Date == days[i].Date {
			continue
		}
		if days[i].build(); days[i].curve != nil {
			v.Rates, d.rateDigests = append(v.Rates, days[i].curve), append(d.rateDigests, days[i].digest)
		}
	}
	return d.rateDigests
}

// rateHistory returns the window of the curve that is itself being fitted.
func (d *Data) rateHistory(v *View) (days []rateDay) {
	for _, series := range d.rates {
		if series.last().rates[0].CurveName() == d.entity {
			days = keepLast(knownBy(d, series.days, v.AsOf), func(a, b *rateDay) int { return cmp.Compare(a.Date, b.Date) })
		}
	}
	d.note(v, target.Rates, typical(days[max(len(days)-1, 0):]))
	return days[max(len(days)-d.settings.RateWindow-1, 0):]
}

// chooseRates returns the known history of the best curve that the settings and the entity's currency allow.
func (d *Data) chooseRates(v *View) []rateDay {
	currency := d.facts.Currency
	if len(v.CDS) > 0 {
		currency = cmp.Or(v.CDS[0].Currency, currency)
	}
	var choices []rateSeries
	newest := schemas.Date(math.MinInt32)
	for _, series := range d.rates {
		named := d.settings.DiscountCurve == "" || strings.EqualFold(series.name, d.settings.DiscountCurve)
		sameMoney := currency == "" || series.currency == "" || strings.EqualFold(series.currency, currency)
		days := knownBy(d, series.days, v.AsOf)
		if days = days[:firstOn(days, v.Date+1)]; named && sameMoney && len(days) > 0 {
			choices = append(choices, rateSeries{series.name, series.currency, days})
			newest = max(newest, days[len(days)-1].Date)
		}
	}
	choices = slices.DeleteFunc(choices, func(s rateSeries) bool { return s.last().Date < newest-freshDays })
	if len(choices) == 0 {
		return nil
	}
	slices.SortFunc(choices, func(a, b rateSeries) int {
		return cmp.Or(len(b.last().rates)-len(a.last().rates), cmp.Compare(a.name, b.name), cmp.Compare(a.currency, b.currency))
	})
	for _, choice := range choices {
		v.RateChoices = append(v.RateChoices, strings.TrimSpace(choice.name+" "+choice.currency))
	}
	return choices[0].days
}

func (s *rateSeries) last() *rateDay { return &s.days[len(s.days)-1] }
