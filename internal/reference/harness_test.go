package reference

import (
	"cmp"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

type referenceCase struct {
	ID       string          `json:"id"`
	Model    string          `json:"model"`
	Quantity string          `json:"quantity"`
	Inputs   json.RawMessage `json:"inputs"`
	Expected json.RawMessage `json:"expected"`
	AbsTol   float64         `json:"abs_tol"`
}

// An evaluator returns a number, a string, or a list of either; anything that JSON writes as one will do.
type evaluator func(t *testing.T, inputs json.RawMessage) (any, error)

type subject struct{ model, quantity string }

var evaluators = map[subject]evaluator{}

// register makes evaluate the way to compute a model's quantity. The case's inputs are decoded into In.
func register[In, Out any](model, quantity string, evaluate func(t *testing.T, in In) (Out, error)) {
	evaluators[subject{model, quantity}] = func(t *testing.T, inputs json.RawMessage) (any, error) {
		var in In
		if err := json.Unmarshal(inputs, &in); err != nil {
			t.Fatalf("inputs: %v", err)
		}
		return evaluate(t, in)
	}
}

func TestReference(t *testing.T) {
	dir := cmp.Or(os.Getenv("RECAL_REFERENCE"), "testdata")
	files, err := filepath.Glob(filepath.Join(dir, "*.json"))
	if err != nil || len(files) == 0 {
		t.Fatalf("no reference files in %s (%v)", dir, err)
	}
	for _, file := range files {
		for _, c := range readCases(t, file) {
			t.Run(c.ID, c.run)
		}
	}
}

func readCases(t *testing.T, file string) []referenceCase {
	t.Helper()
	text, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	var cases []referenceCase
	if err := json.Unmarshal(text, &cases); err != nil {
		t.Fatalf("%s: %v", file, err)
	}
	return cases
}

func (c referenceCase) run(t *testing.T) {
	evaluate, ok := evaluators[subject{c.Model, c.Quantity}]
	if !ok {
		if slices.Contains(skipped[c.Model], c.Quantity) {
			t.Skipf("recal has no %s", c.Model)
		}
		t.Fatalf("unknown model or quantity: %s, %s", c.Model, c.Quantity)
	}
	got, err := evaluate(t, c.Inputs)
	if string(c.Expected) == `"error"` {
		if err == nil {
			t.Fatalf("got %v, want the input refused", got)
		}
		return
	}
	if err != nil {
		t.Fatal(err)
	}
	encoded, err := json.Marshal(got)
	if err != nil {
		t.Fatalf("got %v: %v", got, err)
	}
	if !agree(decode(t, encoded), decode(t, c.Expected), c.AbsTol) {
		t.Errorf("got %s, want %s within %g", encoded, c.Expected, c.AbsTol)
	}
}

func decode(t *testing.T, text []byte) (value any) {
	t.Helper()
	if err := json.Unmarshal(text, &value); err != nil {
		t.Fatal(err)
	}
	return value
}

func agree(got, want any, tolerance float64) bool {
	switch want := want.(type) {
	case float64:
		number, ok := got.(float64)
		return ok && math.Abs(number-want) <= tolerance
	case string:
		return got == want
	case []any:
		list, ok := got.([]any)
		return ok && slices.EqualFunc(list, want, func(g, w any) bool { return agree(g, w, tolerance) })
	}
	return false
}

func TestSkipListHoldsNothingThatIsBuilt(t *testing.T) {
	for s := range evaluators {
		if slices.Contains(skipped[s.model], s.quantity) {
			t.Errorf("%s, %s has an evaluator: take it off the skip list", s.model, s.quantity)
		}
	}
}
