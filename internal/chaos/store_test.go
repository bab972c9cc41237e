//go:build unix

package chaos

import (
	"io"
	"io/fs"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"syscall"
	"testing"
	"testing/fstest"

	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"

	"github.com/recal/recal/internal/lake/laketest"
)

// outlast sends a wave before an outage of the store and one during it.
func (s *site) outlast(begin, end func(publisher *process)) {
	publisher := s.startAll("publisher", "calibrator", "ingest")[0]
	readiness := must(http.NewRequestWithContext(s.t.Context(), http.MethodGet, publisher.addresses().HTTP+"/readyz", nil))
	s.sendWave()
	s.awaitWaves()
	begin(publisher)
	s.sendWave()
	publisher.awaitLog("a write failed")
	eventually(s.t, "the publisher to turn unready", func() bool { return statusOf(readiness) == http.StatusServiceUnavailable })
	if s.caughtUp() {
		s.t.Fatal("the outage stopped no write")
	}
	s.tables() // They are whole meanwhile.
	end(publisher)
	eventually(s.t, "the publisher to turn ready", func() bool { return statusOf(readiness) == http.StatusOK })
	s.verify()
}

func TestAFullDiskOnlyDelaysRows(t *testing.T) {
	scenario(t)
	newSharedSite(t).outlast(func(publisher *process) {
		publisher.signal(syscall.SIGUSR1)
		publisher.awaitLog(fullLine)
	}, func(publisher *process) { publisher.signal(syscall.SIGUSR2) })
}

func TestAFailingBucketOnlyDelaysRows(t *testing.T) {
	scenario(t)
	b := &failingBucket{backend: s3mem.New(), random: rand.New(rand.NewPCG(1, 2))}
	check(b.backend.CreateBucket(bucketName))
	b.handler = gofakes3.New(b.backend).Server()
	server := httptest.NewServer(b)
	t.Cleanup(server.Close)
	s := newSharedSite(t)
	s.out, s.files = "s3://"+bucketName, b.files
	s.env = []string{
		"AWS_ENDPOINT_URL_S3=" + server.URL, "AWS_REGION=us-east-1",
		"AWS_ACCESS_KEY_ID=" + laketest.AccessKey, "AWS_SECRET_ACCESS_KEY=" + laketest.SecretKey,
	}
	s.outlast(func(*process) { b.setFailing(true) }, func(*process) { b.setFailing(false) })
}

const bucketName = "desk"

// failingBucket fails in the worst place: it takes a write's journal, and then reports an error for each table's file.
// It stores some of those all the same.
type failingBucket struct {
	backend *s3mem.Backend
	handler http.Handler

	mu      sync.Mutex
	failing bool
	random  *rand.Rand
}

func (b *failingBucket) setFailing(failing bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.failing = failing
}

func (b *failingBucket) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if !b.failing || r.Method != http.MethodPut || !strings.HasSuffix(r.URL.Path, ".parquet") {
		b.handler.ServeHTTP(w, r)
		return
	}
	if b.random.IntN(2) == 0 {
		b.handler.ServeHTTP(httptest.NewRecorder(), r)
	}
	w.WriteHeader(http.StatusInsufficientStorage)
}

func (b *failingBucket) files() fs.FS {
	b.mu.Lock()
	defer b.mu.Unlock()
	files := fstest.MapFS{}
	for _, listed := range must(b.backend.ListBucket(bucketName, nil, gofakes3.ListBucketPage{})).Contents {
		object := must(b.backend.GetObject(bucketName, listed.Key, nil))
		files[listed.Key] = &fstest.MapFile{Data: must(io.ReadAll(object.Contents))}
	}
	return files
}
