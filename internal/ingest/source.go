package ingest

import (
	"errors"
	"net/url"
	"os"
	"strings"

	"github.com/recal/recal/feeds"
)

// Source is a file, a folder, a glob pattern or a URL, with what must be known to read it.
type Source struct {
	Path          string `yaml:"path"`
	feeds.Mapping `yaml:",inline"`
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
	if s.Path == "" {
		return errors.New("it has no path")
	}
	return s.Mapping.Validate()
}

// Name is what tables and logs call the source. It leaves out the parts of a URL that may be secret, and a sheet's
// name tells apart the sources that share a workbook.
func (s *Source) Name() string {
	name := s.Path
	if address, err := url.Parse(name); err == nil && isURL(name) {
		name = (&url.URL{Scheme: address.Scheme, Host: address.Host, Path: address.Path}).String()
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
