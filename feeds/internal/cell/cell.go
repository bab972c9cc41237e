// Package cell reads the text of one cell as people and vendors spell it: numbers, dates, tenors, column headings,
// option symbols and file names. It never guesses. Where a spelling has two meanings, the caller says which applies.
package cell

import "strings"

var missingMarks = wordSet(`- -- --- – — . .. ... ? na n/a n.a. n.a n/d nc nd nm nan nat null none nil <na> <nil> \n missing`)

// Missing reports whether text is blank, a mark for no value, or a spreadsheet's error value such as #N/A.
func Missing(text string) bool {
	switch {
	case text == "" || text[0] == '#':
		return true
	case isDigit(text[0]) || len(text) > len("missing"):
		return false
	}
	return missingMarks[strings.ToLower(text)]
}

// formulaStarts are the characters with which a spreadsheet formula can begin, and the apostrophe that disarms them.
const formulaStarts = "=+-@\t\r'"

// Protect puts an apostrophe before text that a spreadsheet would evaluate.
func Protect(text string) string {
	if text != "" && strings.IndexByte(formulaStarts, text[0]) >= 0 {
		return "'" + text
	}
	return text
}

// Unprotect undoes [Protect].
func Unprotect(text string) string {
	if len(text) > 1 && text[0] == '\'' && strings.IndexByte(formulaStarts, text[1]) >= 0 {
		return text[1:]
	}
	return text
}

func wordSet(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

func isDigit(b byte) bool { return b-'0' <= 9 }

func allDigits(text string) bool {
	for i := range len(text) {
		if !isDigit(text[i]) {
			return false
		}
	}
	return text != ""
}

// whole returns the value of a short run of digits.
func whole(digits string) int {
	n := 0
	for i := range len(digits) {
		n = 10*n + int(digits[i]-'0')
	}
	return n
}
