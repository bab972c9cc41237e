package config

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"go.yaml.in/yaml/v4"

	"github.com/recal/recal/internal/analyst"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/schemas"
)

// RiskBlock is an entry of risk.
type RiskBlock struct{ analyst.Task }

// riskHead is the keys of a [RiskBlock] that are not settings of its analysis.
type riskHead struct {
	Name     string               `yaml:"name"`
	Kind     schemas.AnalysisKind `yaml:"kind"`
	Schedule []string             `yaml:"schedule"`
	Timezone schemas.Zone         `yaml:"timezone"`
	Calendar string               `yaml:"calendar"`
	CatchUp  *target.Age          `yaml:"catch_up"`
}

func (b *RiskBlock) decodeNode(node *yaml.Node) error {
	pairs, err := pairsOf(node, "risk")
	if err != nil {
		return err
	}
	var head riskHead
	var own, settings Layer
	for _, p := range pairs {
		if _, known := fieldsOf(reflect.ValueOf(head))[p.key.Value]; known {
			own = append(own, p)
		} else {
			settings = append(settings, p)
		}
	}
	if err := own.decode(&head); err != nil {
		return err
	}
	i := slices.IndexFunc(analyst.Kinds, func(kind risk.Kind) bool { return kind.Name == head.Kind })
	if i < 0 || head.Name == "" {
		return nodeError(node, "risk", "this entry needs a name, and a kind that is one of %s", kindNames())
	}
	b.Name, b.Kind = head.Name, head.Kind
	b.Timing.Schedule, b.Timing.Timezone, b.Timing.Calendar, b.Timing.CatchUp = head.Schedule, head.Timezone, head.Calendar, head.CatchUp
	if b.Analysis, err = analyst.Kinds[i].New(nil); err != nil {
		return err
	}
	if err := settings.decode(b.Analysis); err != nil {
		return err
	}
	if err := ValidateAnalysis(b.Analysis); err != nil {
		return nodeError(node, "risk "+b.Name, "%v", err)
	}
	return nil
}

func kindNames() string {
	var names []string
	for _, kind := range analyst.Kinds {
		names = append(names, string(kind.Name))
	}
	return strings.Join(names, ", ")
}

// ApplyTo changes the settings of an analysis.
func (l Layer) ApplyTo(analysis risk.Analysis) error { return l.decode(analysis) }

// decode sets the layer's keys in the struct that is pointed to.
func (l Layer) decode(into any) error {
	for _, p := range l {
		if err := decodePair(p, reflect.ValueOf(into).Elem(), ""); err != nil {
			return err
		}
	}
	return nil
}

// ValidateAnalysis checks the common settings of an analysis, and then its own.
func ValidateAnalysis(analysis risk.Analysis) error {
	if err := analysis.Shared().Validate(); err != nil {
		return err
	}
	return analysis.Validate()
}

// Tasks returns the configured analyses.
func (c *Config) Tasks() (tasks []analyst.Task) {
	for _, block := range c.Risk {
		tasks = append(tasks, block.Task)
	}
	return tasks
}

func (c *Config) validateRisk() error {
	for i := range c.Risk {
		block := &c.Risk[i]
		err := c.Calendars.Check(&block.Timing)
		if slices.ContainsFunc(c.Risk[:i], func(other RiskBlock) bool { return other.Name == block.Name }) {
			err = errors.New("the name is used twice")
		}
		if err != nil {
			return fmt.Errorf("risk %s: %w", block.Name, err)
		}
	}
	return nil
}

// riskFiles returns the settings that name files.
func (c *Config) riskFiles() (paths []*string) {
	for _, block := range c.Risk {
		for _, key := range risk.Keys(block.Analysis) {
			if key.IsPath {
				paths = append(paths, key.Value.Addr().Interface().(*string))
			}
		}
	}
	return paths
}
