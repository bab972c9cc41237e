//go:build unix

package chaos

import (
	"fmt"
	"io/fs"
	"slices"
	"syscall"
	"testing"

	"github.com/recal/recal/internal/cli"
)

// command fits a folder of its own, and ends.
type command struct {
	args        []string
	firms, days int
}

var (
	run      = command{[]string{"run", "today"}, 16, 1}
	backfill = command{[]string{"backfill", "history", "--from", "2025-05-01", "--until", "2025-05-16"}, 10, 3}
)

func (c command) fits() int { return calibrations * c.firms * c.days }

func (c command) prepare(s *site) *site {
	for i := range c.firms {
		s.save(c.args[1], fmt.Sprint(c.args[1], i), 10*i, c.days)
	}
	return s
}

func (c command) start(s *site) *process {
	return s.start(slices.Concat(c.args, []string{"--workers", "2"})...)
}

// finish runs the commands one after another.
func (s *site) finish(commands ...command) *site {
	for _, c := range commands {
		c.start(c.prepare(s)).wantSuccess()
	}
	return s
}

// wantAsAfterCommands checks a site on which nothing runs.
func (s *site) wantAsAfterCommands(want map[string][]row) {
	s.t.Helper()
	wantSameTables(s.t, s.tables(), want)
	b := s.openBus()
	defer b.Close()
	s.wantLatestValues(b)
}

// interrupt signals a command after it has published something, and starts it again until it has finished. It goes on
// in new folders until enough signals have landed.
func interrupt(t *testing.T, c command, signal syscall.Signal, times int) {
	want := newSite(t).finish(c).tables()
	for aim := newAim(t, times); aim.unmet(); {
		s := c.prepare(newSite(t))
		for stored := 0; stored < c.fits() && aim.unmet(); {
			p := c.start(s)
			eventually(t, "more fits", func() bool { return p.hasEnded() || s.count("fits") > stored })
			aim.delay()
			p.signal(signal)
			status := p.status()
			stored = len(s.tables()["fits"])
			if aim.record(stored < c.fits()); signal == syscall.SIGINT && stored < c.fits() {
				s.wantCleanStop(p, status)
			}
		}
		c.start(s).wantSuccess()
		s.wantAsAfterCommands(want)
	}
}

func (s *site) wantCleanStop(p *process, status int) {
	s.t.Helper()
	if status != int(cli.ExitCouldNotRun) || p.logged("interrupted") == 0 {
		s.t.Errorf("an interrupted command ended with status %d", status)
	}
	for _, pattern := range []string{".recal/lake/*.tmp", ".recal/lake/pending.json"} {
		if left := must(fs.Glob(s.files(), pattern)); len(left) > 0 {
			s.t.Errorf("an unfinished write left %s", left)
		}
	}
}

func TestCtrlCLeavesOnlyWholeFiles(t *testing.T) {
	scenario(t)
	for _, c := range []command{run, backfill} {
		t.Run(c.args[0], func(t *testing.T) {
			t.Parallel()
			interrupt(t, c, syscall.SIGINT, 1)
		})
	}
}

const waitingLine = "waiting for another recal process"

func TestRunBesideBackfillWaitsItsTurn(t *testing.T) {
	scenario(t)
	s := run.prepare(backfill.prepare(newSite(t)))
	s.env = []string{stalling + "=1"}
	first := backfill.start(s)
	first.awaitLog(stalledLine)
	s.env = nil
	second, third := run.start(s), backfill.start(s)
	second.awaitLog(waitingLine)
	third.awaitLog(waitingLine)
	first.kill()
	second.wantSuccess()
	third.wantSuccess()
	s.wantAsAfterCommands(newSite(t).finish(run, backfill).tables())
}

func TestASecondServeTakesOverAndARunBesideThemFollows(t *testing.T) {
	scenario(t)
	s := run.prepare(newSite(t))
	s.env = []string{stalling + "=1"} // It holds its slow jobs until it is killed.
	first := s.startAll("serve")[0]
	s.env = nil
	second := s.start("serve")
	second.awaitLog(waitingLine)
	beside := run.start(s)
	eventually(t, "the run to publish", func() bool { return s.count("fits") > 0 })
	s.sendWave()
	first.awaitLog(stalledLine)
	if second.logged(startedLine) > 0 {
		t.Fatal("two services run on one folder")
	}
	first.kill()
	beside.wantSuccess()
	s.otherFits = run.fits()
	s.awaitWaves()
	s.sendWave()
	s.settle()
	wantSameTables(t, s.tables(), undisturbed(t, s.waves).finish(run).tables())
}
