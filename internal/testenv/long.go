package testenv

import (
	"os"
	"testing"
)

// Long skips a test that takes minutes, unless RECAL_LONG is set.
func Long(tb testing.TB) {
	tb.Helper()
	if os.Getenv("RECAL_LONG") == "" {
		tb.Skip("set RECAL_LONG=1 to run this long test")
	}
}
