//go:build !linux

package ingest

import "os"

// isBeingWritten is always false, since only Linux tells.
func isBeingWritten(*os.File) bool { return false }
