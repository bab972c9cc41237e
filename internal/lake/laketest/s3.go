package laketest

import (
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"testing"

	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"
)

// The made-up credentials that [Bucket] puts in the environment.
const (
	AccessKey = "made-up-access-key"
	SecretKey = "made-up-secret-key"
)

// Bucket starts an S3 server on loopback, points the environment at it alone, and returns the URL of an empty bucket.
// If wrap is set, it stands between the client and the server.
func Bucket(tb testing.TB, wrap func(http.Handler) http.Handler) string {
	tb.Helper()
	backend := s3mem.New()
	if err := backend.CreateBucket("desk"); err != nil {
		tb.Fatal(err)
	}
	handler := gofakes3.New(backend).Server()
	if wrap != nil {
		handler = wrap(handler)
	}
	server := httptest.NewServer(handler)
	tb.Cleanup(server.Close)
	home := tb.TempDir()
	for name, value := range map[string]string{
		"AWS_ENDPOINT_URL_S3": server.URL, "AWS_REGION": "us-east-1", "RECAL_S3_INSTANCE_ROLE": "", "AWS_PROFILE": "",
		"AWS_ACCESS_KEY_ID": AccessKey, "AWS_SECRET_ACCESS_KEY": SecretKey, "AWS_SESSION_TOKEN": "", "AWS_ACCESS_KEY": "", "AWS_SECRET_KEY": "",
		"AWS_SHARED_CREDENTIALS_FILE": filepath.Join(home, "credentials"), "AWS_CONFIG_FILE": filepath.Join(home, "config"),
		"HOME": home, "XDG_CACHE_HOME": home,
	} {
		tb.Setenv(name, value)
	}
	return "s3://desk"
}
