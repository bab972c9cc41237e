//go:build unix

package testenv

import (
	"syscall"
	"testing"
	"time"
)

// CPUTime returns what the process has used so far, which other work on the machine does not add to.
func CPUTime(tb testing.TB) time.Duration {
	tb.Helper()
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		tb.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
