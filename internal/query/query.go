// Package query answers pricers' questions, alike for the Go client, the JSON service and the command line.
//
// Every error of a [Desk] matches a [schemas.ErrorCode].
package query

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/recal/recal/internal/bus/readonly"
	"github.com/recal/recal/internal/current"
	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/fit/pricing"
	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/schemas"
)

// Desk needs one of its sources. Without Live it works the latest values out from the tables, and without Lake it
// passes questions about the past to the query service.
type Desk struct {
	Live *readonly.Reader
	Lake *lake.Lake
}

// Answer returns the fit to use of the one series that a query selects: the latest, or the one at its AsOf.
func (d Desk) Answer(ctx context.Context, q schemas.Query) (*schemas.Answer, error) {
	if q.AsOf != nil && d.Lake == nil {
		return forward[schemas.Answer](ctx, d, schemas.AskAsOf, q)
	}
	values, err := d.Values(ctx, q)
	if err != nil {
		return nil, err
	}
	value, err := only(q.Selector, values)
	if err != nil {
		return nil, err
	}
	return answer(q.Selector, value)
}

// List sums up the series that a query selects.
func (d Desk) List(ctx context.Context, q schemas.Query) (*schemas.Listing, error) {
	if q.AsOf != nil && d.Lake == nil {
		return forward[schemas.Listing](ctx, d, schemas.AskList, q)
	}
	values, err := d.Values(ctx, q)
	if err != nil {
		return nil, err
	}
	listing := &schemas.Listing{Series: []schemas.Series{}}
	for _, value := range selected(q.Selector, values) {
		series := schemas.Series{LastAttempt: value.LastAttempt.Run, Pin: current.Pin(&value)}
		if result, _ := usable(q.Selector, &value); result != nil {
			series.Usable = new(result.Run)
		}
		listing.Series = append(listing.Series, series)
	}
	return listing, nil
}

// LastPin returns the newest pin or unpin of the one series that a selector picks. Series that are pinned come first,
// and then those that have been.
func (d Desk) LastPin(ctx context.Context, s schemas.Selector) (*schemas.Mark, error) {
	values, err := d.Values(ctx, schemas.Query{Selector: s})
	if err != nil {
		return nil, err
	}
	values = slices.DeleteFunc(selected(s, values), func(v schemas.Latest) bool { return v.Pin == nil })
	if len(values) == 0 {
		return nil, schemas.CodeNotFound.Errorf("nothing is pinned for %s", describe(s))
	}
	if pinned := slices.DeleteFunc(slices.Clone(values), func(v schemas.Latest) bool { return current.Pin(&v) == nil }); len(pinned) > 0 {
		values = pinned
	}
	value, err := only(s, values)
	if err != nil {
		return nil, err
	}
	return value.Pin, nil
}

// maxPrices bounds the work of one request.
const maxPrices = 10_000

// Price prices under the fit that a request selects.
func (d Desk) Price(ctx context.Context, catalogue fit.Catalogue, request *schemas.PriceRequest) (*schemas.Prices, error) {
	if n := len(request.Options) + len(request.CDS) + len(request.Survival); n == 0 || n > maxPrices {
		return nil, schemas.CodeBadRequest.Errorf("ask for from 1 to %d options, CDS and survival horizons, not %d", maxPrices, n)
	}
	if request.AsOf != nil && d.Lake == nil {
		return forward[schemas.Prices](ctx, d, schemas.AskPrice, request)
	}
	values, err := d.Values(ctx, request.Query)
	if err != nil {
		return nil, err
	}
	value, err := only(request.Selector, capable(catalogue, request, values))
	if err != nil {
		return nil, err
	}
	found, err := answer(request.Selector, value)
	if err != nil {
		return nil, err
	}
	model, err := pricing.Rebuild(catalogue, &found.Result, request.Member)
	if err != nil {
		return nil, err
	}
	prices := &schemas.Prices{Fit: found.Result.Fit, Mark: found.Mark, LastAttempt: found.LastAttempt}
	return prices, model.Price(request, prices)
}

// capable drops the series whose models are known not to give the prices, if that leaves any. One that merely has no
// good fit stays, so that its failure never hands a pricer another model's number.
func capable(catalogue fit.Catalogue, request *schemas.PriceRequest, values []schemas.Latest) []schemas.Latest {
	picked := selected(request.Selector, values)
	if len(picked) < 2 || plainEntity(request.Selector) == "" {
		return values
	}
	picked = slices.DeleteFunc(picked, func(value schemas.Latest) bool {
		result, _ := usable(schemas.Selector{Suspect: true}, &value)
		if result == nil {
			return false
		}
		model, err := pricing.Rebuild(catalogue, result, request.Member)
		return err == nil && errors.Is(model.Covers(request), schemas.CodeUnsupported)
	})
	if len(picked) == 0 {
		return values
	}
	return picked
}

// Values returns those of at least the series that a query selects, as they stand or as they stood at its AsOf.
func (d Desk) Values(ctx context.Context, q schemas.Query) (values []schemas.Latest, err error) {
	if q.AsOf == nil && d.Live != nil {
		values, err = d.Live.Values(ctx, plainEntity(q.Selector))
	} else {
		values, err = tables{d.Lake}.values(ctx, q)
	}
	return values, classified(err)
}

func forward[T any, P interface {
	*T
	readonly.Reply
}](ctx context.Context, d Desk, question schemas.Question, request any) (*T, error) {
	reply := new(T)
	if err := d.Live.Ask(ctx, question, request, P(reply)); err != nil {
		return nil, classified(err)
	}
	return reply, nil
}

// classified gives a code to an error that has none, and keeps its cause.
func classified(err error) error {
	if _, ok := errors.AsType[schemas.ErrorCode](err); err == nil || ok {
		return err
	}
	return fmt.Errorf("%w: %w", schemas.CodeUnavailable, err)
}

// Stamp readies a reply for sending, with its format version and the age of its result.
func Stamp(reply readonly.Reply, now time.Time) {
	reply.Header().Version = schemas.Version
	switch reply := reply.(type) {
	case *schemas.Answer:
		reply.AgeSeconds = reply.Result.Age(now).Seconds()
	case *schemas.Prices:
		reply.AgeSeconds = reply.Fit.Age(now).Seconds()
	}
}
