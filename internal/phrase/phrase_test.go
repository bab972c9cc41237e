package phrase

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestALongListIsCutButNeverByOne(t *testing.T) {
	for n, want := range map[int]string{
		0:    "none",
		9:    "a, a, a, a, a, a, a, a, a",
		1500: "a, a, a, a, a, a, a, a and 1,492 more",
	} {
		if got := Few(slices.Repeat([]string{"a"}, n)); got != want {
			t.Errorf("%d texts give %q, want %q", n, got, want)
		}
	}
}

func TestErrorsAreCountedOnceEachAndKeepTheirCauses(t *testing.T) {
	if err := FewErrors([]error{nil, nil}); err != nil {
		t.Errorf("no errors give %v", err)
	}
	var errs []error
	for i := range 26 {
		errs = append(errs, fmt.Errorf("line %d: %w", i/2, errors.ErrUnsupported))
	}
	err := FewErrors(errs)
	if !errors.Is(err, errors.ErrUnsupported) || strings.Count(err.Error(), "line") != 10 || !strings.HasSuffix(err.Error(), "\nand 3 more") {
		t.Errorf("13 distinct errors give %v", err)
	}
}

func TestOnlyNearNamesAreSuggested(t *testing.T) {
	known := []string{"C", "JPM", "LEH", "sofr/USD", "treasury/USD"}
	for typed, want := range map[string]string{
		"LEHM": `"LEH"?`, "Lehman": `"LEH"?`, "JMP": `"JPM"?`, "usd": `"sofr/USD" or "treasury/USD"?`, "F": "", "XYZ": "",
	} {
		if got := strings.TrimPrefix(Suggest(typed, known), "; did you mean "); got != want {
			t.Errorf("%s: got %s, want %s", typed, got, want)
		}
	}
}
