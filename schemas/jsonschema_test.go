package schemas_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/google/jsonschema-go/jsonschema"

	"github.com/recal/recal/schemas"
)

var update = flag.Bool("update", false, "rewrite the JSON Schemas from the Go types")

var described = map[string]any{
	"query": schemas.Query{}, "price-request": schemas.PriceRequest{},
	"answer": schemas.Answer{}, "listing": schemas.Listing{}, "history": schemas.History{}, "prices": schemas.Prices{},
	"refusal": schemas.Refusal{}, "latest": schemas.Latest{}, "result": schemas.Result{},
}

func oneOf[T ~string](choices ...T) *jsonschema.Schema {
	schema := &jsonschema.Schema{Type: "string"}
	for _, choice := range choices {
		schema.Enum = append(schema.Enum, string(choice))
	}
	return schema
}

// spelt are the types whose JSON is narrower than their Go kind, or another altogether.
var spelt = map[reflect.Type]*jsonschema.Schema{
	reflect.TypeFor[schemas.Date]():       {Type: "string", Format: "date", Pattern: `^\d{4}-\d\d-\d\d$`},
	reflect.TypeFor[schemas.Moment]():     {Type: "string", Pattern: `^\d{4}-\d\d-\d\d`, Description: "A date, or an RFC 3339 time."},
	reflect.TypeFor[schemas.Tenor]():      {Type: "string", Pattern: `^\d+[DWMYdwmy]$`},
	reflect.TypeFor[schemas.Status]():     oneOf(schemas.OK, schemas.Suspect, schemas.Failed),
	reflect.TypeFor[schemas.Measure]():    oneOf(schemas.RiskNeutral, schemas.Physical),
	reflect.TypeFor[schemas.OptionType](): oneOf(schemas.Call, schemas.Put),
	reflect.TypeFor[schemas.Pricer]():     oneOf(schemas.PricerFourier, schemas.PricerSeries, schemas.PricerFFT, schemas.PricerSinhFFT),
	reflect.TypeFor[schemas.Style]():      oneOf(schemas.European, schemas.American),
	reflect.TypeFor[schemas.Action]():     oneOf(schemas.ActionPin, schemas.ActionUnpin, schemas.ActionOfficial),
}

// allowAdditions lets a reader's copy of a schema accept the optional fields that a version may gain.
func allowAdditions(schema *jsonschema.Schema) {
	if schema == nil {
		return
	}
	schema.AdditionalProperties = nil
	allowAdditions(schema.Items)
	for _, property := range schema.Properties {
		allowAdditions(property)
	}
}

func generate(t *testing.T, message any) []byte {
	t.Helper()
	kind := reflect.TypeOf(message)
	schema, err := jsonschema.ForType(kind, &jsonschema.ForOptions{TypeSchemas: spelt})
	if err != nil {
		t.Fatal(err)
	}
	schema.Schema, schema.Title = "https://json-schema.org/draft/2020-12/schema", kind.Name()
	if _, request := kind.FieldByName("Selector"); !request {
		allowAdditions(schema)
	}
	text, err := json.MarshalIndent(schema, "", " ")
	if err != nil {
		t.Fatal(err)
	}
	return append(text, '\n')
}

func TestTheJSONSchemasAreCurrent(t *testing.T) {
	for name, message := range described {
		want := generate(t, message)
		if *update {
			if err := os.WriteFile(filepath.Join("json", name+".json"), want, 0o600); err != nil {
				t.Fatal(err)
			}
		} else if got, _ := fs.ReadFile(schemas.JSONSchemas(), name+".json"); !bytes.Equal(got, want) {
			t.Errorf("json/%s.json is out of date; run go generate ./schemas", name)
		}
	}
}
