package ingest

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"net/http"
	"time"

	"github.com/klauspost/compress/gzip"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/schemas"
)

const (
	pushesAtOnce = 8
	// pushTimeout bounds storing a push, which goes on when its sender or the service stops waiting.
	pushTimeout    = time.Minute
	receiptRejects = 1000
	longestName    = 200
)

// push is one arrival of quotes.
type push struct {
	schemas.PushTerms
	arrived time.Time
	body    []byte
	// query holds the parameters of an HTTP request.
	query   string
	catalog *bus.Catalog
	// read passes on the records, before they are stamped and checked, and reports on a file.
	read func(ctx context.Context, emit func(*feeds.Chunk) error) (schemas.Source, error)
	// stampedOnArrival says that some record had no time, so that the same body sent later would be news.
	stampedOnArrival bool
}

// sent is the last push of a source, or the one with an ID.
type sent struct {
	Content string `json:"content"`
	// Receipt is nil until the push is stored, and Arrived is set until then.
	Receipt *schemas.Receipt `json:"receipt"`
	Arrived time.Time        `json:"arrived,omitzero"`
}

func failure(status int, format string, args ...any) *schemas.Receipt {
	return &schemas.Receipt{Status: status, Error: fmt.Sprintf(format, args...)}
}

func unavailable(why string) *schemas.Receipt {
	return &schemas.Receipt{Status: http.StatusServiceUnavailable, Error: why, RetryAfter: 1}
}

func (l *Live) receiveMessage(ctx context.Context, catalog *bus.Catalog, pushed bus.Pushed) *schemas.Receipt {
	p := &push{PushTerms: schemas.PushTerms{Source: pushed.Source}, arrived: pushed.Arrived, catalog: catalog}
	return l.receive(ctx, p, bytes.NewReader(pushed.Body), p.decode)
}

// receive takes a push from either transport. Understand sets how its body is to be read.
func (l *Live) receive(ctx context.Context, p *push, body io.Reader, understand func() error) *schemas.Receipt {
	p.arrived = p.arrived.UTC().Truncate(time.Microsecond)
	receipt := l.admit(p, body)
	if receipt == nil {
		l.pushing <- struct{}{}
		defer func() { <-l.pushing }()
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), pushTimeout)
		defer cancel()
		receipt = l.accept(ctx, p, understand)
	}
	result := map[int]outcome{
		http.StatusOK: outcomeOK, http.StatusRequestEntityTooLarge: outcomeTooLarge,
		http.StatusTooManyRequests: outcomeLimited, http.StatusServiceUnavailable: outcomeFailed,
	}[receipt.Status]
	if receipt.Repeated {
		result = outcomeUnchanged
	}
	l.metrics.pushes.WithLabelValues(string(cmp.Or(result, outcomeRefused))).Inc()
	return receipt
}

// admit reads a push's body, and returns nil if it is within the limits.
func (l *Live) admit(p *push, body io.Reader) *schemas.Receipt {
	if p.catalog == nil {
		return unavailable("the ingest service is not running")
	}
	if !l.limiter.Allow() {
		receipt := failure(http.StatusTooManyRequests, "pushes are limited to %g a second; send more quotes in each, or raise push.rate", l.limiter.Limit())
		receipt.RetryAfter = int(math.Ceil(1 / float64(l.limiter.Limit())))
		return receipt
	}
	var err error
	if p.body, err = readAtMost(body, l.Push.maxBytes()); err == nil && bytes.HasPrefix(p.body, []byte("\x1f\x8b")) {
		if body, err = gzip.NewReader(bytes.NewReader(p.body)); err == nil {
			p.body, err = readAtMost(body, l.Push.maxBytes())
		}
	}
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return failure(http.StatusRequestEntityTooLarge, "the push is larger than %d bytes; split it, or raise push.max_bytes", l.Push.maxBytes())
	} else if err != nil {
		return failure(http.StatusBadRequest, "cannot read the push: %v", err)
	}
	return nil
}

func readAtMost(r io.Reader, limit int64) ([]byte, error) {
	return io.ReadAll(http.MaxBytesReader(nil, io.NopCloser(r), limit))
}

func (l *Live) accept(ctx context.Context, p *push, understand func() error) *schemas.Receipt {
	if err := cmp.Or(understand(), p.checkTerms()); err != nil {
		return failure(http.StatusBadRequest, "%v", err)
	}
	receipt, err := l.storeOnce(ctx, p)
	if err != nil {
		l.Log.Error("cannot store a push", "source", p.name(), "error", err)
		return unavailable("the push could not be stored; send it again")
	}
	return receipt
}

func (p *push) checkTerms() error {
	if len(p.Source) > longestName {
		return fmt.Errorf("source: it is longer than %d bytes", longestName)
	}
	if _, err := p.Zone.Location(); err != nil {
		return fmt.Errorf("timezone: %w", err)
	}
	return nil
}

// name is what tables call the push's source.
func (p *push) name() string { return "push:" + cmp.Or(p.Source, "default") }

// storeOnce answers a retry with its first receipt, so that its records keep their first time of arrival.
func (l *Live) storeOnce(ctx context.Context, p *push) (*schemas.Receipt, error) {
	notes, key := l.Bus.PushNotes(), digest(fmt.Appendf(nil, "%q %q", p.Source, p.ID))
	content := digest(fmt.Appendf(nil, "%s %q %t %q", digest(p.body), p.Zone, p.Snapshot, p.query))
	var last sent
	if err := notes.Get(ctx, key, &last); err != nil {
		return nil, err
	}
	switch {
	case last.Content == content && last.Receipt != nil:
		last.Receipt.Repeated = true
		return last.Receipt, nil
	case last.Content == content:
		p.arrived = last.Arrived // The first try was cut short, and may have stored records stamped with this.
	case p.ID != "":
		if err := notes.Put(ctx, key, sent{Content: content, Arrived: p.arrived}); err != nil {
			return nil, err
		}
	}
	receipt, err := l.storePush(ctx, p)
	switch {
	case err != nil || receipt.Status != http.StatusOK:
	case p.ID != "" || !p.stampedOnArrival:
		err = notes.Put(ctx, key, sent{Content: content, Receipt: receipt})
	case last.Content != "":
		err = notes.Put(ctx, key, sent{})
	}
	return receipt, err
}

func (l *Live) storePush(ctx context.Context, p *push) (*schemas.Receipt, error) {
	rejected := map[schemas.Reason]int{}
	manifest, err := l.store(ctx, func(emit func(*feeds.Chunk) error) (schemas.Source, error) {
		return p.read(ctx, func(chunk *feeds.Chunk) error {
			l.vet(p, chunk)
			for i := range chunk.Rejects {
				chunk.Rejects[i].Source = p.name()
				rejected[chunk.Rejects[i].Reason]++
			}
			return emit(chunk)
		})
	})
	if err != nil {
		return nil, err
	}
	report := &manifest.Source
	report.Path, report.Rejected, report.Kinds, report.Records = p.name(), rejected, map[schemas.Kind]int{}, 0
	for i := range manifest.Batches {
		report.Kinds[manifest.Batches[i].Kind] += manifest.Batches[i].Records
		report.Records += manifest.Batches[i].Records
	}
	receipt := &schemas.Receipt{
		Status: http.StatusOK, Received: p.arrived, Accepted: report.Kinds, Rejected: rejected,
		Rejects: manifest.Rejects[:min(len(manifest.Rejects), receiptRejects)], Assumptions: report.Assumptions,
	}
	if report.Records == 0 {
		receipt.Status, receipt.Error = http.StatusUnprocessableEntity, cmp.Or(report.Error, "the push has no usable record")
	}
	return receipt, l.commit(ctx, manifest)
}
