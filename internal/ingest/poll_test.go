package ingest

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/schemas"
)

func serve(t *testing.T, handler http.HandlerFunc) string {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server.URL
}

func readOnce(t *testing.T, source *Source) schemas.Source {
	report, err := new(Reader).Read(t.Context(), source, func(*feeds.Chunk) error { return nil })
	must(t, err)
	return report
}

func TestAPolledURLIsIngestedOnceForEachVersionThroughFailures(t *testing.T) {
	t.Parallel()
	for _, tagged := range []bool{true, false} {
		var requests, spread, spared atomic.Int32
		spread.Store(100)
		url := serve(t, func(w http.ResponseWriter, r *http.Request) {
			now := spread.Load()
			if tag := fmt.Sprintf(`"%d"`, now); tagged {
				w.Header().Set("ETag", tag)
			}
			switch {
			case requests.Add(1) <= 2:
				w.WriteHeader(http.StatusBadGateway)
			case tagged && r.Header.Get("If-None-Match") == w.Header().Get("ETag"):
				spared.Add(1)
				w.WriteHeader(http.StatusNotModified)
			default:
				fmt.Fprintf(w, "%sF,2024-03-04,5Y,%d\n", cdsHeader, now)
			}
		})
		r := start(t, newBus(t), &Live{Sources: []Source{{Path: url + "/cds.csv", Every: quick}}})
		r.await(outcomeUnchanged, 2)
		spread.Store(120)
		r.await(outcomeOK, 2)
		r.await(outcomeUnchanged, r.reads(outcomeUnchanged)+2)
		r.expect("F", target.CDS, time.Now(), "5Y=120")
		if r.stop(); r.reads(outcomeOK) != 2 || r.reads(outcomeFailed) != 2 || (spared.Load() > 0) != tagged {
			t.Errorf("tagged %t: %d ok, %d failed, %d not modified", tagged, r.reads(outcomeOK), r.reads(outcomeFailed), spared.Load())
		}
	}
}

func TestBackOffDoublesAndHeedsRetryAfter(t *testing.T) {
	for _, c := range []struct {
		failures int
		header   string
		least    time.Duration
	}{
		{1, "", 5 * time.Second},
		{3, "soon", 20 * time.Second},
		{500, "", 15 * time.Minute},
		{1, "120", 2 * time.Minute},
		{1, time.Now().Add(time.Hour).UTC().Format(http.TimeFormat), 55 * time.Minute},
	} {
		url := serve(t, func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Retry-After", c.header)
			w.WriteHeader(http.StatusTooManyRequests)
		})
		_, err := download(t.Context(), &Source{Path: url}, validators{})
		if wait := backOff(time.Minute, c.failures, err); wait < c.least || wait > c.least*5/4 {
			t.Errorf("%+v: the pause is %s", c, wait)
		}
	}
}

func TestSecretsReachOnlyTheirOwnHost(t *testing.T) {
	const secret = "s3cret+&/value"
	t.Setenv("RECAL_TEST_KEY", secret)
	elsewhere := serve(t, func(w http.ResponseWriter, r *http.Request) {
		if strings.Contains(fmt.Sprint(r.Header), "s3cret") || r.Header.Get("Authorization") != "" {
			t.Errorf("the other host got %v", r.Header)
		}
		fmt.Fprint(w, cdsHeader+"F,2024-03-04,5Y,100\n")
	})
	vendor := serve(t, func(w http.ResponseWriter, r *http.Request) {
		if _, password, _ := r.BasicAuth(); password != secret || r.Header.Get("X-Key") != secret || r.FormValue("key") != secret {
			t.Errorf("the vendor got %v and %v", r.URL, r.Header)
		}
		if r.URL.Path == "/echo" {
			fmt.Fprintf(w, "%sF,2024-03-04,5Y,%s\n", cdsHeader, secret)
		} else {
			http.Redirect(w, r, elsewhere, http.StatusFound)
		}
	})
	for path, records := range map[string]int{"/moved": 1, "/echo": 0} {
		report := readOnce(t, &Source{
			Path:    strings.Replace(vendor, "//", "//me:${RECAL_TEST_KEY}@", 1) + path + "?key=${RECAL_TEST_KEY}",
			Headers: map[string]string{"X-Key": "${RECAL_TEST_KEY}"},
		})
		if report.Records != records || report.Path != vendor+path || strings.Contains(fmt.Sprint(report), "s3cret") {
			t.Errorf("%s gave %+v", path, report)
		}
	}
}

func TestADownloadThatFailsSaysWhy(t *testing.T) {
	t.Parallel()
	url := serve(t, func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/slow":
			<-r.Context().Done()
		case "/cut":
			w.Header().Set("Content-Length", "1000")
			fallthrough
		case "/cds":
			fmt.Fprint(w, cdsHeader+"F,2024-03-04,5Y,12")
		default:
			http.NotFound(w, r)
		}
	})
	for want, source := range map[string]Source{
		"404 Not Found":               {Path: url + "/none"},
		"raise timeout":               {Path: url + "/slow", Timeout: quick},
		"unexpected EOF":              {Path: url + "/cut"},
		"raise max_bytes":             {Path: url + "/cds", MaxBytes: 10},
		"RECAL_TEST_UNSET is not set": {Path: url + "/cds?key=${RECAL_TEST_UNSET}"},
	} {
		if report := readOnce(t, &source); !strings.Contains(report.Error, want) {
			t.Errorf("%s gave %q, want %q", source.Path, report.Error, want)
		}
	}
}
