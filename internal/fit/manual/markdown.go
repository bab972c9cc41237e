package manual

import (
	"fmt"
	"strings"

	"github.com/recal/recal/internal/phrase"
)

const preface = "# Models\n\n" +
	"`recal models NAME` prints the same facts. This page is generated: `go test ./internal/fit/manual -update`.\n\n" +
	"A model is fitted to the first kind of data listed unless `--fit` chooses another. `bounds.NAME` moves a parameter's bounds, " +
	"`fix.NAME` holds it, and either overrides a parameter that is fixed by default. `variant.NAME` chooses a form; the first choice is the " +
	"default. A fit to equity has [bounds and drifts of its own](equity.md). [Options](options.md) compares the processes on two " +
	"real surfaces.\n\n"

// Markdown returns the page docs/models.md.
func Markdown(cards []Card) string {
	var page strings.Builder
	page.WriteString(preface + "| model | fitted to | what it is |\n| --- | --- | --- |\n")
	for _, card := range cards {
		fmt.Fprintf(&page, "| [`%s`](#%[1]s) | %s | %s |\n", card.Name, phrase.List(card.Targets), card.Summary)
	}
	for _, card := range cards {
		card.writeMarkdown(&page)
	}
	return page.String()
}

func (c *Card) writeMarkdown(page *strings.Builder) {
	fmt.Fprintf(page, "\n## %s\n\n%s.\n\n    %s\n\n", c.Name, c.Summary, strings.ReplaceAll(c.Dynamics, "; ", "\n    "))
	if len(c.Parameters) > 0 {
		page.WriteString("| parameter | bounds | meaning |\n| --- | --- | --- |\n")
		for _, p := range c.Parameters {
			fmt.Fprintf(page, "| `%s` | %s | %s |\n", p.Name, p.bounds(), p.meaning())
		}
		page.WriteString("\n")
	}
	for _, v := range c.Variants {
		fmt.Fprintf(page, "- `variant.%s` (%s): %s.\n", v.Name, codeList(v.Choices), v.Meaning)
	}
	for _, kind := range c.Targets {
		fmt.Fprintf(page, "- Fitted to `%s` by %s.\n", kind, codeList(c.Methods[kind]))
	}
	if c.Joint {
		page.WriteString("- Fitted [jointly](joint.md) to any two, or all, of `options`, `cds` and `equity`.\n")
	}
	if len(c.Nests) > 0 {
		fmt.Fprintf(page, "- Special cases: %s.\n", codeList(c.Nests))
	}
	fmt.Fprintf(page, "- Source: %s.\n", c.Source)
	if len(c.Caveats) > 0 {
		fmt.Fprintf(page, "\nWhat the data cannot tell:\n\n- %s\n", strings.Join(c.Caveats, "\n- "))
	}
}

func codeList[T any](items []T) string { return "`" + strings.Join(phrase.Texts(items), "`, `") + "`" }
