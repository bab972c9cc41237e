// Package testenv finds the files that tests read from outside their own package.
package testenv

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

// Root returns the path of a file or folder in this repository.
func Root(parts ...string) string {
	_, here, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(here), "..", "..", filepath.Join(parts...))
}

// Sample returns the path of a vendor sample, such as "data/cds" or "peers/dax-2002.csv". Vendors keep the rights to
// those, so they live outside the repository, in the folder that RECAL_SAMPLES names or else beside the checkout.
// The test is skipped if the sample is absent.
func Sample(tb testing.TB, name string) string {
	tb.Helper()
	dir := os.Getenv("RECAL_SAMPLES")
	if dir == "" {
		dir = Root("..", "shared")
	}
	path := filepath.Join(dir, filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		tb.Skipf("the vendor sample %s is absent", name)
	}
	return path
}
