// Package client gives a pricer the fits that recal publishes, and prices with them exactly as the fits did.
//
// A series is one calibration of one curve of one entity. A [Selector] needs to say only as much as tells a series
// from the others: often just the entity and the model. A fit to several firms has their group as its entity.
//
// The client only reads. It creates no stream or bucket, so it works as a read-only NATS user, and it can read an
// output folder with no NATS at all.
package client

import (
	"context"
	"fmt"
	"iter"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/recal/recal/internal/bus/readonly"
	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/internal/query"
	"github.com/recal/recal/schemas"
)

// Selector picks series, and says whether suspect fits will do and whether the official mark is wanted.
type Selector = schemas.Selector

// Client reads published fits. It is safe for concurrent use.
type Client struct {
	desk query.Desk
	// connected says that the client made its own connection.
	connected bool
}

// Connect connects to NATS at a URL, or at several separated by commas. It reconnects for ever unless an option says
// otherwise.
func Connect(urls string, options ...nats.Option) (*Client, error) {
	reader, err := readonly.Connect(urls, options...)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrUnavailable, err)
	}
	return &Client{desk: query.Desk{Live: reader}, connected: true}, nil
}

// New returns a client on the caller's connection, which [Client.Close] leaves open.
func New(conn *nats.Conn) (*Client, error) {
	js, err := jetstream.New(conn)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrUnavailable, err)
	}
	return &Client{desk: query.Desk{Live: readonly.New(js)}}, nil
}

// Open returns a client on the Parquet tables in an output folder, or at an s3:// URL. It gives the same answers as
// one on NATS, but reads the tables for each.
func Open(out string) (*Client, error) {
	tables, err := lake.Open(out)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrUnavailable, err)
	}
	return &Client{desk: query.Desk{Lake: tables}}, nil
}

// Close closes the connection that [Connect] made, which ends its watches.
func (c *Client) Close() {
	if c.connected {
		c.desk.Live.Close()
	}
}

// Latest returns the fit that a series is pinned to, or else its newest ok fit. A failed or older fit never takes that
// one's place, so check [Fit.Age] and [Fit.LastAttempt]. The error is [ErrNotFound], [ErrAmbiguous],
// [ErrNoUsableFit] or [ErrUnavailable].
func (c *Client) Latest(ctx context.Context, s Selector) (*Fit, error) {
	return fitOf(c.desk.Answer(ctx, schemas.Query{Selector: s}))
}

// AsOf is [Client.Latest] among the fits whose as-of time is no later than t. Pins do not apply to the past. On NATS
// it is answered by recal serve.
func (c *Client) AsOf(ctx context.Context, s Selector, t time.Time) (*Fit, error) {
	if t.IsZero() {
		return nil, ErrBadRequest.Errorf("the as-of time is zero")
	}
	return fitOf(c.desk.Answer(ctx, schemas.Query{Selector: s, AsOf: moment(t)}))
}

// OnDate is [Client.AsOf] the end of a business date, in the entity's own time zone.
func (c *Client) OnDate(ctx context.Context, s Selector, date schemas.Date) (*Fit, error) {
	return fitOf(c.desk.Answer(ctx, schemas.Query{Selector: s, AsOf: &schemas.Moment{Date: date}}))
}

// Watch yields the latest fit of each series selected, and again whenever that fit or the last attempt changes. It
// waits for a series that does not exist yet, and carries on across reconnects. A reader that falls behind may skip
// fits, but always gets the newest.
//
// A selector with an entity and no * must pick one series. The loop goes on after [ErrNoUsableFit], and ends after
// any other error, or with ctx. A client on a folder looks once a second.
func (c *Client) Watch(ctx context.Context, s Selector) iter.Seq2[*Fit, error] {
	return func(yield func(*Fit, error) bool) {
		for answer, err := range c.desk.Watch(ctx, s) {
			if !yield(fitOf(answer, err)) {
				return
			}
		}
	}
}

// History yields, oldest first, the ok fits of one series whose as-of times lie between from and until, inclusively.
// A zero time is no bound. Unlike a [Fit], each result has its Migrations. It ends after an error. On NATS it is
// answered by recal serve.
func (c *Client) History(ctx context.Context, s Selector, from, until time.Time) iter.Seq2[*schemas.Result, error] {
	return func(yield func(*schemas.Result, error) bool) {
		for q := (schemas.Query{Selector: s, From: moment(from), AsOf: moment(until)}); ; {
			page, err := c.desk.History(ctx, q)
			if err != nil {
				yield(nil, err)
				return
			}
			for i := range page.Results {
				if !yield(&page.Results[i], nil) {
					return
				}
			}
			if page.Next == nil {
				return
			}
			q.From = moment(*page.Next)
		}
	}
}

// List sums up the series selected, by entity, curve and calibration. It is no error to find none.
func (c *Client) List(ctx context.Context, s Selector) ([]schemas.Series, error) {
	listing, err := c.desk.List(ctx, schemas.Query{Selector: s})
	if err != nil {
		return nil, err
	}
	return listing.Series, nil
}

func moment(t time.Time) *schemas.Moment {
	if t.IsZero() {
		return nil
	}
	return &schemas.Moment{Date: schemas.DateOf(t), Time: &t}
}
