package web_test

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/base64"
	"io"
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/recal/recal/internal/bus/bustest"
	"github.com/recal/recal/internal/secure"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/internal/web"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func listen(t *testing.T, config web.Config) *web.Server {
	t.Helper()
	config.Listen = "127.0.0.1:0"
	server, err := web.Listen(&config, bustest.Log(t))
	check(t, err)
	t.Cleanup(func() { check(t, server.Close()) })
	return server
}

var (
	accept     = http.HandlerFunc(func(http.ResponseWriter, *http.Request) {})
	noObstacle = func() string { return "" }
)

// expect makes a request such as "GET /path", with headers such as "Name: value".
func expect(t *testing.T, server *web.Server, want int, line string, headers ...string) {
	t.Helper()
	method, path, _ := strings.Cut(line, " ")
	request, err := http.NewRequestWithContext(t.Context(), method, server.URL+path, nil)
	check(t, err)
	for _, header := range headers {
		name, value, _ := strings.Cut(header, ": ")
		request.Header.Set(name, value)
	}
	request.Host = request.Header.Get("Host")
	response, err := http.DefaultClient.Do(request)
	check(t, err)
	defer response.Body.Close()
	if response.StatusCode != want {
		t.Errorf("%s %q: status %d, want %d", line, headers, response.StatusCode, want)
	}
}

func TestWithoutUsersOtherSitesAreRefused(t *testing.T) {
	server := listen(t, web.Config{})
	server.Show(t.Context(), accept, noObstacle)
	expect(t, server, http.StatusOK, "POST /v1/quotes")
	expect(t, server, http.StatusOK, "POST /v1/quotes", "Origin: "+server.URL)
	expect(t, server, http.StatusOK, "GET /metrics", "Host: localhost:1234")
	expect(t, server, http.StatusForbidden, "POST /v1/quotes", "Origin: https://site.example")
	expect(t, server, http.StatusForbidden, "POST /v1/quotes", "Sec-Fetch-Site: cross-site")
	expect(t, server, http.StatusForbidden, "GET /metrics", "Host: site.example")
}

func TestUsersMayDoWhatTheirRoleAllows(t *testing.T) {
	t.Setenv("READ", "r-token")
	t.Setenv("WRITE", "w-password")
	server := listen(t, web.Config{Users: []web.User{
		{Name: "desk", Role: web.RoleRead, Token: secure.Secret{Env: "READ"}},
		{Name: "feed", Role: web.RoleWrite, Password: secure.Secret{Env: "WRITE"}},
	}})
	server.Show(t.Context(), accept, noObstacle)
	basic := func(pair string) string {
		return "Authorization: Basic " + base64.StdEncoding.EncodeToString([]byte(pair))
	}
	expect(t, server, http.StatusOK, "GET /readyz")
	expect(t, server, http.StatusOK, "GET /metrics", "Authorization: Bearer r-token", "Host: recal.example")
	expect(t, server, http.StatusForbidden, "POST /v1/quotes", "Authorization: Bearer r-token")
	expect(t, server, http.StatusOK, "POST /v1/quotes", basic("feed:w-password"))
	expect(t, server, http.StatusForbidden, "POST /v1/quotes", basic("feed:w-password"), "Sec-Fetch-Site: cross-site")
	for _, stranger := range []string{
		"Accept: */*", "Authorization: Bearer", "Authorization: Bearer r-toke", "Authorization: Bearer w-password",
		basic("feed:"), basic("desk:"), basic("desk:w-password"),
	} {
		expect(t, server, http.StatusUnauthorized, "GET /metrics", stranger)
	}
}

func TestAliveIsNotReady(t *testing.T) {
	server := listen(t, web.Config{})
	expect(t, server, http.StatusOK, "GET /healthz")
	expect(t, server, http.StatusServiceUnavailable, "GET /readyz")
	expect(t, server, http.StatusServiceUnavailable, "GET /v1/latest")

	server.Show(t.Context(), accept, func() string { return "the store cannot be written" })
	expect(t, server, http.StatusServiceUnavailable, "GET /readyz")
	expect(t, server, http.StatusOK, "GET /metrics")

	server.Show(t.Context(), accept, noObstacle)
	expect(t, server, http.StatusOK, "GET /readyz")

	server.Drain()
	expect(t, server, http.StatusOK, "GET /healthz")
	expect(t, server, http.StatusOK, "GET /v1/latest")
	expect(t, server, http.StatusServiceUnavailable, "GET /readyz")
	expect(t, server, http.StatusServiceUnavailable, "POST /v1/quotes")
}

func TestAStreamOverTLSEndsWithItsRoutes(t *testing.T) {
	cert, key := testenv.Certificate(t)
	server := listen(t, web.Config{TLS: secure.Certificate{Cert: cert, Key: key}})
	lifetime, end := context.WithCancel(t.Context())
	defer end()
	server.Show(lifetime, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.(http.Flusher).Flush()
		<-r.Context().Done()
		_, _ = io.WriteString(w, "ended")
	}), noObstacle)
	authority, err := os.ReadFile(cert)
	check(t, err)
	trusted := x509.NewCertPool()
	trusted.AppendCertsFromPEM(authority)
	client := http.Client{Transport: &http.Transport{TLSClientConfig: &tls.Config{RootCAs: trusted}}}
	response, err := client.Get(server.URL + "/v1/watch")
	check(t, err)
	defer response.Body.Close()
	end()
	if body, err := io.ReadAll(response.Body); string(body) != "ended" || response.TLS == nil {
		t.Errorf("got %q, %v", body, err)
	}
}
