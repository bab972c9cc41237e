package cva

import (
	"cmp"
	"context"
	"math"
	"strconv"
	"strings"

	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/internal/risk/cirswap"
	"github.com/recal/recal/internal/risk/exposure"
	"github.com/recal/recal/schemas"
)

// trade is one row. It has a swap or a claim, whose times are set once the date of the analysis is known.
type trade struct {
	cells
	counterparty, nettingSet, underlying string

	swap  *cirswap.Swap
	claim *exposure.Claim
	// quote is the zero value unless the file describes the underlying.
	quote quote
}

// quote describes a lognormal price.
type quote struct{ spot, vol, yield float64 }

var (
	payoffs = map[string]exposure.Payoff{
		"forward": exposure.Forward, "fwd": exposure.Forward, "call": exposure.Call, "call option": exposure.Call, "c": exposure.Call,
		"put": exposure.Put, "put option": exposure.Put, "p": exposure.Put,
	}
	// swapTypes gives the direction that each type implies, or 0.
	swapTypes = map[string]float64{
		"swap": 0, "irs": 0, "ir swap": 0, "interest rate swap": 0, "payer": 1, "payer swap": 1, "receiver": -1, "receiver swap": -1,
	}
	swapSides   = map[string]float64{"payer": 1, "pay": 1, "pay fixed": 1, "receiver": -1, "receive": -1, "rec": -1, "receive fixed": -1}
	claimSides  = map[string]float64{"buy": 1, "bought": 1, "long": 1, "b": 1, "sell": -1, "sold": -1, "short": -1, "s": -1}
	frequencies = map[string]float64{
		"annual": 1, "annually": 1, "a": 1, "semiannual": 2, "semi annual": 2, "semiannually": 2, "semi": 2, "s": 2,
		"quarterly": 4, "q": 4, "monthly": 12, "m": 12,
	}
)

func readTrades(ctx context.Context, book *risk.Book, path string) (trades []*trade, _ error) {
	table, err := readTable(ctx, book, path)
	if err != nil {
		return nil, err
	}
	if len(table.Others) > 0 {
		book.Note("%s: these columns are not used: %s", path, strings.Join(table.Others, ", "))
	}
	var currency string
	for _, row := range table.Rows {
		t := &trade{
			cells: cells{Row: row, path: path}, nettingSet: row.Texts["netting_set"],
			counterparty: book.Entity(row.Texts["counterparty"]), underlying: book.Entity(row.Texts["underlying"]),
		}
		if side, isSwap := swapTypes[t.word("type")]; isSwap {
			t.readSwap(book, side)
		} else {
			t.readClaim(book)
		}
		own := strings.ToUpper(row.Texts["currency"])
		if currency = cmp.Or(currency, own); own != "" && own != currency {
			t.fault("currency", "it is %s here and %s above; give each currency a file of its own", own, currency)
		}
		trades = append(trades, t)
	}
	shareQuotes(trades)
	return trades, joinFaults(trades)
}

func (t *trade) readSwap(book *risk.Book, implied float64) {
	given := swapSides[t.word("direction")]
	switch {
	case given == 0 && (implied == 0 || t.word("direction") != ""):
		t.fault("direction", "%q is not payer or receiver, which say what the bank does with the fixed rate", t.Texts["direction"])
	case given*implied < 0:
		t.fault("direction", "%q contradicts the type %q", t.Texts["direction"], t.Texts["type"])
	}
	column, fixed := t.first("fixed_rate", "strike")
	if math.Abs(fixed) > highestRate {
		t.fault(column, "%v, or head the column \"fixed_rate (%%)\"", percentSlip(fixed))
	}
	column, notional := t.first("notional", "quantity")
	if !(notional > 0) {
		t.fault(column, "%g is not positive; the direction gives a swap its sign", notional)
	}
	t.swap = &cirswap.Swap{Notional: cmp.Or(given, implied) * notional, Fixed: fixed, Frequency: t.frequency(book)}
}

func (t *trade) frequency(book *risk.Book) float64 {
	const usual, most = 2, 12
	text := t.word("frequency")
	if text == "" {
		book.Note("a swap with no frequency pays twice a year")
		return usual
	}
	frequency, err := strconv.ParseFloat(text, 64)
	if err != nil {
		frequency = frequencies[text]
		if tenor, err := schemas.ParseTenor(t.Texts["frequency"]); frequency == 0 && err == nil {
			frequency = 1 / tenor.Years()
		}
	} else if frequency == 3 || frequency == 6 {
		t.fault("frequency", "%s could be months or payments a year; write %[1]sM for the one, or %gM for the other", text, 12/frequency)
	}
	if !(frequency >= 1 && frequency <= most) {
		t.fault("frequency", "%q is not from 1 to %d payments a year, a period such as 6M, or a word such as quarterly", text, most)
	}
	return frequency
}

func (t *trade) readClaim(book *risk.Book) {
	payoff, known := payoffs[t.word("type")]
	if t.word("type") == "option" {
		if payoff, known = payoffs[t.word("option_type")]; !known {
			t.fault("option_type", "%q is not call or put", t.Texts["option_type"])
		}
	}
	if !known {
		t.fault("type", "%q is not swap, forward, call or put", t.Texts["type"])
	}
	if style := t.word("style"); payoff != exposure.Forward && style != "" && style != "european" && style != "e" {
		t.fault("style", "%q: only European options can be valued", t.Texts["style"])
	}
	_, strike := t.first("strike")
	if !(strike > 0) {
		t.fault("strike", "%g is not positive", strike)
	}
	t.claim = &exposure.Claim{Payoff: payoff, Quantity: t.quantity(book), Strike: strike}
	t.readQuote()
}

func (t *trade) quantity(book *risk.Book) float64 {
	column, quantity := t.first("quantity", "notional")
	if column == "notional" {
		book.Note("the notional of a forward or an option is taken as a number of units of its underlying")
	}
	if multiplier, ok := t.Numbers["multiplier"]; ok {
		if quantity *= multiplier; !(multiplier > 0) {
			t.fault("multiplier", "%g is not positive", multiplier)
		}
	}
	switch side := claimSides[t.word("direction")]; {
	case quantity == 0:
		t.fault(column, "it is 0")
	case t.word("direction") == "":
		book.Note("a forward or an option with no direction is bought, unless its quantity is negative")
	case side == 0:
		t.fault("direction", "%q is not buy or sell", t.Texts["direction"])
	case side > 0 && quantity < 0:
		t.fault(column, "it is negative, and the direction is %q", t.Texts["direction"])
	default:
		return math.Copysign(quantity, side)
	}
	return quantity
}

func (t *trade) readQuote() {
	const leastVol, mostVol = 0.005, 3
	spot, hasSpot := t.Numbers["spot"]
	vol, hasVol := t.Numbers["vol"]
	switch t.quote = (quote{spot, vol, t.Numbers["dividend_yield"]}); {
	case !hasSpot && !hasVol && t.quote.yield == 0:
	case !(spot > 0):
		t.fault("spot", "give a positive spot and a vol, or leave them and the dividend yield blank to use the published fit")
	case !(vol >= leastVol):
		t.fault("vol", "give one of %g or more with the spot, or leave both blank to use the published fit", leastVol)
	case vol > mostVol:
		t.fault("vol", "%v, or head the column \"vol (%%)\"", percentSlip(vol))
	case math.Abs(t.quote.yield) > highestRate:
		t.fault("dividend_yield", "%v", percentSlip(t.quote.yield))
	}
}

// shareQuotes gives every claim on an underlying the quote that any of them has.
func shareQuotes(trades []*trade) {
	first := map[string]*trade{}
	for _, t := range trades {
		if t.quote != (quote{}) {
			first[t.underlying] = cmp.Or(first[t.underlying], t)
		}
	}
	for _, t := range trades {
		if other := first[t.underlying]; other != nil && t.claim != nil {
			if t.quote = cmp.Or(t.quote, other.quote); t.quote != other.quote {
				t.fault("spot", "%s has another spot, vol or dividend yield on line %d", t.underlying, other.Line)
			}
		}
	}
}

// end returns the maturity, or else the end of the tenor.
func (t *trade) end(book *risk.Book) term {
	start, maturity := t.term("start"), t.term("maturity")
	switch {
	case t.filled("maturity"):
		if maturity.date == 0 && start != (term{}) {
			book.Note("a maturity such as 5Y counts from the date of the analysis, not from the start; a column tenor counts from the start")
		}
		return maturity
	case !t.filled("tenor"):
		t.fault("maturity", "there is none, nor a tenor")
	case !t.filled("start"):
		book.Note("a tenor with no start counts from the date of the analysis")
	}
	return t.term("tenor").after(start)
}

// settle sets the times, and returns the years to maturity.
func (t *trade) settle(book *risk.Book, today schemas.Date) float64 {
	start, years := t.term("start").from(today), t.end(book).from(today)
	switch {
	case !(years > 0):
		t.fault("maturity", "the trade has matured by %s, the date of the analysis; leave it out", today)
	case years > longestYears:
		t.fault("maturity", "it is over %d years away", longestYears)
	case start >= years:
		t.fault("start", "it is not before the maturity")
	case t.swap != nil:
		t.swap.Start, t.swap.Maturity = start, years
	default:
		t.claim.Years = years
	}
	return years
}
