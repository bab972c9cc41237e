package lake

import (
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/recal/recal/internal/lake/laketest"
)

func connectTo(t *testing.T, url string) *bucket {
	t.Helper()
	b, err := openBucket(url)
	must(t, err)
	return b
}

// refusing is a server that denies the requests that refuse picks, and echoes the credentials when it does.
func refusing(t *testing.T, refuse func(*http.Request) bool) string {
	return laketest.Bucket(t, func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if !refuse(r) {
				next.ServeHTTP(w, r)
				return
			}
			w.WriteHeader(http.StatusForbidden)
			fmt.Fprintf(w, "<Error><Code>AccessDenied</Code><Message>denied to %s %s</Message></Error>", laketest.AccessKey, laketest.SecretKey)
		})
	})
}

func changes(r *http.Request) bool {
	return r.Method == http.MethodPut || r.Method == http.MethodDelete
}

func TestAWriteToABucketCutOffAtAnyRequestEndsInTheRightTables(t *testing.T) {
	var allowance atomic.Int64
	url := refusing(t, func(r *http.Request) bool {
		return changes(r) && !strings.HasSuffix(r.URL.Path, leaseFile) && allowance.Add(-1) < 0
	})
	first, second := writing(laketest.Failed("c", "A", 0, 0)), writing(laketest.Merton("A", 0, 0))
	calm := newMemory()
	must(t, errors.Join(first(t.Context(), smallLake(calm)), second(t.Context(), smallLake(calm))))
	for step, cut := int64(0), true; cut; step++ {
		connect := func() *Lake { return smallLake(connectTo(t, fmt.Sprint(url, "/", step))) }
		allowance.Store(1000)
		must(t, first(t.Context(), connect()))
		allowance.Store(step)
		cut = second(t.Context(), connect()) != nil
		allowance.Store(1000)
		must(t, second(t.Context(), connect()))
		if !maps.Equal(files(t, connect().store, ".parquet"), files(t, calm, ".parquet")) {
			t.Fatalf("request %d: the tables are not those of an undisturbed run", step)
		}
		wantEqual(t, "staged files", filesUnder(t, connect().store, workFolder, stagedSuffix), map[string]string{})
	}
}

func TestALeaseIsRenewedAndARefusalSaysWhoHoldsIt(t *testing.T) {
	url := laketest.Bucket(t, nil)
	holder, other := connectTo(t, url), connectTo(t, url)
	holder.leaseTerm, other.patience = 1500*time.Millisecond, 1600*time.Millisecond
	defer own(t, holder)()
	_, err := other.lock(t.Context(), exclusive)
	wantError(t, err, fmt.Sprint("process ", os.Getpid()), "until 2")
	must(t, holder.put("file", nil))
}

func TestALeaseThatIsNotRenewedPassesOnAndItsHolderStops(t *testing.T) {
	var cutOff atomic.Bool
	url := refusing(t, func(r *http.Request) bool { return cutOff.Load() && changes(r) })
	holder, other := connectTo(t, url), connectTo(t, url)
	holder.leaseTerm = 600 * time.Millisecond
	unlock := own(t, holder)
	cutOff.Store(true)
	<-holder.tenure.Load().ctx.Done()
	cutOff.Store(false)
	defer own(t, other)()
	if err := holder.put("file", nil); !errors.Is(err, errLeaseLost) {
		t.Errorf("got %v", err)
	}
	unlock()
	current, _, err := other.readLease(t.Context())
	must(t, err)
	wantEqual(t, "token", current.Token, other.tenure.Load().Token)
}

func TestALeaseOutlastsEachAnswerOfS3ThatIsNoRefusal(t *testing.T) {
	for name, answer := range map[string]struct {
		stored bool
		status int
		code   string
	}{
		"a conflict":               {false, http.StatusConflict, "ConditionalRequestConflict"},
		"an error after the write": {true, http.StatusInternalServerError, "InternalError"},
		"a deleted lease":          {false, http.StatusNotFound, "NoSuchKey"},
	} {
		t.Run(name, func(t *testing.T) {
			var armed atomic.Bool
			b := connectTo(t, laketest.Bucket(t, func(next http.Handler) http.Handler {
				return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
					if r.Method != http.MethodPut || !armed.Swap(false) {
						next.ServeHTTP(w, r)
						return
					}
					if answer.stored {
						next.ServeHTTP(httptest.NewRecorder(), r)
					}
					w.WriteHeader(answer.status)
					fmt.Fprintf(w, "<Error><Code>%s</Code></Error>", answer.code)
				})
			}))
			own(t, b)()
			armed.Store(true)
			unlock := own(t, b)
			armed.Store(true)
			unlock()
			current, _, err := b.readLease(t.Context())
			must(t, err)
			wantEqual(t, "the end of a released lease", current.Until, time.Time{})
		})
	}
}

func TestAStoreThatIgnoresConditionsIsRefused(t *testing.T) {
	url := refusing(t, func(r *http.Request) bool {
		r.Header.Del("If-None-Match")
		return false
	})
	_, err := connectTo(t, url).lock(t.Context(), exclusive)
	wantError(t, err, "ignores If-None-Match")
}

func TestAReaderNeedsNoRightToWriteAndAnOutageIsNotDamage(t *testing.T) {
	var readOnly, noTables atomic.Bool
	l, err := Open(refusing(t, func(r *http.Request) bool {
		return readOnly.Load() && changes(r) || noTables.Load() && r.Method == http.MethodGet && strings.HasSuffix(r.URL.Path, ".parquet")
	}))
	must(t, err)
	write(t, l, laketest.Merton("A", 0, 0))
	readOnly.Store(true)
	wantEqual(t, "results", len(everything(t, l)), 1)
	noTables.Store(true)
	_, err = l.Results(t.Context(), Query{})
	wantError(t, err, "s3://desk/fits/", "denied to [redacted] [redacted]")
	if strings.Contains(err.Error(), "damaged") {
		t.Errorf("got %v", err)
	}
}

func TestCredentialsComeFromTheEnvironmentOrTheSharedFile(t *testing.T) {
	var signedBy atomic.Value
	url := refusing(t, func(r *http.Request) bool {
		signedBy.Store(r.Header.Get("Authorization"))
		return false
	})
	wantSigner := func(key string) {
		t.Helper()
		_, err := connectTo(t, url).list("fits")
		must(t, err)
		if got := fmt.Sprint(signedBy.Load()); !strings.Contains(got, "Credential="+key+"/") {
			t.Errorf("the request was signed %s", got)
		}
	}
	wantSigner(laketest.AccessKey)
	t.Setenv("AWS_ACCESS_KEY_ID", "")
	t.Setenv("AWS_SECRET_ACCESS_KEY", "")
	_, err := Open(url)
	wantError(t, err, "no S3 credentials", "AWS_PROFILE")
	t.Setenv("AWS_PROFILE", "desk")
	profile := "[desk]\naws_access_key_id = from-file\naws_secret_access_key = made-up\n"
	must(t, os.WriteFile(os.Getenv("AWS_SHARED_CREDENTIALS_FILE"), []byte(profile), 0o600))
	wantSigner("from-file")
}

func TestAPasswordInAURLIsRefusedAndNotRepeated(t *testing.T) {
	url := laketest.Bucket(t, nil)
	_, inOutput := Open("s3://key:hunter2@desk/recal")
	t.Setenv("AWS_ENDPOINT_URL_S3", strings.Replace(os.Getenv("AWS_ENDPOINT_URL_S3"), "//", "//key:hunter2@", 1))
	_, inEndpoint := Open(url)
	for _, err := range []error{inOutput, inEndpoint} {
		if err == nil || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("got %v", err)
		}
	}
}
