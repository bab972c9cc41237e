package ingest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"strconv"
	"time"
)

const (
	downloadTimeout = 10 * time.Minute
	// silenceTimeout is how long a server may send nothing.
	silenceTimeout = time.Minute
	maxDownload    = 16 << 30
	maxRedirects   = 10
)

var errNotModified = errors.New("the server has nothing new")

// validators identify the version of a URL's content, so that the server need not send it again.
type validators struct {
	ETag         string `json:"etag,omitempty"`
	LastModified string `json:"last_modified,omitempty"`
}

// statusError is an answer that has no content.
type statusError struct {
	code       int
	retryAfter time.Duration
}

func (e *statusError) Error() string {
	return fmt.Sprintf("the server answered %d %s", e.code, http.StatusText(e.code))
}

// download saves a URL to a temporary file, because reading may take more than one pass. No error holds a secret.
func download(ctx context.Context, source *Source, known validators) (*document, error) {
	request, hidden, err := source.request()
	if err != nil {
		return nil, err
	}
	for name, value := range map[string]string{"If-None-Match": known.ETag, "If-Modified-Since": known.LastModified} {
		if value != "" {
			request.Header.Set(name, value)
		}
	}
	timeout := cmp.Or(time.Duration(source.Timeout), downloadTimeout)
	ctx, cancel := context.WithTimeoutCause(ctx, timeout, fmt.Errorf("the download took more than %s; raise timeout if it needs longer", timeout))
	defer cancel()
	file, err := fetch(request.WithContext(ctx), cmp.Or(int64(source.MaxBytes), maxDownload))
	if quoting, ok := errors.AsType[*url.Error](err); ok {
		err = quoting.Err
	}
	if err == nil {
		file.secrets = hidden
	} else if text := hidden.hide(err.Error()); text != err.Error() {
		err = errors.New(text)
	}
	return file, err
}

func fetch(request *http.Request, limit int64) (*document, error) {
	ctx, cancel := context.WithCancelCause(request.Context())
	defer cancel(nil)
	silence := time.AfterFunc(silenceTimeout, func() { cancel(fmt.Errorf("the server sent nothing for %s", silenceTimeout)) })
	defer silence.Stop()
	client := http.Client{CheckRedirect: guardRedirect}
	response, err := client.Do(request.WithContext(ctx))
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	if response.StatusCode == http.StatusNotModified {
		return nil, errNotModified
	} else if response.StatusCode != http.StatusOK {
		return nil, &statusError{response.StatusCode, retryAfter(response.Header.Get("Retry-After"))}
	}
	file := &document{made: new(time.Now()), validators: validators{response.Header.Get("ETag"), response.Header.Get("Last-Modified")}}
	if modified, err := http.ParseTime(file.LastModified); err == nil && modified.Before(*file.made) {
		file.made = &modified
	}
	file.path, err = spool(watchedReader{http.MaxBytesReader(nil, response.Body, limit), silence})
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return nil, fmt.Errorf("the download is larger than %d bytes; raise max_bytes if that is right", limit)
	} else if err != nil {
		return nil, fmt.Errorf("download: %w", err)
	}
	return file, nil
}

// watchedReader puts off a timer with each read.
type watchedReader struct {
	io.Reader
	silence *time.Timer
}

func (r watchedReader) Read(p []byte) (int, error) {
	r.silence.Reset(silenceTimeout)
	return r.Reader.Read(p)
}

// spool copies content to a temporary file, which the caller must remove.
func spool(content io.Reader) (path string, err error) {
	file, err := os.CreateTemp("", "recal-ingest-*")
	if err != nil {
		return "", err
	}
	_, err = io.Copy(file, content)
	if err = errors.Join(err, file.Close()); err != nil {
		return "", errors.Join(err, os.Remove(file.Name()))
	}
	return file.Name(), nil
}

// guardRedirect keeps headers from other hosts, the Referer among them since it holds the first URL's query.
func guardRedirect(next *http.Request, via []*http.Request) error {
	switch {
	case len(via) >= maxRedirects:
		return fmt.Errorf("the server redirected more than %d times", maxRedirects)
	case via[len(via)-1].URL.Scheme == "https" && next.URL.Scheme != "https":
		return errors.New("the server redirected from https to an address that is not encrypted")
	case next.URL.Host != via[0].URL.Host:
		next.Header = http.Header{"User-Agent": via[0].Header["User-Agent"]}
	}
	return nil
}

// retryAfter reads a number of seconds or a date. Anything else is no wait.
func retryAfter(header string) time.Duration {
	if seconds, err := strconv.ParseUint(header, 10, 32); err == nil {
		return time.Duration(seconds) * time.Second
	}
	if date, err := http.ParseTime(header); err == nil {
		return time.Until(date)
	}
	return 0
}
