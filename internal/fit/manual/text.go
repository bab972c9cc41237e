package manual

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"unicode/utf8"

	"github.com/recal/recal/internal/phrase"
)

// WriteList gives each model a line.
func WriteList(out io.Writer, cards []Card) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "MODEL\tFITTED TO\tWHAT IT IS")
	for _, card := range cards {
		fmt.Fprintf(table, "%s\t%s\t%s\n", card.Name, phrase.List(card.Targets), card.Summary)
	}
	fmt.Fprintln(table, "\n`recal models NAME` gives a model's dynamics, parameters, bounds, variants and methods.")
	return table.Flush()
}

// WriteText gives each model in full, for a terminal.
func WriteText(out io.Writer, cards []Card) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for i, card := range cards {
		if i > 0 {
			fmt.Fprintln(table)
		}
		fmt.Fprintf(table, "%s: %s\n", card.Name, card.Summary)
		var parameters, variants, fits, caveats []string
		for _, p := range card.Parameters {
			parameters = append(parameters, p.Name+"\t"+p.bounds()+"\t"+p.meaning())
		}
		for _, v := range card.Variants {
			variants = append(variants, fmt.Sprintf("--set variant.%s=%s\t%s", v.Name, strings.Join(v.Choices, "|"), v.Meaning))
		}
		for _, kind := range card.Targets {
			fits = append(fits, wrap(fmt.Sprintf("--fit %s, by --method %s", kind, phrase.List(card.Methods[kind])))...)
		}
		if card.Joint {
			fits = append(fits, "--fit options,cds,equity, or any two of them, for one fit to those markets together")
		}
		for _, caveat := range card.Caveats {
			caveats = append(caveats, wrap(caveat)...)
		}
		writeSection(table, "Dynamics", strings.Split(card.Dynamics, "; "))
		writeSection(table, "Parameters", parameters)
		writeSection(table, "Variants, the default first", variants)
		writeSection(table, "Fitted to", fits)
		writeSection(table, "Special cases", wrap(phrase.List(card.Nests)))
		writeSection(table, "What the data cannot tell", caveats)
		writeSection(table, "Source", wrap(card.Source))
	}
	return table.Flush()
}

func writeSection(out io.Writer, title string, lines []string) {
	if len(lines) > 0 {
		fmt.Fprintf(out, "\n%s:\n  %s\n", title, strings.Join(lines, "\n  "))
	}
}

// wrap breaks text into lines, and indents all but the first.
func wrap(text string) (lines []string) {
	const width = 100
	for word := range strings.FieldsSeq(text) {
		switch last := len(lines) - 1; {
		case last < 0:
			lines = append(lines, word)
		case utf8.RuneCountInString(lines[last]+word) < width:
			lines[last] += " " + word
		default:
			lines = append(lines, "  "+word)
		}
	}
	return lines
}
