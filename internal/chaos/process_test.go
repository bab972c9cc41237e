//go:build unix

package chaos

import (
	"encoding/json"
	"os"
	"os/exec"
	"strings"
	"sync"
	"syscall"
	"testing"
)

// process is a child of the test.
type process struct {
	t       *testing.T
	command *exec.Cmd
	ended   chan struct{}

	mu     sync.Mutex
	output strings.Builder
}

// spawn starts a child that lasts no longer than the test. It has nothing of the test's own environment.
func spawn(t *testing.T, dir string, env []string, args ...string) *process {
	p := &process{t: t, command: exec.Command(must(os.Executable()), args...), ended: make(chan struct{})}
	p.command.Dir, p.command.Env = dir, append([]string{asChild + "=1", "HOME=" + dir}, env...)
	p.command.Stdout, p.command.Stderr = p, p
	must(p.command.StdinPipe())
	check(p.command.Start())
	go func() {
		defer close(p.ended)
		_ = p.command.Wait() // The state has the outcome.
	}()
	t.Cleanup(func() {
		if p.kill(); strings.Contains(p.log(), "DATA RACE") || strings.Contains(p.log(), "panic: ") {
			t.Errorf("%s crashed or raced", args[0])
		}
		if t.Failed() {
			t.Logf("the end of the log of %s:\n%s", args[0], p.log()[max(len(p.log())-4000, 0):])
		}
	})
	return p
}

func (p *process) Write(text []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.output.Write(text)
}

func (p *process) log() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.output.String()
}

func (p *process) logged(phrase string) int { return strings.Count(p.log(), phrase) }

func (p *process) awaitLog(phrase string) {
	p.t.Helper()
	eventually(p.t, phrase, func() bool { return p.hasEnded() || p.logged(phrase) > 0 })
	if p.logged(phrase) == 0 {
		p.t.Fatalf("%s ended without logging %s", p.command.Args[1], phrase)
	}
}

const startedLine = `"msg":"started"`

// addresses are empty until the service has started.
func (p *process) addresses() (a struct{ HTTP, NATS string }) {
	for line := range strings.Lines(p.log()) {
		if strings.Contains(line, startedLine) {
			_ = json.Unmarshal([]byte(line), &a) // Half a line is whole at the next call.
		}
	}
	return a
}

func (p *process) hasEnded() bool {
	select {
	case <-p.ended:
		return true
	default:
		return false
	}
}

// signal does nothing to a child that has ended.
func (p *process) signal(signal syscall.Signal) { _ = p.command.Process.Signal(signal) }

func (p *process) kill() {
	p.signal(syscall.SIGKILL)
	<-p.ended
}

// status waits for the exit status, which is -1 after a kill.
func (p *process) status() int {
	p.t.Helper()
	eventually(p.t, p.command.Args[1]+" to end", p.hasEnded)
	return p.command.ProcessState.ExitCode()
}

func (p *process) wantSuccess() {
	p.t.Helper()
	if status := p.status(); status != 0 {
		p.t.Fatalf("%s ended with status %d", p.command.Args[1], status)
	}
}
