package cli

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/recal/recal/internal/lake"
)

func (a *App) storageCommands() []*cobra.Command {
	return []*cobra.Command{a.replayCommand(), a.compactCommand(), a.rebuildCommand()}
}

// loadLake starts a command that works on tables that are already there.
func (a *App) loadLake(f *flags) (*setup, *lake.Lake, error) {
	s, err := a.load(f, nil)
	if err != nil {
		return nil, nil, err
	}
	tables, err := s.openLake()
	if err != nil {
		return nil, nil, err
	}
	written, err := tables.Written()
	if err == nil && !written {
		err = fmt.Errorf("%s holds no tables; --out names the folder that recal wrote", s.Out)
	}
	return s, tables, err
}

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
