package cli_test

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/recal/recal/internal/cli"
	"github.com/recal/recal/internal/testenv"
)

func TestThePortfolioPageShowsRealOutput(t *testing.T) {
	t.Parallel()
	const counts, book = "sp_yearly_default_counts_1981-2000.csv", "examples/portfolio/us_financials.csv"
	pageShowsRealOutput(t, "risk-portfolio.md", map[string]string{
		"us-financials": sample(t, "data/us-financials"), counts: sample(t, "data/ratings/"+counts), book: testenv.Root(book),
	})
}

// pageShowsRealOutput runs the examples of a page of the manual, with the paths that some of their arguments stand for.
func pageShowsRealOutput(t *testing.T, name string, paths map[string]string) {
	t.Helper()
	page, err := os.ReadFile(testenv.Root("docs", name))
	check(t, err)
	out, examples := t.TempDir(), strings.Split(string(page), "\n    $ recal ")[1:]
	for _, example := range examples {
		lines := strings.Split(example, "\n")
		args := strings.Fields(lines[0])
		for i, arg := range args {
			if path, ok := paths[arg]; ok {
				args[i] = path
			}
		}
		printed := singleSpaced(recal(t, cli.ExitOK, append(args, "--out", out)...).stdout)
		if prose := slices.IndexFunc(lines[1:], func(line string) bool { return line != "" && line[0] != ' ' }); prose >= 0 {
			lines = lines[:1+prose]
		}
		for _, line := range lines[1:] {
			mustContain(t, printed, singleSpaced(line))
		}
	}
	if len(examples) == 0 {
		t.Error("the page has no examples")
	}
}

func singleSpaced(text string) string { return strings.Join(strings.Fields(text), " ") }
