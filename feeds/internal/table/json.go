package table

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"unicode/utf8"
)

type (
	object = map[string]any
	// record is an object's scalars by name. Those of a nested object are named by their path, as in greeks.delta.
	record = map[string]string
)

var errTooDeep = fmt.Errorf("the JSON is nested more than %d deep, which is the limit", maxJSONDepth)

func openJSON(stream func() (io.Reader, error), start string) (*Table, error) {
	t := new(Table)
	if isJSONLines(start) {
		return t, t.readJSONLines(stream)
	}
	data, err := readAll(stream)
	if err != nil {
		return nil, err
	}
	data = bytes.TrimPrefix(data, []byte(byteOrderMark))
	if !utf8.Valid(data) {
		data = []byte(t.fromCodePage(string(data)))
	}
	root, err := decodeJSON(data)
	if syntax := new(json.SyntaxError); errors.As(err, &syntax) {
		return nil, fmt.Errorf("line %d: %w", 1+bytes.Count(data[:min(int(syntax.Offset), len(data))], []byte{'\n'}), err)
	}
	if err != nil {
		return nil, err
	}
	return t, t.readDocument(root)
}

// isJSONLines looks for an object on one line with another opening on the next.
func isJSONLines(start string) bool { return start[0] == '{' && objectBreak.MatchString(start) }

var objectBreak = regexp.MustCompile(`[^\[,:\s][ \t]*[\r\n]\s*\{`)

// stringOrNonFinite matches strings so as to pass over what is in them.
var stringOrNonFinite = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|NaN|-?Infinity`)

// decodeJSON also takes the bare NaN and Infinity that Python writes, as text.
func decodeJSON(data []byte) (value any, err error) {
	if bytes.Contains(data, []byte("NaN")) || bytes.Contains(data, []byte("Infinity")) {
		data = stringOrNonFinite.ReplaceAllFunc(data, func(match []byte) []byte {
			if match[0] == '"' {
				return match
			}
			return strconv.AppendQuote(nil, string(match))
		})
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	if err := decoder.Decode(&value); err != nil {
		return nil, fmt.Errorf("the JSON is malformed or cut short: %w", err)
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return nil, errors.New("the JSON is followed by other text")
	}
	if nestsDeeper(value, maxJSONDepth) {
		return nil, errTooDeep
	}
	return value, nil
}

func nestsDeeper(value any, limit int) bool {
	var children []any
	switch v := value.(type) {
	case []any:
		children = v
	case object:
		children = slices.Collect(maps.Values(v))
	default:
		return false
	}
	return limit == 0 || slices.ContainsFunc(children, func(child any) bool { return nestsDeeper(child, limit-1) })
}

// readJSONLines takes a first pass for the names, since any line may bring a new one.
func (t *Table) readJSONLines(stream func() (io.Reader, error)) error {
	return t.tabulate(func(yield func(line int, r record, fault error) bool) error {
		lines := t.lines(stream)
		for line, ok := lines.next(); ok; line, ok = lines.next() {
			if trim(line) == "" {
				continue
			}
			value, err := decodeJSON([]byte(line))
			fields, isObject := value.(object)
			if err == nil && !isObject {
				err = errors.New("the line is not a JSON object")
			}
			if !yield(lines.number, flatten(record{}, "", fields), err) {
				return nil
			}
		}
		return lines.failure()
	})
}

// tabulate makes the table of some records, under a header of all their names.
func (t *Table) tabulate(each func(yield func(line int, r record, fault error) bool) error) error {
	seen := map[string]bool{}
	err := each(func(_ int, r record, _ error) bool {
		for name := range r {
			seen[name] = true
		}
		return len(seen) <= maxColumns
	})
	names := slices.Sorted(maps.Keys(seen))
	t.rows = func(yield func(*Row) bool) error {
		row := Row{Cells: slices.Clone(names)}
		if !yield(&row) {
			return nil
		}
		return each(func(line int, r record, fault error) bool {
			row.Line, row.Fault = line, ""
			if fault != nil {
				row.Fault = fault.Error()
			}
			for i, name := range names {
				row.Cells[i] = r[name]
			}
			return yield(&row)
		})
	}
	return err
}

func flatten(into record, prefix string, fields object) record {
	for name, value := range fields {
		if nested, ok := value.(object); ok {
			flatten(into, prefix+name+".", nested)
		} else {
			into[prefix+name] = jsonText(value)
		}
	}
	return into
}

func jsonText(value any) string {
	switch v := value.(type) {
	case nil:
		return ""
	case string:
		return trim(v)
	case json.Number:
		return string(v)
	case bool:
		return strconv.FormatBool(v)
	}
	return fmt.Sprint(value)
}
