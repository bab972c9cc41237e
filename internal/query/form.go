package query

import (
	"encoding"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/recal/recal/schemas"
)

// form is a request as it is written in a URL or in flags.
type form struct {
	request schemas.PriceRequest
	// There is an option for each expiry and strike, a CDS for each tenor, and a survival for each horizon.
	strikes, horizons []float64
	expiries          []schemas.OptionTerms
	option            schemas.OptionTerms
	cds               schemas.CDSTerms
	measure           schemas.Measure
}

// ParseForm reads a request from named values. Those that are lists may be repeated, or separated by commas.
func ParseForm(values url.Values) (*schemas.PriceRequest, error) {
	var f form
	single, lists := f.singleFields(), f.listFields()
	for _, name := range slices.Sorted(maps.Keys(values)) {
		set, texts := single[name], values[name]
		switch {
		case lists[name] != nil:
			set, texts = lists[name], strings.Split(strings.Join(texts, ","), ",")
		case set == nil:
			known := slices.Sorted(slices.Values(slices.AppendSeq(slices.Collect(maps.Keys(single)), maps.Keys(lists))))
			return nil, schemas.CodeBadRequest.Errorf("%q is not one of %s", name, strings.Join(known, ", "))
		case len(texts) > 1:
			return nil, schemas.CodeBadRequest.Errorf("%s: give it once", name)
		}
		for _, text := range texts {
			if err := set(text); err != nil {
				return nil, schemas.CodeBadRequest.Errorf("%s: %v", name, err)
			}
		}
	}
	if err := f.expand(); err != nil {
		return nil, schemas.CodeBadRequest.Errorf("%v", err)
	}
	return &f.request, nil
}

type setter func(text string) error

func (f *form) singleFields() map[string]setter {
	r := &f.request
	return map[string]setter{
		"entity": word(&r.Entity), "model": word(&r.Model), "curve": word(&r.Curve), "calibration": word(&r.Calibration),
		"suspect": flag(&r.Suspect), "official": flag(&r.Official), "as_of": moment(&r.AsOf), "from": moment(&r.From),
		"member": word(&r.Member), "type": word(&f.option.Type), "style": word(&f.option.Style), "measure": word(&f.measure),
		"pricer":    word(&f.option.Pricer),
		"spot":      number(func(x float64) { f.option.Spot = x }),
		"coupon_bp": number(func(x float64) { f.cds.CouponBP = &x }),
		"recovery":  number(func(x float64) { f.cds.Recovery = &x }),
		"limit": func(text string) (err error) {
			if r.Limit, err = strconv.Atoi(text); err != nil {
				return fmt.Errorf("%q is not a whole number", text)
			}
			return nil
		},
	}
}

func (f *form) listFields() map[string]setter {
	return map[string]setter{
		"strike":  number(func(x float64) { f.strikes = append(f.strikes, x) }),
		"horizon": number(func(x float64) { f.horizons = append(f.horizons, x) }),
		"expiry": func(text string) (err error) {
			var terms schemas.OptionTerms
			if terms.Expiry, err = schemas.ParseDate(text); err != nil {
				if terms.ExpiryYears, err = strconv.ParseFloat(text, 64); err != nil {
					return fmt.Errorf("%q is neither a date such as 2024-06-21 nor a number of years", text)
				}
			}
			f.expiries = append(f.expiries, terms)
			return nil
		},
		"tenor": func(text string) error {
			var terms schemas.CDSTerms
			if !reads(&terms.Tenor, text) && !reads(&terms.Maturity, text) {
				return fmt.Errorf("%q is neither a tenor such as 5Y nor a date such as 2029-06-20", text)
			}
			f.request.CDS = append(f.request.CDS, terms)
			return nil
		},
	}
}

// expand refuses a term that belongs to no instrument, which would otherwise be ignored unnoticed.
func (f *form) expand() error {
	r := &f.request
	asksOption := len(f.strikes)+len(f.expiries) > 0 || f.option != schemas.OptionTerms{}
	switch options := len(f.strikes) * len(f.expiries); {
	case asksOption && (options == 0 || f.option.Type == ""):
		return errors.New("an option needs a type, a strike and an expiry")
	case options > maxPrices:
		return fmt.Errorf("ask for at most %d options, not %d", maxPrices, options)
	case len(r.CDS) == 0 && f.cds != schemas.CDSTerms{}:
		return errors.New("a CDS needs a tenor")
	case len(f.horizons) == 0 && f.measure != "":
		return errors.New("a measure needs a horizon")
	}
	for _, expiry := range f.expiries {
		for _, f.option.Strike = range f.strikes {
			f.option.Expiry, f.option.ExpiryYears = expiry.Expiry, expiry.ExpiryYears
			r.Options = append(r.Options, f.option)
		}
	}
	for i := range r.CDS {
		r.CDS[i].CouponBP, r.CDS[i].Recovery = f.cds.CouponBP, f.cds.Recovery
	}
	for _, years := range f.horizons {
		r.Survival = append(r.Survival, schemas.SurvivalTerms{HorizonYears: years, Measure: f.measure})
	}
	return nil
}

func reads(into encoding.TextUnmarshaler, text string) bool {
	return into.UnmarshalText([]byte(text)) == nil
}

func word[T ~string](into *T) setter {
	return func(text string) error { *into = T(text); return nil }
}

// flag takes a name with no value as true.
func flag(into *bool) setter {
	return func(text string) (err error) {
		if *into, err = strconv.ParseBool(text); err != nil && text != "" {
			return fmt.Errorf("%q is neither true nor false", text)
		}
		*into = *into || text == ""
		return nil
	}
}

func moment(into **schemas.Moment) setter {
	return func(text string) error {
		*into = new(schemas.Moment)
		return (*into).UnmarshalText([]byte(text))
	}
}

func number(use func(float64)) setter {
	return func(text string) error {
		x, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
		if err != nil {
			return fmt.Errorf("%q is not a number", text)
		}
		use(x)
		return nil
	}
}
