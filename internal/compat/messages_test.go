package compat

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/schemas"
)

// messageTypes are by the first word of a subject, or the name of a bucket.
var messageTypes = map[string]reflect.Type{
	"market": reflect.TypeFor[schemas.Batch](), "sources": reflect.TypeFor[schemas.Manifest](), "jobs": reflect.TypeFor[schemas.Job](),
	"results": reflect.TypeFor[schemas.Results](), schemas.LatestBucket: reflect.TypeFor[schemas.Latest](),
}

func readMessage(t *testing.T, name string, into any) {
	t.Helper()
	body, err := os.ReadFile(filepath.Join(format1, "messages", name))
	check(t, err)
	check(t, json.Unmarshal(body, into))
}

func TestTheMessagesOfFormat1LoseNothingInBeingRead(t *testing.T) {
	entries, err := os.ReadDir(filepath.Join(format1, "messages"))
	check(t, err)
	seen := map[string]bool{}
	for _, entry := range entries {
		family, _, _ := strings.Cut(entry.Name(), ".")
		var then, now any
		message := reflect.New(messageTypes[family]).Interface()
		readMessage(t, entry.Name(), &then)
		readMessage(t, entry.Name(), message)
		body, err := json.Marshal(message)
		check(t, err)
		check(t, json.Unmarshal(body, &now))
		checkKept(t, entry.Name(), then, now)
		seen[family] = true
	}
	if len(seen) != len(messageTypes) {
		t.Errorf("there are samples only of %v", seen)
	}
}

func TestAJobOfFormat1GivesTheRunThatItGaveThen(t *testing.T) {
	var job schemas.Job
	var batch schemas.Batch
	var then schemas.Results
	readMessage(t, "jobs.json", &job)
	readMessage(t, "market.cds.json", &batch)
	readMessage(t, "results.json", &then)
	now, err := fit.Models.Run(t.Context(), &job, records.Unpack(&batch))
	check(t, err)
	if got, want := now.Results[0].Run, then.Results[0].Run; got.RunID != want.RunID || got.Status != schemas.OK {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

// checkKept fails the test unless a JSON value still holds all that it did. It may have gained keys.
func checkKept(t *testing.T, place string, then, now any) {
	t.Helper()
	switch then := then.(type) {
	case map[string]any:
		object, _ := now.(map[string]any)
		for key, value := range then {
			checkKept(t, place+"."+key, value, object[key])
		}
	case []any:
		list, _ := now.([]any)
		if len(list) != len(then) {
			t.Errorf("%s has %d entries, and had %d", place, len(list), len(then))
			return
		}
		for i := range then {
			checkKept(t, fmt.Sprintf("%s[%d]", place, i), then[i], list[i])
		}
	default:
		if then != now {
			t.Errorf("%s is %v, and was %v", place, now, then)
		}
	}
}
