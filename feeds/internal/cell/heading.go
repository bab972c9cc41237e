package cell

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

var (
	bracketed   = regexp.MustCompile(`[(\[][^()\[\]]*[)\]]`)
	basisPoints = regexp.MustCompile(`basis[ _-]?points?`)
	// remarks say nothing about which quantity a column holds.
	remarks = wordSet("in of us per share shares year years annum p a yyyy dd units local text date count number")
)

// Heading splits a column's heading into a key and the unit that it states. The key has only lower-case letters and
// digits, so that "Spread (bps)", "spread_bp" and "[SPREAD]" share one. A remark that may change the meaning, as in
// "Close (adjusted)", stays in the key.
func Heading(text string) (key string, unit Unit) {
	text = fold(text)
	if strings.Contains(text, "%") {
		unit = Percent
	}
	bare := bracketed.ReplaceAllStringFunc(text, func(remark string) string {
		stated, ok := UnitNote(remark)
		if !ok {
			return remark
		}
		unit = max(unit, stated)
		return " "
	})
	parts := words(bare)
	if len(parts) == 0 {
		return strings.Join(words(text), ""), Unstated
	}
	for n := len(parts); n > 1 && endsWithUnit(parts, bare); n-- {
		unit, parts = max(unit, unitWords[parts[n-1]]), parts[:n-1]
	}
	return strings.Join(parts, ""), unit
}

// endsWithUnit takes a single letter for a unit only after a currency, since the M of "Spread 6 M" is a month.
func endsWithUnit(parts []string, text string) bool {
	last := parts[len(parts)-1]
	if len(last) == 1 && !currencyCodes[parts[len(parts)-2]] && !strings.ContainsAny(text, "$€£") {
		return false
	}
	return unitWords[last] != Unstated || currencyCodes[last] || last == "in"
}

// UnitNote reads text that says nothing but a unit or a currency, such as "USD millions" or "(%)".
func UnitNote(text string) (unit Unit, ok bool) {
	text = fold(text)
	if strings.Contains(text, "%") {
		unit = Percent
	}
	parts := words(text)
	for _, word := range parts {
		stated, isUnit := unitWords[word]
		if !isUnit && !currencyCodes[word] && !remarks[word] {
			return Unstated, false
		}
		unit = max(unit, stated)
	}
	if slices.Contains(parts, "yyyy") { // Its "mm" is a month.
		return Unstated, true
	}
	return unit, true
}

// Key returns the key of a [Heading].
func Key(text string) string {
	key, _ := Heading(text)
	return key
}

// fold lowers text, strips its accents and shortens "basis points".
func fold(text string) string {
	text = strings.Map(func(r rune) rune {
		if r > unicode.MaxASCII && unicode.Is(unicode.Mn, r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKD.String(text))
	if strings.Contains(text, "basis") {
		return basisPoints.ReplaceAllString(text, "bp")
	}
	return text
}

func words(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}
