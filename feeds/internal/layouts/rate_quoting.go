package layouts

import (
	"math"
	"regexp"
	"strings"
	"time"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

// rateQuoting is how the number for a tenor is quoted. Its text names such numbers in a report.
type rateQuoting string

const (
	asZeroRate rateQuoting = "continuous zero rates"
	asDiscount rateQuoting = "discount factors"
	asParYield rateQuoting = "par yields with semiannual coupons"
	asBillRate rateQuoting = "bill rates on a discount basis"
	asDeposit  rateQuoting = "simple ACT/360 rates"
	asSwap     rateQuoting = "par swap rates"
	asOIS      rateQuoting = "overnight index swap rates"
)

var (
	rateField = scan.NewField("rate", scan.Fraction, "par rate", "par yield", "swap rate", "ois rate", "discount factor", "df",
		"interest rate", "risk free rate", "yield")

	rateQuotings = map[string]rateQuoting{
		"": "", "zero": asZeroRate, "discount": asDiscount, "par": asParYield, "bill": asBillRate, "ois": asOIS,
		"deposit": asDeposit, "depo": asDeposit, "cash": asDeposit, "m": asDeposit, "mm": asDeposit, "moneymarket": asDeposit,
		"libor": asDeposit, "deposits": asDeposit, "swap": asSwap, "swaps": asSwap, "s": asSwap, "irs": asSwap,
	}
	// quotingWords are in order of precedence: a "SOFR zero curve" holds zero rates.
	quotingWords = []struct {
		words   *regexp.Regexp
		quoting rateQuoting
	}{
		{anyWordOf(`discount[ _-]?factors?|dfs?`), asDiscount},
		{anyWordOf(`zeros?|zc|spot`), asZeroRate},
		{anyWordOf(`ois|sofr|estr`), asOIS},
		{anyWordOf(`swaps?|irs|isda|par[ _]?rate`), asSwap},
		{anyWordOf(`libor|euribor|deposits?`), asDeposit},
		{anyWordOf(`par|treasury|ust|cmt`), asParYield},
	}
	currencyWord = anyWordOf(`usd|eur|gbp|jpy|chf|cad|aud`)
)

func (q rateQuoting) report(s *scan.Sheet, curve string) {
	if q != asZeroRate {
		s.Assume("the curve %s has %s, which are turned into continuous zero rates", curve, q)
	}
}

// quotingIn returns the quoting that the first of some texts to name one names.
func quotingIn(texts ...string) rateQuoting {
	for _, text := range texts {
		for _, known := range quotingWords {
			if known.words.MatchString(text) {
				return known.quoting
			}
		}
	}
	return ""
}

// currencyIn returns the currency that a text such as USD-ISDA names.
func currencyIn(text string) string {
	if m := currencyWord.FindStringSubmatch(text); m != nil {
		return strings.ToUpper(m[1])
	}
	return ""
}

// quotedRate is one tenor's number as it is quoted.
type quotedRate struct {
	tenor   schemas.Tenor
	value   float64
	quoting rateQuoting
}

// readQuotedRate rejects a value that is so far out that it would spoil the rest of its curve.
func readQuotedRate(r *scan.Row, c *scan.Column, tenor schemas.Tenor, quoting rateQuoting) quotedRate {
	value := r.Number(c)
	if quoting == asDiscount && (value <= 0 || value > 2) || quoting != asDiscount && (value < -0.1 || value > 1) {
		r.RejectCell(scan.OutOfRange, c, "is out of range for "+string(quoting))
	}
	return quotedRate{tenor, value, quoting}
}

func (q quotedRate) needsBootstrap() bool { return q.quoting != asZeroRate && q.quoting != asDiscount }

// addAlone adds a rate that needs no others. The discount factor to the curve's own date says nothing.
func (q quotedRate) addAlone(r *scan.Row, z schemas.ZeroRate) {
	z.Tenor, z.Rate = q.tenor, q.value
	if q.quoting == asDiscount {
		if q.tenor.Years() == 0 {
			return
		}
		z.Rate = -math.Log(q.value) / z.Date.YearsTo(q.tenor.From(z.Date))
	}
	r.AddRate(z)
}

// instrument returns the quote as the bootstrap takes it. The short end of a swap curve is deposits.
func (q quotedRate) instrument(curve schemas.ZeroRate) market.RateQuote {
	quote := market.RateQuote{Tenor: q.tenor, Rate: q.value, Instrument: market.Deposit}
	months, _ := q.tenor.Span()
	switch {
	case q.quoting == asParYield:
		quote.Instrument = market.TreasuryPar
	case q.quoting == asBillRate:
		quote.Rate /= 1 - q.value*float64(q.tenor.From(curve.Date)-curve.Date)/360
	case q.quoting == asDeposit || months < 12:
	case q.quoting == asOIS:
		quote.Instrument = market.OvernightSwap
	case curve.Currency == "EUR" || curve.Currency == "CHF":
		quote.Instrument = market.SwapAnnual
	default:
		quote.Instrument = market.SwapSemiannual
	}
	return quote
}

// wideCurve is a curve whose tenors lie across a row.
type wideCurve struct {
	name     string
	tenors   []tenorColumn
	quotings []rateQuoting
}

func (w *wideCurve) include(t tenorColumn, quoting rateQuoting) {
	w.tenors, w.quotings = append(w.tenors, t), append(w.quotings, quoting)
}

func (w *wideCurve) report(s *scan.Sheet) {
	for _, quoting := range w.quotings {
		quoting.report(s, w.name)
	}
	if len(w.tenors) == 1 {
		s.Assume("the curve %s has only the tenor %s, so it is flat", w.name, w.tenors[0].tenor)
	}
}

func (w *wideCurve) add(r *scan.Row, template schemas.ZeroRate) {
	var quotes []market.RateQuote
	for i, t := range w.tenors {
		if r.Blank(t.Column) {
			continue
		}
		r.Part(func() {
			if q := readQuotedRate(r, t.Column, t.tenor, w.quotings[i]); !q.needsBootstrap() {
				q.addAlone(r, template)
			} else if !r.Failed() {
				quotes = append(quotes, q.instrument(template))
			}
		})
	}
	addBootstrapped(r, template, quotes)
}

// mostDecimalRate is the highest rate that is taken for a decimal unasked.
const mostDecimalRate = 0.25

// mostRatePercent tells interest rates in percent from spreads in basis points, which are often higher.
const mostRatePercent = 50

// inNearZeroYears reports whether every row is from the years in which 0.1 may well mean 0.1%.
func inNearZeroYears(s *scan.Sheet) bool {
	first, last := schemas.NewDate(2008, time.September, 1), schemas.NewDate(2022, time.June, 30)
	for r := range s.Preview() {
		if date := r.Stamp().Date; !r.Failed() && (date < first || date > last) {
			return false
		}
	}
	return true
}

// settleQuotedRates finds the unit of rates under headings that document none.
func settleQuotedRates(s *scan.Sheet, columns ...*scan.Column) {
	const mostInNearZeroYears, mostPercent = 0.06, 100
	switch high := s.Sizes(columns...).Quantile(0.95); {
	case high > mostPercent:
		s.Refuse("rates of about %g state no unit: set scale.%s to 0.0001 for basis points", high, columns[0].Field())
	case high > 1:
		assumeAll(columns, cell.Percent, "its values are too large for decimals")
	case high > mostDecimalRate || high > mostInNearZeroYears && inNearZeroYears(s):
		s.Refuse("rates of up to %g state no unit: set scale.%s to 1 for decimals or 0.01 for percent, or quote_type to discount for discount factors",
			high, columns[0].Field())
	default:
		assumeAll(columns, cell.Ones, "its values are too small for percent")
	}
}
