//go:build unix

package chaos

import (
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"os/signal"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/recal/recal/internal/cli"
	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/intensity"
)

const (
	// asChild makes the test binary recal, or a NATS server.
	asChild = "RECAL_CHAOS_CHILD"
	// stalling makes a child's slow fits last for ever, and its poison fits wait for one of them.
	stalling = "RECAL_CHAOS_STALL"
	// stalledLine and fullLine are what a child logs when a fit stalls, and when its disk fills.
	stalledLine, fullLine = "a fit has stalled", "the disk is full"
)

func TestMain(m *testing.M) {
	if os.Getenv(asChild) == "" {
		_ = flag.Set("test.parallel", "16") // The scenarios mostly wait. The command line still has the last word.
		os.Exit(m.Run())
	}
	go func() {
		_, _ = io.Copy(io.Discard, os.Stdin) // It ends with the test, even one that is killed.
		os.Exit(1)
	}()
	if os.Args[1] == "nats-server" {
		runNATS(os.Args[2])
	}
	fillDiskOnSignal()
	ctx, _ := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	app := cli.App{Stdout: os.Stdout, Stderr: os.Stderr, Models: append(fit.Models, hooked("slow", dawdle), hooked("poison", die))}
	os.Exit(int(app.Run(ctx, "recal", os.Args[1:])))
}

func runNATS(configuration string) {
	s := must(server.NewServer(must(server.ProcessConfigFile(configuration))))
	s.ConfigureLogger()
	s.Start()
	select {}
}

// fillDiskOnSignal has SIGUSR1 make the kernel cut every file short at 1 KiB, and SIGUSR2 lift the limit.
func fillDiskOnSignal() {
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, syscall.SIGUSR1, syscall.SIGUSR2)
	var usual syscall.Rlimit
	check(syscall.Getrlimit(syscall.RLIMIT_FSIZE, &usual))
	go func() {
		for received := range signals {
			if received == syscall.SIGUSR2 {
				check(syscall.Setrlimit(syscall.RLIMIT_FSIZE, &usual))
				continue
			}
			check(syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 1 << 10, Max: usual.Max}))
			log.Print(fullLine)
		}
	}()
}

// flatHazard is a model of one hazard rate that calls a hook whenever it is evaluated.
type flatHazard struct {
	intensity.Piecewise
	name string
	hook func()
}

func hooked(name string, hook func()) fit.Entry {
	return fit.Entry{Model: flatHazard{intensity.Piecewise{{Tenor: "5Y", Years: 5}}, name, hook}, Home: target.CDS}
}

func (m flatHazard) Spec() models.Spec {
	spec := m.Piecewise.Spec()
	spec.Name = m.name
	return spec
}

func (m flatHazard) Survival(dst, years, p []float64, discount *market.Curve) {
	m.hook()
	m.Piecewise.Survival(dst, years, p, discount)
}

var (
	stalled     = make(chan struct{})
	noteStalled = sync.OnceFunc(func() { log.Print(stalledLine); close(stalled) })
)

func dawdle() {
	if os.Getenv(stalling) != "" {
		noteStalled()
		select {}
	}
	time.Sleep(time.Millisecond)
}

func die() {
	if os.Getenv(stalling) != "" {
		<-stalled
	}
	check(syscall.Kill(os.Getpid(), syscall.SIGKILL))
	select {}
}

// check and must are for the steps of setting up, which say nothing about recal.
func check(err error) {
	if err != nil {
		panic(fmt.Errorf("setting up: %w", err))
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func scenario(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("failure tests take most of a minute")
	}
	t.Parallel()
}

// patience ends a test that would otherwise hang. Nothing is expected to come near it.
const patience = 4 * time.Minute

// eventually looks often at first, so that it sees a brief state, and spends at most a tenth of its time looking.
func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for start := time.Now(); ; {
		asked := time.Now()
		if holds() {
			return
		}
		if time.Since(start) > patience {
			t.Fatalf("gave up waiting for %s", what)
		}
		time.Sleep(min(max(2*time.Millisecond, 10*time.Since(asked)), 200*time.Millisecond))
	}
}
