package config

import (
	"cmp"
	"encoding"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v4"

	"github.com/recal/recal/internal/phrase"
)

// decodeStrictly fills *into from a node. It walks the containers itself, so that an error names the line and the
// key in the user's terms rather than Go's, and leaves the values to the YAML library.
func decodeStrictly[T any](node *yaml.Node, into *T) error {
	return decodeValue(node, reflect.ValueOf(into).Elem(), "")
}

// nodeError is a fault at one place. A node from the command line has no line.
func nodeError(node *yaml.Node, key, format string, args ...any) error {
	place := ""
	if node.Line > 0 {
		place = fmt.Sprintf("line %d: ", node.Line)
	}
	if key != "" {
		place += key + ": "
	}
	return fmt.Errorf("%s%s", place, fmt.Sprintf(format, args...))
}

// nodeDecoder is a type that reads its own node.
type nodeDecoder interface{ decodeNode(*yaml.Node) error }

func decodeValue(node *yaml.Node, v reflect.Value, key string) error {
	switch {
	case node.Kind == yaml.DocumentNode:
		return decodeValue(node.Content[0], v, key)
	case node.Kind == yaml.AliasNode:
		return decodeValue(node.Alias, v, key)
	case node.ShortTag() == "!!null":
		v.SetZero()
		return nil
	case v.Kind() == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		return decodeValue(node, v.Elem(), key)
	}
	switch into := v.Addr().Interface().(type) {
	case nodeDecoder:
		return into.decodeNode(node)
	case encoding.TextUnmarshaler:
		if text, ok := textOf(node); ok {
			if err := into.UnmarshalText([]byte(text)); err != nil {
				return nodeError(node, key, "%v", err)
			}
			return nil
		}
	}
	switch v.Kind() {
	case reflect.Struct, reflect.Map:
		return decodeMapping(node, v, key)
	case reflect.Slice, reflect.Array:
		return decodeList(node, v, key)
	default:
		return decodeScalar(node, v, key)
	}
}

// textOf returns a scalar, or a list of scalars joined by commas.
func textOf(node *yaml.Node) (string, bool) {
	texts := make([]string, len(node.Content))
	for i, item := range node.Content {
		texts[i] = item.Value
	}
	return node.Value + strings.Join(texts, ","), node.Kind != yaml.MappingNode
}

func decodeScalar(node *yaml.Node, v reflect.Value, key string) error {
	if node.Kind != yaml.ScalarNode {
		return nodeError(node, key, "expected one value, not a list or a block")
	}
	if digits, isPercent := strings.CutSuffix(node.Value, "%"); isPercent && v.CanFloat() && !strings.HasSuffix(key, "_bp") {
		// An exponent, unlike a division, makes 99.9% the very number that 0.999 is.
		if fraction, err := strconv.ParseFloat(strings.TrimSpace(digits)+"e-2", 64); err == nil {
			v.SetFloat(fraction)
			return nil
		}
	}
	// The library would cut 1.5 down to 1.
	if _, fraction := strconv.Atoi(node.Value); (!v.CanInt() || fraction == nil) && node.Decode(v.Addr().Interface()) == nil {
		return nil
	}
	wanted := "a number"
	if v.CanInt() {
		wanted = "a whole number"
	} else if v.Kind() == reflect.Bool {
		wanted = "true or false"
	}
	return nodeError(node, key, "%q is not %s", node.Value, wanted)
}

// decodeList takes a lone value as a list of one. Commas part numbers, and any values from the command line.
func decodeList(node *yaml.Node, v reflect.Value, key string) error {
	items := node.Content
	switch {
	case node.Kind == yaml.MappingNode:
		return nodeError(node, key, "expected a list, with - before each entry")
	case node.Kind == yaml.ScalarNode && (v.Type().Elem().Kind() == reflect.Float64 || node.Line == 0):
		for number := range strings.SplitSeq(node.Value, ",") {
			items = append(items, &yaml.Node{Kind: yaml.ScalarNode, Value: strings.TrimSpace(number), Line: node.Line})
		}
	case node.Kind == yaml.ScalarNode:
		items = []*yaml.Node{node}
	}
	if v.Kind() == reflect.Slice {
		v.Set(reflect.MakeSlice(v.Type(), len(items), len(items)))
	} else if len(items) != v.Len() {
		return nodeError(node, key, "expected %d values, not %d", v.Len(), len(items))
	}
	for i, item := range items {
		if err := decodeValue(item, v.Index(i), key); err != nil {
			return err
		}
	}
	return nil
}

// pair is a key and its value.
type pair struct{ key, value *yaml.Node }

// pairsOf returns a mapping's entries, those merged in with << first.
func pairsOf(node *yaml.Node, parent string) ([]pair, error) {
	if node.Kind == yaml.AliasNode {
		node = node.Alias
	}
	if node.Kind != yaml.MappingNode {
		return nil, nodeError(node, parent, "expected a block of keys and values")
	}
	var merged, own []pair
	for entry := range slices.Chunk(node.Content, 2) {
		key := entry[0]
		if slices.ContainsFunc(own, func(p pair) bool { return p.key.Value == key.Value }) {
			return nil, nodeError(key, parent, "%q is given twice", key.Value)
		}
		if key.Value != "<<" {
			own = append(own, pair{key, entry[1]})
			continue
		}
		if anchor := entry[1].Alias; anchor == nil || contains(anchor, key) {
			return nil, nodeError(key, parent, "<< must name an earlier block, as in <<: *defaults")
		}
		inherited, err := pairsOf(entry[1], parent)
		if err != nil {
			return nil, err
		}
		merged = append(merged, inherited...)
	}
	return append(merged, own...), nil
}

func contains(tree, node *yaml.Node) bool {
	return tree == node || slices.ContainsFunc(tree.Content, func(child *yaml.Node) bool { return contains(child, node) })
}

func decodeMapping(node *yaml.Node, v reflect.Value, parent string) error {
	pairs, err := pairsOf(node, parent)
	for i := 0; err == nil && i < len(pairs); i++ {
		err = decodePair(pairs[i], v, parent)
	}
	return err
}

// decodePair sets one field of a struct or one entry of a map. In a struct, the key a.b stands for b within a.
func decodePair(p pair, v reflect.Value, parent string) error {
	name := p.key.Value
	if v.Kind() == reflect.Map {
		if v.IsNil() {
			v.Set(reflect.MakeMap(v.Type()))
		}
		key, value := reflect.ValueOf(name).Convert(v.Type().Key()), reflect.New(v.Type().Elem()).Elem()
		err := decodeValue(p.value, value, strings.TrimPrefix(parent+"."+name, "."))
		if p.value.ShortTag() == "!!null" && value.Kind() != reflect.Struct {
			value = reflect.Value{} // Removes the entry, where a zero would be a setting.
		}
		v.SetMapIndex(key, value)
		return err
	}
	name, inner, dotted := strings.Cut(name, ".")
	fields := fieldsOf(v)
	field, known := fields[name]
	path := strings.TrimPrefix(parent+"."+name, ".")
	switch {
	case known && !dotted:
		return decodeValue(p.value, field, path)
	case known && (field.Kind() == reflect.Map || field.Kind() == reflect.Struct):
		return decodePair(pair{&yaml.Node{Value: inner, Line: p.key.Line}, p.value}, field, path)
	default:
		return nodeError(p.key, parent, "unknown key %q%s", p.key.Value, suggest(name, slices.Sorted(maps.Keys(fields))))
	}
}

// fieldsOf returns a struct's fields by their YAML names, those of inlined structs among them.
func fieldsOf(v reflect.Value) map[string]reflect.Value {
	fields := map[string]reflect.Value{}
	for field, value := range v.Fields() {
		switch name, option, _ := strings.Cut(field.Tag.Get("yaml"), ","); {
		case option == "inline":
			maps.Copy(fields, fieldsOf(value))
		case name != "" && name != "-":
			fields[name] = value
		}
	}
	return fields
}

func suggest(typed string, known []string) string {
	return cmp.Or(phrase.Suggest(typed, known), "; the keys are "+phrase.List(known))
}
