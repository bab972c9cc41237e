package config

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"go.yaml.in/yaml/v4"

	"github.com/recal/recal/internal/calibrator/plan"
	"github.com/recal/recal/internal/fit/target"
)

// Layer is some of the keys of a calibration block. Layers go on top of the defaults in this order: the block, the
// entity's overrides, the command line.
type Layer []pair

// ParseSettings reads the arguments of --set.
func ParseSettings(assignments []string) (Layer, error) {
	var layer Layer
	for _, assignment := range assignments {
		key, text, ok := strings.Cut(assignment, "=")
		if !ok {
			return nil, fmt.Errorf("%q is not of the form KEY=VALUE", assignment)
		}
		value := &yaml.Node{Kind: yaml.ScalarNode, Value: strings.Trim(text, "[] ")}
		if text == "null" {
			value.Tag = "!!null"
		}
		layer = append(layer, pair{&yaml.Node{Value: strings.TrimSpace(key)}, value})
	}
	return layer, nil
}

func (l *Layer) decodeNode(node *yaml.Node) (err error) {
	*l, err = pairsOf(node, "")
	return err
}

func (l Layer) has(key string) bool {
	return slices.ContainsFunc(l, func(p pair) bool { return p.key.Value == key })
}

func (l Layer) apply(settings target.Settings) (target.Settings, error) {
	block, err := l.applyToBlock(Block{Settings: settings}, false)
	return block.Settings, err
}

// applyToBlock also accepts the keys of a block that are not settings, if whole is set.
func (l Layer) applyToBlock(block Block, whole bool) (Block, error) {
	block.Fix, block.Bounds, block.Variant = maps.Clone(block.Fix), maps.Clone(block.Bounds), maps.Clone(block.Variant)
	into := reflect.ValueOf(&block.Settings).Elem()
	if whole {
		into = reflect.ValueOf(&block).Elem()
	}
	for _, p := range l {
		if err := decodePair(p, into, ""); err != nil {
			return block, err
		}
	}
	return block, nil
}

// Block is an entry of calibrations.
type Block struct {
	// Name is by default the model, the kind fitted and a hash of the settings that are not defaults.
	Name string `yaml:"name"`
	// Entities is by default all that have data of the kind fitted.
	Entities        []string `yaml:"entities"`
	plan.Timing     `yaml:",inline"`
	target.Settings `yaml:",inline"`

	line int
}

func (b *Block) decodeNode(node *yaml.Node) error {
	pairs, err := pairsOf(node, "calibrations")
	if err != nil {
		return err
	}
	if *b, err = Layer(pairs).applyToBlock(Block{Settings: target.Defaults(), line: node.Line}, true); err == nil && b.Model == "" {
		return nodeError(node, "calibrations", "this entry has no model")
	}
	return err
}
