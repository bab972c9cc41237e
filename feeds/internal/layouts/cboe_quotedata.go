package layouts

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

// cboeQuotedata is the chain that cboe.com lets one download: title rows with the underlying's price and the time of
// the download, then calls and puts side by side. Every generation of it names each contract in full.
var cboeQuotedata = scan.Layout{Name: "cboe_quotedata", Kind: schemas.KindOptions, Zone: schemas.NewYork, Bind: bindQuotedata}

var (
	callsField = scan.NewField("calls", scan.Text)
	putsField  = scan.NewField("puts", scan.Text)

	quotedataTicker = regexp.MustCompile(`^(\^?)([A-Z][A-Z0-9./-]*) \(`)
)

type quotedataSide struct {
	contract, bid, ask *scan.Column
	last               cell.Contract
}

func bindQuotedata(s *scan.Sheet) func() {
	calls, puts := s.Need(callsField), s.Need(putsField)
	if s.Lacking() {
		return nil
	}
	if calls.Mostly(cell.IsNumber) {
		s.Lack("the names of contracts under Calls")
	}
	sides := [...]*quotedataSide{bindQuotedataSide(s, calls, puts), bindQuotedataSide(s, puts, calls)}
	s.Want(expiryField) // The contracts' names repeat it.
	givenSpot := s.Want(spotField)
	return func() {
		var listed usListed
		title := readQuotedataTitle(s)
		listed.index = title.index
		s.Assume(listedStyles)
		for r := range s.Rows() {
			stamp, spot := r.Stamp(), cmp.Or(r.NonZero(givenSpot), title.spot)
			for _, side := range sides {
				r.Part(func() {
					contract, ok := side.read(r)
					if !ok {
						return
					}
					if title.entity == "" {
						title.entity = r.Keep(underlyingOf(strings.TrimRight(contract.Root, "0123456789")))
					}
					stamp.Entity = title.entity
					q := listed.quote(r, stamp, contract)
					q.Bid, q.Ask, q.Spot = r.NonZero(side.bid), r.NonZero(side.ask), spot
					r.AddOption(q)
				})
			}
		}
	}
}

// bindQuotedataSide takes the columns from one side's contract up to the other's.
func bindQuotedataSide(s *scan.Sheet, contract, other *scan.Column) *quotedataSide {
	columns := slices.Clone(s.Columns())
	if !slices.ContainsFunc(columns[max(contract.Index, other.Index):], func(c *scan.Column) bool { return c.Key == bidField.Name }) {
		slices.Reverse(columns) // The prices come before the contracts.
	}
	at := func(c *scan.Column) int {
		return slices.IndexFunc(columns, func(each *scan.Column) bool { return each.Index == c.Index })
	}
	if at(other) > at(contract) {
		columns = columns[:at(other)]
	}
	columns = columns[at(contract):]
	return &quotedataSide{contract: contract, bid: s.NeedAmong(columns, bidField), ask: s.NeedAmong(columns, askField)}
}

// read returns the side's contract. Older files follow a stock's consolidated quote with each exchange's own.
func (side *quotedataSide) read(r *scan.Row) (cell.Contract, bool) {
	text := r.Raw(side.contract)
	contract, ok := cell.ParseOCC(text)
	if ok {
		return contract, true
	}
	switch contract, ok = cell.ParseCBOE(text); {
	case !ok && r.Blank(side.contract) && r.Blank(side.bid) && r.Blank(side.ask):
	case !ok:
		r.RejectCell(scan.BadValue, side.contract, "does not name an option")
	case contract == side.last && strings.Contains(text, "-"):
		r.RejectCell(scan.Duplicate, side.contract, "is one exchange's quote of the contract above")
	}
	side.last = contract
	return contract, ok
}

type quotedataTitle struct {
	entity string
	index  bool
	spot   *float64
}

// readQuotedataTitle finds the row with the stamp, which dates the sheet, and the row with the price above it.
func readQuotedataTitle(s *scan.Sheet) (title quotedataTitle) {
	for _, row := range slices.Backward(s.Above()) {
		first := row.Cell(0)
		if m, ok := quotedataStamp(row.Cells); ok {
			s.SetDate(lastSession(s, s.StampAt(m)))
			continue
		}
		price, ok := s.Number(strings.TrimSpace(strings.TrimPrefix(row.Cell(1), "Last:")))
		if !ok {
			continue
		}
		title.index = strings.HasSuffix(strings.ToLower(strings.TrimSuffix(first, ")")), " index")
		if price > 0 {
			title.spot = &price
		}
		if ticker := quotedataTicker.FindStringSubmatch(first); ticker != nil {
			title.entity, title.index = strings.Clone(ticker[2]), title.index || ticker[1] != ""
		}
		break
	}
	return title
}

// quotedataStamp also reads a stamp whose comma has lost its quotes, and so spans two cells.
func quotedataStamp(cells []string) (cell.Moment, bool) {
	for n := 1; n <= min(2, len(cells)); n++ {
		if m, ok := cell.ParseMoment(strings.TrimPrefix(strings.Join(cells[:n], " "), "Date:"), 0); ok {
			return m, true
		}
	}
	return cell.Moment{}, false
}
