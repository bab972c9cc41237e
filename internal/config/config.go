// Package config reads the YAML configuration, strictly, and combines it with the command line into calibrations.
package config

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"go.yaml.in/yaml/v4"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/calibrator/schedule"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/ingest"
	"github.com/recal/recal/internal/web"
	"github.com/recal/recal/market"
)

// Config is a configuration file. The zero value is the same as an empty file.
type Config struct {
	// Out is the output folder.
	Out          string             `yaml:"out"`
	NATS         bus.Config         `yaml:"nats"`
	HTTP         web.Config         `yaml:"http"`
	LogLevel     slog.Level         `yaml:"log_level"`
	Push         ingest.PushConfig  `yaml:"push"`
	Calendars    schedule.Calendars `yaml:"calendars"`
	Sources      []ingest.Source    `yaml:"sources"`
	Entities     map[string]Entity  `yaml:"entities"`
	Calibrations []Block            `yaml:"calibrations"`
	Risk         []RiskBlock        `yaml:"risk"`

	path string
}

// Entity is what the configuration says about one firm or index.
type Entity struct {
	// Aliases are the other names that files give it.
	Aliases      []string `yaml:"aliases"`
	target.Facts `yaml:",inline"`
	// Overrides are settings that apply to this entity in every calibration.
	Overrides Layer `yaml:"overrides"`
}

// Load reads and checks a file. Paths in it are relative to the file.
func Load(path string) (*Config, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	c := &Config{path: path}
	var documents []yaml.Node
	if err = yaml.Load(text, &documents, yaml.WithAllDocuments()); err == nil && len(documents) > 1 {
		err = fmt.Errorf("line %d: a second document starts here; use one", documents[1].Line)
	}
	if err == nil && len(documents) == 1 {
		err = decodeStrictly(&documents[0], c)
	}
	if err == nil {
		err = c.validate()
	}
	if err != nil {
		return nil, c.blame(err)
	}
	for _, path := range slices.Concat([]*string{&c.Out}, c.NATS.Files(), c.HTTP.Files(), c.riskFiles()) {
		if *path != "" {
			*path = c.resolve(*path)
		}
	}
	for i := range c.Sources {
		c.Sources[i].Path = c.resolve(c.Sources[i].Path)
	}
	return c, nil
}

func (c *Config) blame(err error) error { return fmt.Errorf("%s: %w", c.path, err) }

func (c *Config) resolve(path string) string {
	if filepath.IsAbs(path) || strings.Contains(path, "://") {
		return path
	}
	return filepath.Join(filepath.Dir(c.path), path)
}

func (c *Config) validate() error {
	if err := cmp.Or(inBlock("nats", c.NATS.Validate()), inBlock("http", c.HTTP.Validate()), inBlock("push", c.Push.Validate())); err != nil {
		return err
	}
	for i := range c.Sources {
		if err := c.Sources[i].Validate(); err != nil {
			return fmt.Errorf("sources, entry %d: %w", i+1, err)
		}
	}
	owners := map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(c.Entities)) {
		entity := c.Entities[name]
		for _, alias := range append([]string{name}, entity.Aliases...) {
			if owner, taken := owners[strings.ToUpper(alias)]; taken && owner != name {
				return fmt.Errorf("entities: %q names both %s and %s", alias, owner, name)
			}
			owners[strings.ToUpper(alias)] = name
		}
		if err := entity.validate(); err != nil {
			return fmt.Errorf("entities.%s: %w", name, err)
		}
	}
	return c.validateRisk()
}

func inBlock(key string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", key, err)
}

func (e *Entity) validate() error {
	if _, err := market.NewSession(e.Timezone, e.Close); err != nil {
		return err
	}
	if err := e.Validate(); err != nil {
		return err
	}
	if e.Overrides.has("model") || e.Overrides.has("fit") {
		return errors.New("overrides: model and fit belong to a calibration, not to an entity")
	}
	settings, err := e.Overrides.apply(target.Defaults())
	if err != nil {
		return err
	}
	return settings.Validate()
}

// Names returns the entities' aliases.
func (c *Config) Names() ingest.Names {
	aliases := map[string][]string{}
	for name, entity := range c.Entities {
		aliases[name] = entity.Aliases
	}
	return ingest.NewNames(aliases)
}

// Facts returns what the configuration says about each entity's market.
func (c *Config) Facts() map[string]target.Facts {
	facts := map[string]target.Facts{}
	for name, entity := range c.Entities {
		facts[name] = entity.Facts
	}
	return facts
}
