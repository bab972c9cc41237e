package manual

import (
	"flag"
	"os"
	"strings"
	"testing"

	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/testenv"
)

var update = flag.Bool("update", false, "rewrite docs/models.md")

func TestTheModelsPageIsCurrent(t *testing.T) {
	path, want := testenv.Root("docs", "models.md"), Markdown(Cards(fit.Models))
	if *update {
		if err := os.WriteFile(path, []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("docs/models.md is out of date (%v); run go test ./internal/fit/manual -update", err)
	}
}

func TestTheListGivesEachModelOneLine(t *testing.T) {
	var out strings.Builder
	if err := WriteList(&out, Cards(fit.Models)); err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(out.String(), "\n")
	for i, entry := range fit.Models {
		if spec := entry.Model.Spec(); !strings.HasPrefix(lines[1+i], spec.Name+" ") || !strings.HasSuffix(lines[1+i], spec.Summary) {
			t.Errorf("the line of %s is %q", spec.Name, lines[1+i])
		}
	}
}

func TestOneModelIsGivenInFull(t *testing.T) {
	entry, err := fit.Models.Find("vgsa")
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if err := WriteText(&out, Cards(fit.Catalogue{entry})); err != nil {
		t.Fatal(err)
	}
	text := strings.Join(strings.Fields(out.String()), " ")
	for _, want := range []string{
		"dτ = y dt", "clock_initial fixed at 1", "clock_kappa 0.01 to 100", "jumps per year (with variant.jumps=on)",
		"--set variant.factor=off|on", "--fit options, by --method auto", "Special cases: vg, gbmsa", "depends_on names", "Yor (2003)",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("%q is missing from:\n%s", want, &out)
		}
	}
}
