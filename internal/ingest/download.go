package ingest

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"time"
)

const (
	downloadTimeout = 10 * time.Minute
	maxDownload     = 16 << 30
)

// download saves a URL to a temporary file, because reading may take more than one pass.
func download(ctx context.Context, source *Source) (path string, err error) {
	ctx, cancel := context.WithTimeout(ctx, downloadTimeout)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, source.Path, nil)
	if err != nil {
		return "", withoutURL(err)
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return "", withoutURL(err)
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return "", fmt.Errorf("the server answered %s", response.Status)
	}
	file, err := os.CreateTemp("", "recal-download-*")
	if err != nil {
		return "", err
	}
	_, err = io.Copy(file, http.MaxBytesReader(nil, response.Body, maxDownload))
	if err = errors.Join(err, file.Close()); err != nil {
		return "", errors.Join(fmt.Errorf("download: %w", err), os.Remove(file.Name()))
	}
	return file.Name(), nil
}

// withoutURL drops the address from an error, since it may hold a secret.
func withoutURL(err error) error {
	if quoting, ok := errors.AsType[*url.Error](err); ok {
		return quoting.Err
	}
	return err
}
