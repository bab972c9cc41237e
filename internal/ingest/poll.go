package ingest

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"os"
	"time"

	"github.com/recal/recal/internal/pause"
)

const (
	pollEvery = time.Minute
	// firstRetry and longestRetry bound the pause after a failure, which doubles with each.
	firstRetry, longestRetry = 5 * time.Second, 15 * time.Minute
	// longestRetryAfter keeps one mistaken header from stopping a source for good.
	longestRetryAfter = 24 * time.Hour
)

// poll asks for a URL at each interval until ctx ends.
func (f *feed) poll(ctx context.Context) {
	every := cmp.Or(time.Duration(f.source.Every), pollEvery)
	var refused string
	for failures, wait := 0, time.Duration(0); pause.For(ctx, wait); {
		started := time.Now()
		result, err := f.pollOnce(ctx, &refused)
		if ctx.Err() != nil {
			return
		}
		if err == nil {
			f.metrics.countRead(f.source, result)
			failures, wait = 0, every-time.Since(started)
			continue
		}
		f.metrics.countRead(f.source, outcomeFailed)
		failures++
		wait = backOff(every, failures, err)
		f.Log.Warn("cannot read a source", "source", f.source.Name(), "error", err, "retry_in", wait.Round(time.Millisecond).String())
	}
}

// backOff returns the pause after some failures in a row. Jitter keeps replicas from coming back together.
func backOff(every time.Duration, failures int, cause error) time.Duration {
	const mostDoublings = 20
	wait := min(min(every, firstRetry)<<min(failures-1, mostDoublings), longestRetry)
	wait += rand.N(wait/4 + 1)
	if status, ok := errors.AsType[*statusError](cause); ok {
		wait = max(wait, min(status.retryAfter, longestRetryAfter))
	}
	return wait
}

// pollOnce ingests the URL's content if it is new. Refused is the hash of the content that was last refused.
func (f *feed) pollOnce(ctx context.Context, refused *string) (outcome, error) {
	path := f.source.Path
	known, err := f.recall(ctx, path)
	if err != nil {
		return outcomeFailed, err
	}
	file, err := download(ctx, f.source, known.validators)
	if errors.Is(err, errNotModified) {
		return outcomeUnchanged, nil
	} else if err != nil {
		return outcomeFailed, err
	}
	defer os.Remove(file.path)
	found := fingerprint{Settings: f.settings, validators: file.validators}
	switch found.Content, err = digestFile(file.path); {
	case err != nil:
		return outcomeFailed, err
	case found == known:
		return outcomeUnchanged, nil
	case found.Content == known.Content:
		return outcomeUnchanged, f.remember(ctx, path, found)
	case found.Content == *refused:
		return outcomeRefused, nil
	}
	manifest, err := f.stage(ctx, path, file)
	if err != nil {
		return outcomeFailed, err
	}
	result, err := f.announce(ctx, manifest)
	switch result {
	case outcomeOK:
		*refused, err = "", f.remember(ctx, path, found)
	case outcomeRefused:
		*refused = found.Content
	}
	return result, err
}
