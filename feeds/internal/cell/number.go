package cell

import (
	"math"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// Mark is a decimal mark. The zero value means that it is not settled.
type Mark byte

// The decimal marks.
const (
	Point Mark = '.'
	Comma Mark = ','
)

// Number is a decimal as it was written. Changing its unit moves the decimal mark before anything is rounded, so
// that 14.05% is exactly 1405 basis points.
type Number struct {
	digits   uint64
	exponent int32
	negative bool
	// Unit is the unit that the cell itself states, as in 14.05% or 51.34M.
	Unit Unit
}

const (
	maxNumberLength = 400
	maxExactDigits  = 1 << 53
	maxExactPower   = 22
)

// Float returns the float64 nearest to the number times 10^shift, whatever its Unit. It is infinite on overflow.
func (n Number) Float(shift int) float64 {
	value, exponent := float64(n.digits), int(n.exponent)+shift
	switch {
	case n.digits == 0:
		return 0
	case n.digits > maxExactDigits || exponent > maxExactPower || exponent < -maxExactPower:
		var buffer [32]byte
		text := strconv.AppendInt(append(strconv.AppendUint(buffer[:0], n.digits, 10), 'e'), int64(exponent), 10)
		value, _ = strconv.ParseFloat(string(text), 64) // The only error is overflow, which gives infinity.
	case exponent < 0:
		value /= math.Pow10(-exponent)
	default:
		value *= math.Pow10(exponent)
	}
	if n.negative {
		return -value
	}
	return value
}

// ParseNumber reads a number with the given decimal mark. It may have digit groups, a currency, a unit, an exponent,
// and a minus sign in any of its forms or parentheses in its place.
func ParseNumber(text string, mark Mark) (Number, bool) {
	if len(text) > maxNumberLength {
		return Number{}, false
	}
	if n, ok := ParsePlain(text, mark); ok {
		return n, true
	}
	body, negative, unit := undress(text)
	if body == "" || body[0] == '-' || body[0] == '+' {
		return Number{}, false
	}
	n, ok := ParsePlain(ungroup(body, mark), mark)
	n.negative, n.Unit = negative, unit
	return n, ok
}

// ParsePlain reads a number that has nothing but a sign, digits, the decimal mark and an exponent.
func ParsePlain(text string, mark Mark) (n Number, ok bool) {
	text, n.negative = cutSign(text)
	fraction := false
	for i := range len(text) {
		switch b := text[i]; {
		case isDigit(b) && n.digits < 1e18:
			n.digits, ok = 10*n.digits+uint64(b-'0'), true
			if fraction {
				n.exponent--
			}
		case isDigit(b):
			if !fraction {
				n.exponent++
			}
		case b == byte(mark) && !fraction:
			fraction = true
		case b == 'e' || b == 'E':
			power, err := strconv.ParseInt(text[i+1:], 10, 16)
			n.exponent += int32(power)
			return n, ok && err == nil
		default:
			return n, false
		}
	}
	return n, ok
}

func cutSign(text string) (rest string, negative bool) {
	if text != "" && (text[0] == '-' || text[0] == '+') {
		return text[1:], text[0] == '-'
	}
	return text, false
}

var plainSigns = strings.NewReplacer("−", "-", "–", "-", "‐", "-", "‑", "-", "’", "'", "\u00a0", " ", "\u202f", " ", "\u2009", " ")

// undress strips what surrounds the digits. The body is empty if the surroundings make no sense.
func undress(text string) (body string, negative bool, unit Unit) {
	text = plainSigns.Replace(width.Fold.String(text))
	first, last := strings.IndexAny(text, "0123456789.,"), strings.LastIndexAny(text, "0123456789")
	if first < 0 || last < first {
		return "", false, Unstated
	}
	before, after := text[:first], text[last+1:]
	signs := strings.Count(before, "-") + strings.Count(after, "-")
	if strings.Contains(before, "(") && strings.Contains(after, ")") {
		before, after = strings.Replace(before, "(", "", 1), strings.Replace(after, ")", "", 1)
		signs++
	}
	before, after = bareWord(strings.Replace(before, "+", "", 1)), bareWord(after)
	unit, isUnit := unitWords[after]
	if signs > 1 || !isCurrency(before) || !isUnit && !isCurrency(after) {
		return "", false, Unstated
	}
	return text[first : last+1], signs == 1, unit
}

// bareWord lowers text and drops its spaces, minus signs and currency signs. A dollar's country goes with its sign.
func bareWord(text string) string {
	if country, rest, found := strings.Cut(text, "$"); found && dollarCountries[strings.Trim(country, "- ")] {
		text = rest
	}
	return strings.Map(func(r rune) rune {
		if r == ' ' || r == '-' || unicode.Is(unicode.Sc, r) {
			return -1
		}
		return unicode.ToLower(r)
	}, text)
}

var dollarCountries = wordSet("US C CA A AU HK NZ S R")

func isCurrency(word string) bool { return word == "" || currencyCodes[word] }

// ungroup removes the separators of well-formed digit groups, Western (1,234,567) or Indian (12,34,567).
func ungroup(text string, mark Mark) string {
	integer, _, _ := strings.Cut(text, string(rune(mark)))
	at := strings.IndexAny(integer, ".,' ")
	if at < 1 || at > 3 || integer[0] == '0' {
		return text
	}
	groups := strings.Split(integer, integer[at:at+1])
	size := 3
	if len(groups) > 2 && len(groups[1]) == 2 && at <= 2 {
		size = 2
	}
	for i, group := range groups {
		last := i == len(groups)-1
		if !allDigits(group) || last && len(group) != 3 || !last && i > 0 && len(group) != size {
			return text
		}
	}
	return strings.Join(groups, "") + text[len(integer):]
}

// MarkOf returns the only decimal mark with which text is a number. For text such as 1,234, which is a different
// number with each, it returns no mark and reports the doubt.
func MarkOf(text string) (mark Mark, doubtful bool) {
	if !strings.ContainsAny(text, ".,") {
		return 0, false
	}
	_, point := ParseNumber(text, Point)
	_, comma := ParseNumber(text, Comma)
	switch {
	case point && !comma:
		return Point, false
	case comma && !point:
		return Comma, false
	}
	return 0, point
}

// IsNumber reports whether text is a number with either decimal mark.
func IsNumber(text string) bool {
	if _, ok := ParseNumber(text, Point); ok {
		return true
	}
	_, ok := ParseNumber(text, Comma)
	return ok
}
