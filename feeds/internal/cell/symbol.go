package cell

import (
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/recal/recal/schemas"
)

// Contract is what an option's symbol says. Its expiry is as written, which until 2015 was often a Saturday.
type Contract struct {
	Root   string
	Expiry schemas.Date
	Type   schemas.OptionType
	Strike float64
}

// ParseOCC reads a symbol of the Options Clearing Corporation, padded or not: root, YYMMDD, C or P, and the strike in
// thousandths, as in SPXW190510C00800000.
func ParseOCC(text string) (Contract, bool) {
	const tail = len("190510C00800000")
	if len(text) <= tail {
		return Contract{}, false
	}
	root, code := strings.TrimRight(text[:len(text)-tail], " "), text[len(text)-tail:]
	if root == "" || !allDigits(code[:6]) || !allDigits(code[7:]) || code[6] != 'C' && code[6] != 'P' {
		return Contract{}, false
	}
	expiry, ok := civil(code[:2], whole(code[2:4]), code[4:6])
	c := Contract{strings.TrimPrefix(root, "O:"), expiry.Date, schemas.Call, float64(whole(code[7:])) / 1000}
	if code[6] == 'P' {
		c.Type = schemas.Put
	}
	return c, ok
}

var cboeContract = regexp.MustCompile(
	`^(\d\d|\d{4}) [A-Za-z]{3} (?:\d\d )?([\d.]+) \(([A-Z][A-Z0-9]*?)(?:\d\d(\d\d)([A-X])[\d.]+| ?([A-X])[A-Z])(?:-\w+)?\)$`)

// ParseCBOE reads a contract as CBOE wrote it until 2018: "11 Jan 1075.00 (SPXW1128A1075-E)" has the year, the day
// and a letter for the month, from A for calls and from M for puts. Until 2010 there was no day, as in
// "09 Jan 800.00 (SPX AT-E)", and contracts expired on the Saturday after the third Friday.
func ParseCBOE(text string) (Contract, bool) {
	parts := cboeContract.FindStringSubmatch(text)
	if parts == nil {
		return Contract{}, false
	}
	letter, day := int((parts[5] + parts[6])[0]-'A'), parts[4]
	expiry, ok := civil(parts[1], letter%12+1, day)
	if day == "" {
		expiry, ok = civil(parts[1], letter%12+1, "16")
		expiry.Date += schemas.Date(time.Saturday - expiry.Date.Weekday())
	}
	strike, err := strconv.ParseFloat(parts[2], 64)
	c := Contract{parts[3], expiry.Date, schemas.Call, strike}
	if letter >= 12 {
		c.Type = schemas.Put
	}
	return c, ok && err == nil
}
