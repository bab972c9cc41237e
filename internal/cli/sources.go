package cli

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"strings"

	"github.com/recal/recal/internal/ingest"
)

// files returns what the paths lead to, or with no paths the configured sources.
func (s *setup) files() ([]ingest.Source, error) {
	if len(s.paths)+len(s.Sources) == 0 {
		return nil, usage(errors.New("there is nothing to read: name a file, a folder or a URL, or a configuration with sources"))
	}
	var files []ingest.Source
	if len(s.paths) > 0 {
		files = ingest.Select(s.paths, s.Sources, s.Out)
	} else {
		files = ingest.Expand(s.Sources, s.Out)
	}
	if len(files) == 0 {
		return nil, errors.New("the folders hold no data files")
	}
	return files, nil
}

func (s *setup) reader() ingest.Reader { return ingest.Reader{Names: s.Names(), AsOf: s.asOf} }

// watched returns what the paths stand for, or with no paths the configured sources.
func (s *setup) watched() (sources []ingest.Source) {
	if len(s.paths) == 0 {
		return s.Sources
	}
	for _, path := range s.paths {
		sources = append(sources, s.sourcesAt(path)...)
	}
	return sources
}

// sourcesAt keeps a file from being read without the mappings that the configuration gives it. So a folder that holds
// configured sources stands for those alone.
func (s *setup) sourcesAt(path string) (sources []ingest.Source) {
	var given ingest.Source
	_ = given.UnmarshalText([]byte(path)) // Any text is a path.
	if info, err := os.Stat(given.Path); err == nil && !info.IsDir() {
		return ingest.Select([]string{path}, s.Sources, s.Out)
	}
	for _, source := range s.Sources {
		if liesIn(given.Path, source.Path) {
			source.Path = given.Path
		}
		if liesIn(source.Path, given.Path) {
			source.Entity = cmp.Or(given.Entity, source.Entity)
			sources = append(sources, source)
		}
	}
	if len(sources) == 0 {
		return []ingest.Source{given}
	}
	return sources
}

func liesIn(path, folder string) bool {
	if strings.Contains(path+folder, "://") {
		return path == folder
	}
	path, _ = filepath.Abs(path) // Without a working directory, nothing lies anywhere.
	folder, _ = filepath.Abs(folder)
	within, err := filepath.Rel(folder, path)
	return err == nil && filepath.IsLocal(within)
}
