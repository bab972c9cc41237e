//go:build linux

package bench

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/recal/recal/internal/cli"
	"github.com/recal/recal/internal/testenv"
)

func must(b *testing.B, err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

// program builds recal, off the clock.
func program(b *testing.B) string {
	b.Helper()
	path := b.TempDir() + "/recal"
	if output, err := exec.Command("go", "build", "-o", path, testenv.Root("cmd", "recal")).CombinedOutput(); err != nil {
		b.Fatalf("%v: %s", err, output)
	}
	return path
}

// peakMB reads a running process's own high-water mark. The figure that wait returns also counts the parent's.
func peakMB(process *os.Process) (megabytes float64) {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", process.Pid))
	_, after, _ := strings.Cut(string(status), "VmHWM:")
	_, _ = fmt.Sscan(after, &megabytes)
	return megabytes / 1024
}

// usage is what one run of a command took.
type usage struct {
	wall, cpu time.Duration
	peakMB    float64
}

// once runs a command into a new folder, and returns what it printed.
func once(b *testing.B, recal string, args ...string) (used usage, printed []byte) {
	b.Helper()
	var output bytes.Buffer
	command := exec.Command(recal, append(args, "--out", b.TempDir())...)
	command.Stdout = &output
	start := time.Now()
	must(b, command.Start())
	ended := make(chan error)
	go func() { ended <- command.Wait() }()
	for {
		select {
		case err := <-ended:
			if command.ProcessState.ExitCode() != int(cli.ExitPartial) {
				must(b, err)
			}
			used.wall, used.cpu = time.Since(start), command.ProcessState.UserTime()+command.ProcessState.SystemTime()
			return used, output.Bytes()
		case <-time.After(20 * time.Millisecond):
			used.peakMB = max(used.peakMB, peakMB(command.Process))
		}
	}
}

// whole times a command from start to exit.
func whole(b *testing.B, recal string, args ...string) {
	b.Helper()
	var peak, cpu float64
	var printed []byte
	for b.Loop() {
		var used usage
		used, printed = once(b, recal, args...)
		peak, cpu = max(peak, used.peakMB), cpu+used.cpu.Seconds()
	}
	lines := strings.Split(strings.TrimSpace(string(printed)), "\n")
	totals, _, _ := strings.Cut(lines[len(lines)-1], ". ")
	b.Log(totals)
	b.ReportMetric(cpu/float64(b.N), "cpu-s")
	b.ReportMetric(peak, "peak-MB")
}

// server is a running recal serve.
type server struct {
	HTTP, NATS string
	process    *os.Process
}

func serve(b *testing.B, recal string, args ...string) (s server) {
	b.Helper()
	command := exec.Command(recal, append([]string{"serve", "--out", b.TempDir(), "--http", "127.0.0.1:0", "--nats-listen", "127.0.0.1:0"}, args...)...)
	log, err := command.StderrPipe()
	must(b, errors.Join(err, command.Start()))
	b.Cleanup(func() { must(b, errors.Join(command.Process.Signal(syscall.SIGTERM), command.Wait())) })
	for lines := bufio.NewScanner(log); s.NATS == "" && lines.Scan(); {
		_ = json.Unmarshal(lines.Bytes(), &s) // Only the line that says "started" has both addresses.
	}
	go func() { _, _ = io.Copy(io.Discard, log) }()
	s.process = command.Process
	s.await(b, "/readyz", "ready")
	return s
}

func (s server) request(b *testing.B, method, path string, body []byte) (status int, reply string) {
	b.Helper()
	request, err := http.NewRequestWithContext(b.Context(), method, s.HTTP+path, bytes.NewReader(body))
	must(b, err)
	response, err := http.DefaultClient.Do(request)
	must(b, err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	must(b, err)
	return response.StatusCode, string(text)
}

func (s server) post(b *testing.B, path string, body []byte) {
	b.Helper()
	if status, reply := s.request(b, http.MethodPost, path, body); status >= http.StatusMultipleChoices {
		b.Fatal(reply)
	}
}

// await waits until a page holds all of some texts.
func (s server) await(b *testing.B, path string, texts ...string) {
	b.Helper()
	for deadline := time.Now().Add(10 * time.Minute); len(texts) > 0; time.Sleep(50 * time.Millisecond) {
		_, page := s.request(b, http.MethodGet, path, nil)
		for len(texts) > 0 && strings.Contains(page, texts[0]) {
			texts = texts[1:]
		}
		if time.Now().After(deadline) {
			b.Fatalf("%s never held %q", path, texts)
		}
	}
}
