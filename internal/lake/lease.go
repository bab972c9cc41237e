package lake

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	mathrand "math/rand/v2"
	"net/http"
	"os"
	"sync/atomic"
	"time"

	"github.com/minio/minio-go/v7"

	"github.com/recal/recal/internal/pause"
)

const (
	leaseFile        = ".recal/lease.json"
	defaultLeaseTerm = 30 * time.Second
	// A lease is renewed this often in a term, and looked at by those who wait for it some pollsPerTerm times.
	renewalsPerTerm, pollsPerTerm = 6, 200
	// readerPolls bounds a reader's wait for a writer to finish.
	readerPolls = 10
)

var errLeaseLost = errors.New("the lease on the tables could not be renewed in time, so the write was stopped")

// lease says who may write to a bucket's tables. It is created only if there is none, and replaced only if it is
// still the one that was read, so of several who try at once one succeeds.
type lease struct {
	Holder string `json:"holder"`
	// Token tells one tenure from any other.
	Token string `json:"token"`
	// Until is zero once the lease is released.
	Until time.Time `json:"until,omitzero"`
}

// tenure is one holding of the lease.
type tenure struct {
	lease
	bucket *bucket
	etag   string
	// ctx ends at stopAt, which leaves a third of the term for clocks that differ and requests under way.
	ctx    context.Context
	stopAt atomic.Pointer[time.Time]
}

// valid asks the clock too, since a process that was suspended may wake before its timers do.
func (t *tenure) valid() bool { return t.ctx.Err() == nil && time.Now().Before(*t.stopAt.Load()) }

// lock gives a reader nothing but a short wait for the tables to be at rest, so that it needs no right to write.
func (b *bucket) lock(ctx context.Context, mode access) (func(), error) {
	host, _ := os.Hostname() // The name is only for people.
	t := &tenure{bucket: b, lease: lease{Holder: fmt.Sprintf("process %d on %s", os.Getpid(), host), Token: rand.Text()}}
	giveUp := time.Now().Add(b.patience)
	for polls := 0; ; polls++ {
		current, etag, err := b.readLease(ctx)
		free := current.Token == t.Token || !time.Now().Before(current.Until)
		switch {
		case err != nil:
			return nil, err
		case mode == shared && (free || polls == readerPolls):
			return func() {}, nil
		case free:
			t.etag = etag
			if err = t.extend(ctx); err == nil {
				return t.hold(ctx)
			} else if !errors.Is(err, errChanged) && !errors.Is(err, errConflict) || time.Now().After(giveUp) {
				return nil, err
			}
		case time.Now().After(giveUp):
			return nil, fmt.Errorf("%s is being written by %s, whose lease runs until %s and is renewed while it writes",
				b.locate(""), current.Holder, current.Until.UTC().Format(time.RFC3339))
		}
		if !pause.For(ctx, b.pollWait()) {
			return nil, ctx.Err()
		}
	}
}

func (b *bucket) pollWait() time.Duration { return mathrand.N(2 * b.leaseTerm / pollsPerTerm) }

// readLease returns the stored lease, which is zero if there is none, and its version.
func (b *bucket) readLease(ctx context.Context) (current lease, etag string, err error) {
	data, etag, err := b.download(ctx, leaseFile, minio.GetObjectOptions{})
	if err != nil {
		return lease{}, "", ignoreMissing(err)
	}
	if err := json.Unmarshal(data, &current); err != nil {
		return lease{}, "", fmt.Errorf("%s is damaged (%w); delete it while no recal is writing", b.locate(leaseFile), err)
	}
	return current, etag, nil
}

// store writes the lease in place of a version, or if that is empty where there is none.
func (t *tenure) store(ctx context.Context, version string) error {
	data, err := json.Marshal(t.lease)
	if err != nil {
		return err
	}
	var options minio.PutObjectOptions
	if version == "" {
		options.SetMatchETagExcept("*")
	} else {
		options.SetMatchETag(version)
	}
	for attempt := 1; ; attempt++ {
		err := t.bucket.request(ctx, leaseFile, func(ctx context.Context) error {
			etag, err := t.bucket.upload(ctx, leaseFile, data, options)
			if err == nil {
				t.etag = etag
			} else if minio.ToErrorResponse(err).Code == minio.NoSuchKey { // S3's answer to If-Match on what was deleted.
				err = minio.ErrorResponse{StatusCode: http.StatusPreconditionFailed}
			}
			return err
		})
		if !errors.Is(err, errConflict) || attempt == requestAttempts || !pause.For(ctx, t.bucket.pollWait()) {
			return err
		}
	}
}

// replace writes the lease in place of the version last seen, or of a later one from this tenure. There is such a one
// if the answer to a write was lost, and the client's own retry then fails its condition.
func (t *tenure) replace(ctx context.Context) error {
	err := t.store(ctx, t.etag)
	if !errors.Is(err, errChanged) {
		return err
	}
	current, etag, lookErr := t.bucket.readLease(ctx)
	if lookErr != nil || current.Token != t.Token {
		return cmp.Or(lookErr, err)
	}
	return t.store(ctx, etag)
}

func (t *tenure) extend(ctx context.Context) error {
	now := time.Now()
	t.Until = now.Add(t.bucket.leaseTerm)
	if err := t.replace(ctx); err != nil {
		return err
	}
	t.stopAt.Store(new(now.Add(t.bucket.leaseTerm * 2 / 3)))
	return nil
}

// hold keeps the lease that was just taken until the function returned is called. A committed write is finished even
// if ctx ends.
func (t *tenure) hold(ctx context.Context) (func(), error) {
	var end context.CancelCauseFunc
	t.ctx, end = context.WithCancelCause(context.WithoutCancel(ctx))
	err := t.probe(ctx)
	released, done := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(done)
		defer end(errLeaseLost)
		lapse := time.AfterFunc(time.Until(*t.stopAt.Load()), func() { end(errLeaseLost) })
		defer lapse.Stop()
		t.renewUntil(released, lapse)
	}()
	t.bucket.tenure.Store(t)
	release := func() {
		t.bucket.tenure.CompareAndSwap(t, nil)
		close(released)
		<-done
	}
	if err != nil {
		release()
		return nil, err
	}
	return release, nil
}

func (t *tenure) renewUntil(released <-chan struct{}, lapse *time.Timer) {
	for t.ctx.Err() == nil {
		select {
		case <-released:
			t.Until = time.Time{}
			_ = t.replace(t.ctx) // If this fails, the lease runs out.
			return
		case <-time.After(t.bucket.leaseTerm / renewalsPerTerm):
		}
		if err := t.extend(t.ctx); err == nil {
			lapse.Reset(time.Until(*t.stopAt.Load()))
		} else if errors.Is(err, errChanged) {
			return
		}
	}
}

// probe refuses a store that ignores conditions, in which two writers could both take the lease.
func (t *tenure) probe(ctx context.Context) error {
	if t.bucket.probed.Load() {
		return nil
	}
	for _, wrongVersion := range []string{"", "0"} {
		if err := t.store(ctx, wrongVersion); err == nil {
			return fmt.Errorf("%s: the store ignores If-None-Match or If-Match on writes, which recal needs to keep writers apart",
				t.bucket.locate(""))
		} else if !errors.Is(err, errChanged) {
			return err
		}
	}
	t.bucket.probed.Store(true)
	return nil
}
