//go:build unix

package chaos

import (
	"hash/crc32"
	"math/rand/v2"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/schemas"
)

func TestKillsMidWorkChangeNoRow(t *testing.T) { killEach(t, 2) }

func TestTwoHundredKills(t *testing.T) {
	testenv.Long(t)
	killEach(t, 40)
}

func killEach(t *testing.T, kills int) {
	scenario(t)
	for service, prepare := range map[string]func(*testing.T) *victim{
		"ingest": ingestVictim, "calibrator": calibratorVictim, "publisher": publisherVictim, "serve": serveVictim,
	} {
		t.Run(service, func(t *testing.T) {
			t.Parallel()
			prepare(t).suffer(service, newAim(t, kills))
		})
	}
	t.Run("backfill", func(t *testing.T) {
		t.Parallel()
		interrupt(t, backfill, syscall.SIGKILL, kills)
	})
}

// aim picks the moments of kills, and counts those that land in the middle of work.
type aim struct {
	t                    *testing.T
	random               *rand.Rand
	wanted, hits, misses int
	// span is the longest delay. It shrinks when kills come too late, so that they land on a machine of any speed.
	span time.Duration
}

const longestDelay = 150 * time.Millisecond

func newAim(t *testing.T, kills int) *aim {
	a := &aim{t: t, random: rand.New(rand.NewPCG(1, uint64(crc32.ChecksumIEEE([]byte(t.Name()))))), wanted: kills, span: longestDelay / 4}
	t.Cleanup(func() { t.Logf("%d signals landed mid-work, and %d did not", a.hits, a.misses) })
	return a
}

func (a *aim) unmet() bool { return a.hits < a.wanted }

func (a *aim) delay() { time.Sleep(time.Duration(a.random.Float64() * float64(a.span))) }

func (a *aim) record(midWork bool) {
	a.t.Helper()
	if midWork {
		a.hits, a.span = a.hits+1, min(a.span*3/2+time.Millisecond, longestDelay)
	} else if a.misses, a.span = a.misses+1, a.span/4; a.misses > 20+2*a.wanted {
		a.t.Fatal("the signals do not land in the middle of work")
	}
}

// victim is a service to be killed.
type victim struct {
	*site
	*process
	// progress grows when the service gets on with its work.
	progress func() int
	// midWork reports whether the service, which is dead, had begun work that it left unfinished.
	midWork func() bool
	// unread is how many files of the wave no earlier process has read, less those that this one read before the wave.
	unread int
}

// killsInWave lets a service be killed while it recovers, but not so often that a job is taken to be the cause.
const killsInWave = 3

func (v *victim) suffer(service string, aim *aim) {
	for aim.unmet() {
		before := v.progress()
		v.unread = v.logged(readLine) + v.sendWave()
		for again, kills := true, 1; again && aim.unmet(); kills++ {
			eventually(v.site.t, service+" to get to work", func() bool { return v.progress() > before || v.caughtUp() })
			aim.delay()
			v.kill()
			midWork := v.midWork()
			aim.record(midWork)
			again = midWork && kills < killsInWave && aim.random.IntN(2) == 0
			v.unread -= v.logged(readLine)
			v.process = v.start(service)
			before = v.progress()
		}
		v.awaitWaves()
		v.awaitLog(startedLine)
	}
	v.verify()
}

const readLine = `"msg":"source read"`

func ingestVictim(t *testing.T) *victim {
	v := &victim{site: newSharedSite(t)}
	v.process = v.startAll("ingest", "calibrator", "publisher")[0]
	v.progress = func() int { return v.logged(readLine) }
	v.midWork = func() bool { return v.progress() > 0 && v.progress() < v.unread }
	return v
}

func serveVictim(t *testing.T) *victim {
	v := &victim{site: newSite(t)}
	v.process = v.startAll("serve")[0]
	v.progress = func() int { return v.count("fits") + v.count("superseded/fits") }
	v.midWork = func() bool { return !v.caughtUp() }
	return v
}

func calibratorVictim(t *testing.T) *victim {
	return consumingVictim(t, schemas.JobStream, "calibrator-live", "calibrator", "publisher", "ingest")
}

func publisherVictim(t *testing.T) *victim {
	return consumingVictim(t, schemas.ResultStream, "publisher", "publisher", "calibrator", "ingest")
}

// consumingVictim is the first of the services, which is at work while it holds messages of a consumer.
func consumingVictim(t *testing.T, stream, consumer string, services ...string) *victim {
	v := &victim{site: newSharedSite(t)}
	v.process = v.startAll(services...)[0]
	js := v.jetStream()
	state := func() (info *jetstream.ConsumerInfo) {
		eventually(t, "the consumer "+consumer, func() bool {
			if found, err := js.Consumer(t.Context(), stream, consumer); err == nil {
				info = found.CachedInfo()
			}
			return info != nil
		})
		return info
	}
	v.progress = func() int { return int(state().Delivered.Consumer) }
	v.midWork = func() bool { return state().NumAckPending > 0 && !v.caughtUp() }
	return v
}

func TestAcknowledgedPushesAndQueuedJobsOutliveTheEmbeddedServer(t *testing.T) {
	scenario(t)
	s := newSite(t)
	s.env = []string{stalling + "=1"}
	serve := s.start("serve", "--workers", "1")
	s.sendWave()
	serve.awaitLog(stalledLine)
	s.pushing.Wait()
	b := s.openBus()
	eventually(t, "jobs to queue", func() bool {
		backlog, err := b.Backlog(t.Context())
		return err == nil && backlog.Jobs[schemas.PriorityLive] > firmsInWave
	})
	check(b.Close())
	serve.kill()
	s.env = nil
	s.startAll("serve")
	s.verify()
}

func TestAJobThatKillsItsWorkerFailsAlone(t *testing.T) {
	scenario(t)
	s := newSite(t)
	s.extraCalibration, s.otherFits = "  - {name: poison, model: poison, rate: 0.04, entities: [W0F0]}", 1
	s.env = []string{stalling + "=1"}
	s.dropFiles(0, 0)
	serve := s.start("serve", "--workers", "16")
	serve.awaitLog(stalledLine) // An innocent job dies with the process.
	s.env, s.waves = nil, 1
	s.pushing.Go(func() { s.push(0) })
	eventually(t, "the job to be abandoned", func() bool {
		if serve.hasEnded() {
			serve = s.start("serve", "--workers", "16")
		}
		return s.caughtUp()
	})
	s.settle()

	tables := s.tables()
	var poisoned []string
	tables["fits"] = slices.DeleteFunc(tables["fits"], func(r row) bool {
		if r["calibration"] == "poison" {
			poisoned = append(poisoned, r["status"]+" "+r["flags"])
		}
		return r["calibration"] == "poison"
	})
	if !slices.Equal(poisoned, []string{"failed abandoned"}) {
		t.Errorf("the job's rows are %q", poisoned)
	}
	wantSameTables(t, tables, undisturbed(t, s.waves).tables())
}
