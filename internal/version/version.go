// Package version says which build of recal this is.
package version

import (
	"runtime/debug"
	"sync"
)

// release is set by the release script, through the linker.
var release string

// String returns the release, or else the module's version, which for a build from a checkout names the commit.
var String = sync.OnceValue(func() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
})
