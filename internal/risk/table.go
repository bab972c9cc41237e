package risk

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/internal/phrase"
)

// EveryHeading tells [Book.Table] that all of a file's columns are data, as in a matrix.
var EveryHeading = regexp.MustCompile("")

// Table reads a file through the general table reader, and notes what that assumed. The patterns match the headings
// of further columns that the analysis reads. Any other column is refused if leaving it out may well change the answer.
func (b *Book) Table(ctx context.Context, path string, columns []feeds.Column, further ...*regexp.Regexp) (*feeds.Table, error) {
	mapping := b.mapping(path)
	table, err := feeds.ReadTable(ctx, path, columns, mapping)
	if err != nil {
		return nil, err
	}
	table.Others = slices.DeleteFunc(table.Others, func(heading string) bool {
		return slices.ContainsFunc(mapping.Ignore, func(ignored string) bool { return strings.EqualFold(ignored, heading) })
	})
	var faults []error
	for _, heading := range table.Others {
		if heading != "" && !slices.ContainsFunc(further, func(pattern *regexp.Regexp) bool { return pattern.MatchString(heading) }) {
			faults = append(faults, checkUnused(path, table, columns, heading))
		}
	}
	if err := phrase.FewErrors(faults); err != nil {
		return nil, err
	}
	for _, assumption := range table.Assumptions {
		b.Note("%s: %s", path, assumption)
	}
	return table, b.hash(table.Rows)
}

func checkUnused(path string, table *feeds.Table, columns []feeds.Column, heading string) error {
	var found, absent []feeds.Column
	hasNumbers := slices.ContainsFunc(table.Rows, func(row feeds.Row) bool { _, ok := row.Numbers[heading]; return ok })
	for _, c := range columns {
		if slices.Contains(table.Found, c.Name) {
			found = append(found, c)
		} else if hasNumbers || !slices.Contains([]feeds.Shape{feeds.Number, feeds.Amount, feeds.Fraction}, c.Shape) {
			absent = append(absent, c)
		}
	}
	ignore := "--set " + shellWord("read.ignore="+heading)
	either := func(field string) string {
		return fmt.Sprintf("use it with --set %s, or leave it out with %s", shellWord("read.columns."+field+"="+heading), ignore)
	}
	if meant, degree := closest(heading, absent); degree > unlike {
		// A second heading for a column that is there, such as Name beside Ticker, stands for no other.
		if _, taken := closest(heading, found); degree > taken {
			return fmt.Errorf("%s: it has no column %s, and %q resembles that; %s", path, meant, heading, either(meant))
		}
	}
	switch {
	case !holdsDirections(table, heading):
		return nil
	case slices.ContainsFunc(absent, func(c feeds.Column) bool { return c.Name == "direction" }):
		return fmt.Errorf("%s: the column %q holds directions, and is not recognised; %s", path, heading, either("direction"))
	}
	return fmt.Errorf("%s: the column %q holds directions, which would have no effect; leave it out with %s", path, heading, ignore)
}

func shellWord(text string) string {
	if strings.ContainsAny(text, " ()[]&;|<>*?#") {
		return `"` + text + `"`
	}
	return text
}

// likeness is how closely a heading resembles another.
type likeness uint8

const (
	unlike likeness = iota
	sharesWords
	misspelt
	same
)

// closest returns the name of the column that a heading is most like.
func closest(heading string, columns []feeds.Column) (name string, most likeness) {
	for _, c := range columns {
		for _, known := range append([]string{c.Name}, c.Headings...) {
			if degree := compareHeadings(heading, known); degree > most {
				name, most = c.Name, degree
			}
		}
	}
	return name, most
}

func compareHeadings(heading, known string) likeness {
	key, _ := feeds.ParseHeading(heading)
	knownKey, _ := feeds.ParseHeading(known)
	lacks := func(word string) bool {
		const shortest = 4
		return word != "of" && !slices.ContainsFunc(wordsOf(heading), func(own string) bool {
			return own == word || misspells(own, word) || len(own) >= shortest && strings.HasPrefix(word, own)
		})
	}
	switch {
	case key == knownKey:
		return same
	case misspells(key, knownKey):
		return misspelt
	case !slices.ContainsFunc(wordsOf(known), lacks):
		return sharesWords
	}
	return unlike
}

// misspells allows a short word only a change of order, and no word another first letter: trade is not grade.
func misspells(typed, word string) bool {
	const short, long = 4, 9
	if typed == "" || !strings.HasPrefix(word, typed[:1]) {
		return false
	}
	switch slips := phrase.Slips(typed, word); {
	case len(word) <= short:
		return slips == 1 && len(typed) == len(word) && strings.Trim(typed, word)+strings.Trim(word, typed) == ""
	case len(word) < long:
		return slips <= 1
	default:
		return slips <= 2
	}
}

func wordsOf(text string) []string {
	return strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return !unicode.IsLetter(r) })
}

var direction = regexp.MustCompile(`(?i)^(buy(er)?|sell(er)?|bought|sold|long|short|pay(er)?|rec(eiver?)?)([ _-](fixed|float(ing)?|protection))?$`)

func holdsDirections(table *feeds.Table, heading string) (holds bool) {
	for _, row := range table.Rows {
		if text, filled := row.Texts[heading]; filled {
			if holds = direction.MatchString(text); !holds {
				break
			}
		}
	}
	return holds
}
