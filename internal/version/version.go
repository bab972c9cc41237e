// Package version says which build of recal this is.
package version

import (
	"runtime/debug"
	"sync"
)

// String returns the module's version, which for a build from a checkout names the commit.
var String = sync.OnceValue(func() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
})
