package ingest

import (
	"errors"
	"os"
	"strings"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/fit/target"
)

// Source is a file, a folder, a glob pattern or a URL, with what must be known to read it.
type Source struct {
	Path          string `yaml:"path"`
	feeds.Mapping `yaml:",inline"`

	// Every is how often a standing service looks for new data.
	Every target.Age `yaml:"every"`
	// Settle is how long a watched file must stay as it is before it is read.
	Settle target.Age `yaml:"settle"`

	// Headers are sent with each request for a URL. In them and in the URL, ${NAME} stands for an environment variable.
	Headers map[string]string `yaml:"headers"`
	// Timeout and MaxBytes bound one download.
	Timeout  target.Age `yaml:"timeout"`
	MaxBytes bus.Size   `yaml:"max_bytes"`
}

// UnmarshalText lets a configuration give a source as it would be given on the command line: PATH or ENTITY=PATH.
// A path that exists is taken whole, whatever its name.
func (s *Source) UnmarshalText(text []byte) error {
	arg := string(text)
	*s = Source{Path: arg}
	if isURL(arg) || exists(arg) {
		return nil
	}
	for i := len(arg) - 2; i > 0; i-- { // The first = that leaves a real path wins, or else the first of all.
		if rest := arg[i+1:]; arg[i] == '=' && (isURL(rest) || exists(rest) || !isURL(s.Path) && !exists(s.Path)) {
			s.Entity, s.Path = arg[:i], rest
		}
	}
	return nil
}

// Validate checks what can be checked without reading.
func (s *Source) Validate() error {
	switch {
	case s.Path == "":
		return errors.New("it has no path")
	case !isURL(s.Path) && (len(s.Headers) > 0 || s.Timeout != 0 || s.MaxBytes != 0):
		return errors.New("headers, timeout and max_bytes are for a URL")
	case isURL(s.Path) && s.Settle != 0:
		return errors.New("settle is for files, not for a URL")
	}
	return s.Mapping.Validate()
}

// Name is what tables and logs call the source. It leaves out the parts of a URL that may be secret, and a sheet's
// name tells apart the sources that share a workbook.
func (s *Source) Name() string {
	name := s.Path
	if isURL(name) {
		name = urlParts.ReplaceAllString(name, "$1$3")
	}
	if s.Sheet != "" {
		name += "#" + s.Sheet
	}
	return name
}

func isURL(path string) bool {
	return strings.HasPrefix(path, "http://") || strings.HasPrefix(path, "https://")
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
