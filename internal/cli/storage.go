package cli

import (
	"crypto/sha256"
	"encoding/hex"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/recal/recal/internal/lake"
)

func (a *App) storageCommands() []*cobra.Command { return nil }

func (s *setup) openLake() (*lake.Lake, error) { return lake.Open(s.Out) }

// stateDir is the local folder for what belongs to the output and is no table, such as the embedded server's streams.
func (s *setup) stateDir() string {
	if !lake.InBucket(s.Out) {
		return filepath.Join(s.Out, ".recal")
	}
	cache, err := os.UserCacheDir()
	if err != nil { // A service may have no home.
		cache = os.TempDir()
	}
	key := sha256.Sum256([]byte(strings.TrimRight(s.Out, "/")))
	return filepath.Join(cache, "recal", hex.EncodeToString(key[:8]))
}
