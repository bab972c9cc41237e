//go:build unix

// Command driver is recal's side of scripts/compare-peers. It reads the task that its argument names from standard
// input, as JSON, and writes what it fitted and the CPU time that a fit takes on one thread.
package main

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"math"
	"os"
	"runtime"
	"syscall"
	"time"
)

// A task is made many times over.
type task interface {
	// prepare does what is not timed. It returns the number of cases, and the work of one, which gives the fitted values.
	prepare(ctx context.Context) (cases int, work func(i int) ([]float64, error), err error)
}

type timing struct {
	// Seconds is the mean CPU time of a case, the garbage collector's included.
	Seconds float64     `json:"seconds"`
	Values  [][]float64 `json:"values"`
}

func main() {
	runtime.GOMAXPROCS(1)
	if err := run(context.Background(), os.Args[1:]); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, args []string) error {
	tasks := map[string]task{"search": new(surfaceSearch), "job": new(surfaceJob), "bootstrap": new(bootstrap), "merton": new(merton)}
	if len(args) != 1 || tasks[args[0]] == nil {
		return fmt.Errorf("no task is named %q: this is run by scripts/compare-peers", args)
	}
	chosen := tasks[args[0]]
	if err := json.NewDecoder(os.Stdin).Decode(chosen); err != nil {
		return err
	}
	result, err := measure(ctx, chosen)
	if err != nil {
		return err
	}
	return json.NewEncoder(os.Stdout).Encode(result)
}

// measure takes the best of three rounds, as is done for the peers. A round makes all the cases, as often as fills it.
func measure(ctx context.Context, t task) (timing, error) {
	const rounds, length = 3, 100 * time.Millisecond
	cases, work, err := t.prepare(ctx)
	if err != nil {
		return timing{}, err
	}
	best := timing{Seconds: math.Inf(1), Values: make([][]float64, cases)}
	for range rounds {
		done, start := 0, cpuTime()
		for ; cpuTime()-start < length; done += cases {
			for i := range cases {
				if best.Values[i], err = work(i); err != nil {
					return timing{}, err
				}
			}
		}
		best.Seconds = min(best.Seconds, (cpuTime()-start).Seconds()/float64(done))
	}
	return best, nil
}

func cpuTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // It fails only on bad arguments.
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
