//go:build unix

package chaos

import (
	"fmt"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/recal/recal/internal/bus/bustest"
	"github.com/recal/recal/internal/simulate"
	"github.com/recal/recal/schemas"
)

const (
	// A wave is a file for each of so many new firms, a correction of each file of the wave before, and a push.
	firmsInWave = 4
	// Every entity is fitted by hazard and by slow.
	calibrations = 2
	pushedPrefix = "PUSHED"
)

var lastDate = schemas.NewDate(2025, 5, 16)

const configuration = `
out: %s
nats: {url: "%s", replicas: %d, ack_wait: 2s, listen: "127.0.0.1:0"}
http: {listen: "127.0.0.1:0"}
sources: [{path: drop, settle: 20ms, every: 50ms}]
calibrations:
  - {name: hazard, model: hazard, rate: 0.04}
  - {name: slow, model: slow, rate: 0.04}
%s`

// site is a folder with a configuration, data and tables. Its fields may be changed until the first process starts.
type site struct {
	t        *testing.T
	dir, out string
	// url is that of the NATS servers, or empty if serve embeds one.
	url              string
	replicas         int
	extraCalibration string
	env              []string
	files            func() fs.FS

	configured sync.Once
	// door is the last process that was started to take pushes.
	door atomic.Pointer[process]
	// waves have been sent, and otherFits are expected besides theirs.
	waves, otherFits int
	pushing          sync.WaitGroup
}

func newSite(t *testing.T) *site {
	s := &site{t: t, dir: t.TempDir(), out: "out", replicas: 1}
	s.files = func() fs.FS { return os.DirFS(filepath.Join(s.dir, "out")) }
	t.Cleanup(s.pushing.Wait)
	s.keepReading()
	return s
}

// newSharedSite has a server for single services to meet on.
func newSharedSite(t *testing.T) *site {
	url := bustest.Server(t)
	s := newSite(t)
	s.url = url
	return s
}

func (s *site) start(args ...string) *process {
	s.configured.Do(func() {
		text := fmt.Appendf(nil, configuration, s.out, s.url, s.replicas, s.extraCalibration)
		check(os.WriteFile(filepath.Join(s.dir, "recal.yaml"), text, 0o600))
	})
	p := spawn(s.t, s.dir, s.env, append(args, "-c", "recal.yaml")...)
	if args[0] == "serve" || args[0] == "ingest" {
		s.door.Store(p)
	}
	return p
}

// startAll returns once the services have started.
func (s *site) startAll(services ...string) (started []*process) {
	for _, service := range services {
		started = append(started, s.start(service))
	}
	for _, p := range started {
		p.awaitLog(startedLine)
	}
	return started
}

// save puts in a folder some days of a firm's CDS curves, and one quote that is rejected.
func (s *site) save(folder, name string, seed, days int) {
	var sets []schemas.Records
	for day := range days {
		sets = append(sets, simulate.NewFirm(name, lastDate-schemas.Date(day), uint64(seed+day)).CDS())
	}
	sets[0].CDS[2].SpreadBP = new(-1.0)
	draft := filepath.Join(s.dir, "draft")
	check(simulate.Save(draft, sets...))
	check(os.MkdirAll(filepath.Join(s.dir, folder), 0o750))
	check(os.Rename(draft, filepath.Join(s.dir, folder, name+".csv")))
}

func (s *site) dropFiles(wave, revision int) {
	for i := range firmsInWave {
		s.save("drop", fmt.Sprintf("W%dF%d", wave, i), 100*wave+10*i+revision, 1)
	}
}

// sendWave returns the number of files that it dropped. The wave before must be in the tables.
func (s *site) sendWave() int {
	wave := s.waves
	s.waves++
	s.pushing.Go(func() { s.push(wave) })
	if s.dropFiles(wave, 0); wave == 0 {
		return firmsInWave
	}
	s.dropFiles(wave-1, 1)
	return 2 * firmsInWave
}

// push sends a curve until it is acknowledged, as a sender should. It has no time, so a retry could double its rows.
func (s *site) push(wave int) {
	body := fmt.Sprintf(`{"version": 1, "source": "desk", "id": "%[2]d", "snapshot": true, "cds": [
		{"entity": "%[1]s%[2]d", "tenor": "1Y", "spread_bp": 100}, {"entity": "%[1]s%[2]d", "tenor": "5Y", "spread_bp": 150}]}`, pushedPrefix, wave)
	for ctx := s.t.Context(); ctx.Err() == nil; time.Sleep(20 * time.Millisecond) {
		door := s.door.Load()
		if url := door.addresses().HTTP; url != "" && !door.hasEnded() {
			request := must(http.NewRequestWithContext(ctx, http.MethodPost, url+"/v1/quotes", strings.NewReader(body)))
			if statusOf(request) == http.StatusOK {
				return
			}
		}
	}
}

// statusOf is zero if there is no answer.
func statusOf(request *http.Request) int {
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return 0
	}
	defer response.Body.Close()
	return response.StatusCode
}

// caughtUp reports whether the tables have as many fits as the waves should give.
func (s *site) caughtUp() bool {
	return s.count("fits") >= calibrations*s.waves*(firmsInWave+1)+s.otherFits &&
		s.count("superseded/fits") >= calibrations*(s.waves-1)*firmsInWave
}

func (s *site) awaitWaves() {
	s.t.Helper()
	eventually(s.t, fmt.Sprintf("the fits of %d waves", s.waves), s.caughtUp)
}

// undisturbed has one serve take in some waves: all that is new, and then all corrections.
func undisturbed(t *testing.T, waves int) *site {
	s := newSite(t)
	serve := s.startAll("serve")[0]
	for wave := range waves {
		s.dropFiles(wave, 0)
		s.push(wave)
	}
	eventually(t, "the undisturbed fits", func() bool { return s.count("fits") >= calibrations*waves*(firmsInWave+1) })
	for wave := range waves - 1 {
		s.dropFiles(wave, 1)
	}
	s.waves = waves
	s.settle()
	serve.signal(syscall.SIGTERM)
	serve.wantSuccess()
	return s
}

// verify waits for all work to end, and compares the outcome with an undisturbed run.
func (s *site) verify() {
	s.t.Helper()
	s.settle()
	wantSameTables(s.t, s.tables(), undisturbed(s.t, s.waves).tables())
}
