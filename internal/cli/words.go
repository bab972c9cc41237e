package cli

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"github.com/recal/recal/schemas"
)

var english = message.NewPrinter(language.English)

// absent stands for a figure that there is not.
const absent = "-"

// count writes a number with its noun, as in "1 fit" and "2,500 fits".
func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return english.Sprintf("%d %s", n, noun)
}

// printable keeps text that came from a file from moving the terminal's cursor.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

// figure writes a value to four significant digits, or a large one in whole units.
func figure(x float64) string {
	if x >= 1e4 && x < 1e18 {
		return english.Sprintf("%.0f", x)
	}
	return strconv.FormatFloat(x, 'g', 4, 64)
}

type statusCounts map[schemas.Status]int

func (c statusCounts) String() string {
	var parts []string
	total := 0
	for _, status := range []schemas.Status{schemas.OK, schemas.Suspect, schemas.Failed} {
		if total += c[status]; c[status] > 0 {
			parts = append(parts, english.Sprintf("%d %s", c[status], status))
		}
	}
	return count(total, "fit") + ": " + strings.Join(parts, ", ")
}

// describeRejects gives a line to each reason for which a source's rows were dropped, with its first example.
func describeRejects(source *schemas.Source, rejects []schemas.Reject) []string {
	var lines []string
	for _, reason := range slices.Sorted(maps.Keys(source.Rejected)) {
		line := fmt.Sprintf("%s dropped as %s", count(source.Rejected[reason], "record"), reason)
		if i := slices.IndexFunc(rejects, func(r schemas.Reject) bool { return r.Reason == reason && r.Line != nil }); i >= 0 {
			line += fmt.Sprintf(", first at line %d: %s", *rejects[i].Line, rejects[i].Detail)
		}
		lines = append(lines, line)
	}
	return lines
}

// dataNeeded says what a fit to a kind of data must be given.
func dataNeeded(kind schemas.Kind) string {
	switch kind {
	case schemas.KindEquity:
		return "share prices and a balance sheet of the same entity"
	case schemas.KindOptions:
		return "option quotes or a vol surface"
	case schemas.KindCDS:
		return "CDS quotes"
	}
	return string(kind)
}
