package ingest

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	fastjson "github.com/segmentio/encoding/json"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/schemas"
)

// envelope is a [schemas.Push] whose records are still text, so that one bad record does not lose the rest.
type envelope struct {
	schemas.Message
	schemas.PushTerms
	Options       []json.RawMessage `json:"options"`
	VolSurface    []json.RawMessage `json:"vol_surface"`
	Equity        []json.RawMessage `json:"equity"`
	BalanceSheets []json.RawMessage `json:"balance_sheets"`
	CDS           []json.RawMessage `json:"cds"`
	Rates         []json.RawMessage `json:"rates"`
	Events        []json.RawMessage `json:"events"`
	Transitions   []json.RawMessage `json:"transitions"`
	DefaultRates  []json.RawMessage `json:"default_rates"`
}

// decode reads the body as a [schemas.Push], whose terms win over those that the transport gave.
func (p *push) decode() error {
	if err := checkShape(p.body); err != nil {
		return err
	}
	e := envelope{PushTerms: p.PushTerms}
	if err := decodeStrictly(p.body, &e); err != nil {
		return fmt.Errorf("this is not a push message: %w (over HTTP, send a vendor's file with ?file=NAME)", err)
	}
	if e.Version != 0 && e.Version != schemas.Version {
		return fmt.Errorf("the push has format %d and this service reads format %d", e.Version, schemas.Version)
	}
	p.PushTerms = e.PushTerms
	p.read = func(_ context.Context, emit func(*feeds.Chunk) error) (schemas.Source, error) {
		var c feeds.Chunk
		c.Rejects = slices.Concat(
			decodeAll(records.Options, e.Options, &c.Records, ""),
			decodeAll(records.VolSurface, e.VolSurface, &c.Records, ""),
			decodeAll(records.Equity, e.Equity, &c.Records, ""),
			decodeAll(records.BalanceSheets, e.BalanceSheets, &c.Records, ""),
			decodeAll(records.CDS, e.CDS, &c.Records, ""),
			decodeAll(records.Rates, e.Rates, &c.Records, "zero_rate"),
			decodeAll(records.Events, e.Events, &c.Records, ""),
			decodeAll(records.Transitions, e.Transitions, &c.Records, "probability"),
			decodeAll(records.DefaultRates, e.DefaultRates, &c.Records, "default_rate"),
		)
		return schemas.Source{Layout: "push"}, emit(&c)
	}
	return nil
}

// checkShape bounds the stack and the memory that decoding takes, which the size of the text alone does not.
func checkShape(text []byte) error {
	const recordDepth, deepest, mostRecords = 2, 32, 500_000
	depth, items, quoted := 0, 0, false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '"':
			quoted = !quoted
		case c == '\\':
			i++
		case quoted:
		case c == '{' || c == '[':
			if depth++; depth > deepest {
				return fmt.Errorf("this is not a push message: it is nested more than %d deep", deepest)
			}
		case c == '}' || c == ']':
			depth--
		case c == ',' && depth == recordDepth:
			if items++; items >= mostRecords {
				return fmt.Errorf("the push has more than %d records; split it", mostRecords)
			}
		}
	}
	return nil
}

// decodeAll adds a kind's records to a set. Required names a field that may be 0, so that its absence would not show.
func decodeAll[T any, P records.Record[T]](table records.Table[T, P], texts []json.RawMessage, set *schemas.Records, required string) (rejects []schemas.Reject) {
	rows := make([]T, 0, len(texts))
	for i, text := range texts {
		rows = append(rows, *new(T))
		row, line := &rows[len(rows)-1], int32(i+1)
		if err := cmp.Or(decodeStrictly(text, row), requireField(text, required)); err != nil {
			rows = rows[:len(rows)-1]
			rejects = append(rejects, schemas.Reject{Line: new(line), Reason: reasonMalformed, Detail: fmt.Sprintf("%s: %.200s", table.Kind(), err)})
		} else {
			P(row).Stamped().Line = line
		}
	}
	*table.In(set) = rows
	return rejects
}

func requireField(text []byte, name string) error {
	if name == "" {
		return nil
	}
	var fields map[string]any
	if err := json.Unmarshal(text, &fields); err != nil || fields[name] == nil {
		return cmp.Or(err, fmt.Errorf("the record has no %s", name))
	}
	return nil
}

// decodeStrictly refuses unknown fields. The standard decoder, which is much slower, words the errors.
func decodeStrictly[T any](text []byte, into *T) error {
	rest, err := fastjson.Parse(text, into, fastjson.DisallowUnknownFields|fastjson.DontCopyRawMessage)
	if err == nil && len(bytes.TrimSpace(rest)) > 0 {
		return errors.New("there is more after its closing brace")
	} else if err == nil {
		return nil
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	err = cmp.Or(decoder.Decode(new(T)), err)
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		field := mismatch.Field[strings.LastIndex(mismatch.Field, ".")+1:]
		return fmt.Errorf("%s cannot be a JSON %s", cmp.Or(field, "it"), mismatch.Value)
	}
	return errors.New(strings.TrimPrefix(err.Error(), "json: "))
}
