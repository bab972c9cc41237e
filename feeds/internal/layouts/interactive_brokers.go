package layouts

import (
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

// twsContract is how Trader Workstation names a contract, as in "SPX (SPXW) Apr19'24 5100 CALL".
var twsContract = regexp.MustCompile(`^([A-Z.]+) (?:\(([A-Z0-9]+)\) )?([A-Za-z]{3}\d\d'\d\d) (\d+(?:\.\d+)?) (?i:(call|put))\b`)

// interactiveBrokers is a chain from that broker's API, or a page that Trader Workstation has exported.
var interactiveBrokers = listedLayout("interactive_brokers", func(s *scan.Sheet) func() {
	needMark(s, "last trade date or contract month", "financial instrument")
	if s.Lacking() {
		return nil
	}
	t := newListedTable(s)
	if t.symbol = s.Want(contractField.Headed("financial instrument")); t.symbol.Mostly(twsContract.MatchString) {
		t.parse = parseTWS
	}
	t.spot, t.root = s.Want(listedSpotField.Or("und price")), s.Want(rootField.Or("trading class"))
	currency := s.Want(currencyField)
	t.stamp = downloadTimes(s, (*scan.Row).Stamp)
	t.amend = func(r *scan.Row, q *schemas.OptionQuote) {
		for _, price := range []**float64{&q.Bid, &q.Ask} {
			if *price != nil && **price == -1 { // The API's mark for no quote.
				*price = nil
			}
		}
		if t.style == nil && !r.Blank(currency) && r.Text(currency) != "USD" {
			s.Refuse("the options in %s are not listed in the United States: set style, and timezone", r.Text(currency))
		}
	}
	return t.bind()
})

func parseTWS(text string) (cell.Contract, bool) {
	match := twsContract.FindStringSubmatch(text)
	if match == nil {
		return cell.Contract{}, false
	}
	root := match[1]
	if match[2] != "" {
		root = match[2]
	}
	expiry, err := time.Parse("Jan02'06", match[3])
	strike, _ := strconv.ParseFloat(match[4], 64) // The pattern admits only numbers.
	return cell.Contract{Root: root, Expiry: schemas.DateOf(expiry), Type: optionTypes[strings.ToLower(match[5])], Strike: strike}, err == nil
}
