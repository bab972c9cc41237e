package layouts

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/schemas"
)

// cdsTicker is what a column's heading says of the contract below it.
type cdsTicker struct {
	entity, currency, tier, clause string
	tenor                          schemas.Tenor
	// certain is set if only a CDS is named so, and foreign if only something else is.
	certain, foreign bool
}

var (
	// shortCDSCode is Bloomberg's C, name, seniority, currency and years, as in CRDN1U5.
	shortCDSCode = regexp.MustCompile(`^C([A-Z]{1,5})([12])([UEJ])(10|[1-9])\s*(?:[A-Z]{4}\s+)?(?:INDEX|CURNCY|CORP)?$`)
	// opaqueCDSCode is a serial number, as in CY084531.
	opaqueCDSCode = regexp.MustCompile(`^(C[A-Z]\d{6})\s*(?:[A-Z]{4}\s+)?(?:INDEX|CURNCY|CORP)?$`)
	// datastreamCDS is Datastream's name of a series, as in "ACME CORP SNR MM14 5Y E - CDS PREM. MID".
	datastreamCDS = regexp.MustCompile(`^(.+) (SNR|SUB) ((?:XR|CR|MR|MM)(?:14)?) (\d+[MY])(?: (\S+))? - CDS (.+)$`)
	otherSecurity = regexp.MustCompile(`(?:\s(?:EQUITY|GOVT|COMDTY|CURNCY)|INDEX)$`)

	bloombergTiers  = map[string]string{"1": "SNRFOR", "SR": "SNRFOR", "SNR": "SNRFOR", "2": "SUBLT2", "SUB": "SUBLT2", "SLA": "SNRLAC"}
	currencyLetters = map[string]string{"U": "USD", "$": "USD", "E": "EUR", "J": "JPY"}
	cdsCurrencies   = []string{"USD", "EUR", "GBP", "JPY", "CHF", "AUD", "CAD"}
)

// parseCDSTicker reads headings such as "JPM CDS USD SR 5Y D14 Corp", "CRDN1U5 Index", "JPM_5Y" and "JPM".
func parseCDSTicker(heading string) cdsTicker {
	upper := strings.ToUpper(heading)
	if m := shortCDSCode.FindStringSubmatch(upper); m != nil {
		tenor, _ := cell.ParseTenor(m[4] + "y")
		return cdsTicker{entity: m[1], tier: bloombergTiers[m[2]], currency: currencyLetters[m[3]], tenor: tenor, certain: true}
	}
	if m := opaqueCDSCode.FindStringSubmatch(upper); m != nil {
		return cdsTicker{entity: m[1], certain: true}
	}
	if m := datastreamCDS.FindStringSubmatch(upper); m != nil {
		tenor, _ := cell.ParseTenor(m[4])
		mid := m[6] == "PREM. MID"
		return cdsTicker{
			entity: m[1], tier: bloombergTiers[m[2]], clause: m[3], tenor: tenor, currency: cmp.Or(currencyLetters[m[5]], m[5]),
			certain: mid, foreign: !mid,
		}
	}
	var t cdsTicker
	var name []string
	for word := range strings.FieldsSeq(strings.ReplaceAll(heading, "_", " ")) {
		if term := strings.ToUpper(word); !t.takeTerm(term, len(name) > 0) && (len(name) == 0 || !t.certain && t.tenor == "") {
			name = append(name, word)
		}
	}
	t.entity = strings.Join(name, " ")
	t.certain = t.certain && t.entity != ""
	t.foreign = !t.certain && otherSecurity.MatchString(upper)
	return t
}

// takeTerm reports whether a word is a term of the contract. A first word is a name, as 3M and SR are.
func (t *cdsTicker) takeTerm(word string, named bool) bool {
	tenor, isTenor := cell.ParseTenor(word)
	switch {
	case word == "CDS":
		t.certain = true
	case !named:
		return false
	case isTenor:
		t.tenor = tenor
	case slices.Contains(cdsCurrencies, word):
		t.currency = word
	case len(word) > 1 && bloombergTiers[word] != "":
		t.tier = bloombergTiers[word]
	default:
		return false
	}
	return true
}
