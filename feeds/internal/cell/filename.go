package cell

import (
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/recal/recal/schemas"
)

var (
	extensions = regexp.MustCompile(`(?i)(\.(csv|tsv|tab|psv|txt|dat|json|jsonl|ndjson|xlsx|xlsm|parquet|gz|zip))+$`)
	nameDates  = regexp.MustCompile(`(?:^|\D)(\d{4}[-_.]\d\d[-_.]\d\d|\d{8}|\d{1,2}[-_ ]?[A-Za-z]{3}[-_ ]?\d{4})(?:\D|$)`)
	// tickerShape takes in a class or an exchange: BRK.B, BRK-B, 7203.T.
	tickerShape = regexp.MustCompile(`^\^?(?:[A-Z][A-Z0-9&]*(?:[.-][A-Z]{1,2})?|\d+\.[A-Z]{1,2})$`)
	gluedSide   = regexp.MustCompile(`([A-Z])(calls|puts)`)
	// period matches the parts of a name that tell a time or a count: 2022, 1min, 5y, Q4, FY2025, v2.
	period = regexp.MustCompile(`^(\d+|\d+(d|w|m|y|h|min|names)|(q|fy|v|l)\d+)$`)
	// fileWords describe a file rather than its subject.
	fileWords = wordSet(`yahoo yfinance web stooq nasdaq investing crsp compustat sec cboe markit bloomberg nse deribit
		optionmetrics optionsdx ivolatility historicaloptiondata datashop quotedata companyfacts composite
		price prices stock stocks share shares equity history historical historicalquotes historicaldata quote quotes
		option options chain calls puts expiry vol vols volatility surface implied cds spread spreads curve curves
		balance sheet sheets balancesheet statement statements financials fundamentals debt dividends splits events
		daily weekly monthly quarterly annual yearly intraday eod data dataframe export download excerpt sample copy
		final multiheader wide to from us finance close market cap`)
)

func stem(name string) string { return extensions.ReplaceAllString(path.Base(name), "") }

// EntityOfName returns, in capitals, the firm or index that a file's name speaks of: F for yahoo_F_1972-2022.csv and
// for F_quarterly_balance-sheet.csv, JCP for jcp.us.txt. A name such as prices.csv leaves it to the folder's.
func EntityOfName(name string) string {
	if entity := subject(stem(name)); entity != "" {
		return entity
	}
	folder := path.Base(path.Dir(name))
	if entity := subject(folder); entity != "" {
		return entity
	}
	if len(words(folder)) > 0 {
		return strings.ToUpper(folder)
	}
	return strings.ToUpper(stem(name))
}

func subject(name string) string {
	name = strings.TrimPrefix(name, "option-chain-ED-") // NSE's equity derivatives. Elsewhere ED is a ticker.
	name = gluedSide.ReplaceAllString(nameDates.ReplaceAllStringFunc(name, dropDate), "${1}_$2")
	var kept []string
	for _, piece := range strings.FieldsFunc(name, func(r rune) bool { return strings.ContainsRune("_ (),", r) }) {
		piece = strings.TrimSuffix(strings.TrimSuffix(piece, ".US"), ".us")
		parts := strings.FieldsFunc(piece, func(r rune) bool { return r == '-' || r == '.' })
		if tickerShape.MatchString(piece) || len(parts) == 2 && len(parts[1]) == 1 && !isDigit(parts[1][0]) {
			parts = []string{piece}
		}
		kept = append(kept, slices.DeleteFunc(parts, describesFile)...)
	}
	if i := slices.IndexFunc(kept, tickerShape.MatchString); i >= 0 {
		return kept[i]
	}
	if len(kept) > 1 { // Stooq marks daily and weekly files with a letter.
		kept = slices.DeleteFunc(kept, func(word string) bool { return word == "d" || word == "w" })
	}
	return strings.ToUpper(strings.Join(kept, "_"))
}

func describesFile(word string) bool {
	word = strings.ToLower(word)
	return fileWords[word] || period.MatchString(word)
}

func dropDate(match string) string {
	date := nameDates.FindStringSubmatch(match)[1]
	if !IsDate(date, false) {
		return match
	}
	return strings.Replace(match, date, "_", 1)
}

// DateOfName returns the date in a file's name, if it has exactly one.
func DateOfName(name string) (schemas.Date, bool) {
	name = stem(name)
	at := nameDates.FindStringSubmatchIndex(name)
	if at == nil || nameDates.MatchString(name[at[3]:]) {
		return 0, false
	}
	m, ok := ParseMoment(name[at[2]:at[3]], 0)
	return m.Date, ok
}

// IsTicker reports whether a name is shaped like a ticker, and is not a word for a kind of file.
func IsTicker(name string) bool { return tickerShape.MatchString(name) && !describesFile(name) }
