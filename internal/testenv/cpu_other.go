//go:build !unix

package testenv

import (
	"testing"
	"time"
)

// CPUTime skips the test, since only Unix is asked for it.
func CPUTime(tb testing.TB) time.Duration {
	tb.Helper()
	tb.Skip("the process's CPU time is not known on this system")
	return 0
}
