package layouts

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

var (
	// rateTenors has a row for each day and a column for each tenor.
	rateTenors = scan.Layout{Name: "rate_tenors", Kind: schemas.KindRates, Bind: bindRateTenors}
	// rateQuotes has a row for each tenor, as ISDA's deposit and swap curves do.
	rateQuotes = scan.Layout{Name: "rate_quotes", Kind: schemas.KindRates, Bind: bindRateQuotes}

	curveNames      = map[rateQuoting]string{asParYield: "par", asSwap: "swap", asDeposit: "swap", asOIS: "ois", asBillRate: "bills"}
	instrumentField = quoteTypeField.Or("instrument type", "instrument", "type")
	// rateHeading matches the key of what may stand beside a tenor, as in "USD swap 5Y".
	rateHeading = regexp.MustCompile(`^(usd|eur|gbp|jpy|chf|rate|yield|zero|zc|spot|par|swap|irs|ois|sofr|libor|euribor|deposit|treasury|ust|df|discountfactor)*$`)
)

// rateTerms are what a table of rates says of its curves, in columns or else in its caption.
type rateTerms struct {
	instrument, currency, curve *scan.Column
	caption, namedCurrency      string
	quoting                     rateQuoting
}

func wantRateTerms(s *scan.Sheet) rateTerms {
	return rateTerms{
		instrument: s.Want(instrumentField), currency: s.Want(currencyField), curve: s.Want(curveField.Or("curve convention")),
		caption: captionOf(s),
	}
}

// leaveOtherRates keeps real yields and forward rates from being taken for a discount curve.
func (t *rateTerms) leaveOtherRates(s *scan.Sheet, first *scan.Column) {
	if s.Lacking() || s.Narrowed() {
		return
	}
	quoting := quotingIn(first.Heading, t.caption)
	// The Treasury's real yields come in a file of the same name as its nominal ones, but start at this heading.
	if first.Heading == "5 YR" || indexedWords.MatchString(t.caption) ||
		forwardWords.MatchString(t.caption) && quoting != asZeroRate && quoting != asDiscount {
		s.Advise("the rates seem to be real or forward ones, which do not discount: set kind to rates if they are nominal yields")
	}
}

// settle finds how the columns are quoted, and in what unit.
func (t *rateTerms) settle(s *scan.Sheet, columns ...*scan.Column) {
	t.namedCurrency = currencyIn(columns[0].Heading + " " + t.caption)
	t.quoting = cmp.Or(quotingIn(columns[0].Heading, t.caption), asZeroRate)
	if stated := t.instrument.Sample(); len(stated) > 0 {
		t.quoting = cmp.Or(rateQuotings[cell.Key(stated[0])], t.quoting)
	} else {
		s.Assume("the values are %s; set quote_type to zero, par, swap, ois, deposit or discount if not", t.quoting)
	}
	if t.quoting != asDiscount {
		settleQuotedRates(s, columns...)
	}
}

// template returns a row's stamp, curve and currency.
func (t *rateTerms) template(r *scan.Row) schemas.ZeroRate {
	curve := r.Text(t.curve)
	currency := cmp.Or(strings.ToUpper(r.Text(t.currency)), currencyIn(curve), t.namedCurrency)
	return schemas.ZeroRate{Stamp: r.Stamp(), Currency: currency, Curve: cmp.Or(curve, curveNames[t.quoting], "zero")}
}

func bindRateTenors(s *scan.Sheet) func() {
	s.WantDate(dateField)
	terms := wantRateTerms(s)
	tenors := claimTenors(s, rateField, func(c *scan.Column) (schemas.Tenor, bool) {
		tenor, rest, ok := splitTenor(c.Heading)
		return tenor, ok && rateHeading.MatchString(rest)
	})
	if len(tenors) == 0 || len(s.Below()) == 0 || namesDownTheSide(s) != nil ||
		!s.Narrowed() && (!looksLikeRates(terms.caption+" "+tenors[0].Heading, tenors) || stockWords.MatchString(terms.caption) ||
			slices.ContainsFunc([]scan.Field{ratingField, closeField, strikeField}, s.Has)) {
		s.Lack("columns such as 3M and 5Y, and a sign that they hold rates: set kind to rates")
		return nil
	}
	terms.leaveOtherRates(s, tenors[0].Column)
	return func() {
		terms.settle(s, columnsOf(tenors)...)
		reportLeftOut(s, "their headings have no tenor")
		for r := range s.Rows() {
			quoting := cmp.Or(scan.Choice(r, terms.instrument, rateQuotings), terms.quoting)
			var curve wideCurve
			for _, t := range tenors {
				if own := quotingIn(t.Heading); own != "" && terms.instrument == nil {
					curve.include(t, own)
				} else {
					curve.include(t, quoting)
				}
			}
			curve.add(r, terms.template(r))
		}
	}
}

func bindRateQuotes(s *scan.Sheet) func() {
	s.WantDate(dateField.Or("effective as of", "curve date"))
	tenor, rate, terms := s.Need(tenorField.Or("tenor", "days", "years", "months")), s.Need(rateField), wantRateTerms(s)
	s.Want(expiryField) // The tenor implies it.
	if s.Has(zeroRateField) || !s.Narrowed() &&
		slices.ContainsFunc([]scan.Field{ratingField, spreadField, upfrontField, strikeField, closeField}, s.Has) {
		s.Lack("columns of one curve's quotes alone")
	}
	terms.leaveOtherRates(s, rate)
	return func() {
		terms.settle(s, rate)
		tenorOf := tenorReader(s, tenor)
		curves := longCurves{isda: rate.Key == "parrate" || isdaWord.MatchString(terms.caption+" "+strings.Join(terms.curve.Sample(), " "))}
		for r := range s.Rows() {
			template := terms.template(r)
			stated := scan.Choice(r, terms.instrument, rateQuotings)
			q := readQuotedRate(r, rate, tenorOf(r), cmp.Or(stated, terms.quoting))
			if curves.isda && stated == "" && q.quoting == asSwap {
				q.quoting = isdaQuoting(s, template.Date, q.tenor)
			}
			if !q.needsBootstrap() {
				q.addAlone(r, template)
			} else if !r.Failed() {
				curves.gather(r.Line, template, q.instrument(template))
			}
		}
		curves.add(s)
	}
}

var isdaWord = anyWordOf(`isda`)

// isdaQuoting tells the instruments of an ISDA curve that does not name them.
func isdaQuoting(s *scan.Sheet, date schemas.Date, tenor schemas.Tenor) rateQuoting {
	if date >= schemas.NewDate(2023, time.January, 1) {
		s.Assume("ISDA curves from 2023 on hold overnight index swaps")
		return asOIS
	}
	s.Assume("ISDA curves before 2023 hold deposits up to a year, and swaps beyond")
	if months, _ := tenor.Span(); months <= 12 {
		return asDeposit
	}
	return asSwap
}

// longCurves gathers the quotes of curves that take a row for each tenor, in any order.
type longCurves struct {
	isda   bool
	curves []longCurve
	index  map[longCurveKey]int
}

type longCurve struct {
	line     int
	template schemas.ZeroRate
	quotes   []market.RateQuote
}

type longCurveKey struct {
	date schemas.Date
	time time.Time
	name string
}

func (l *longCurves) gather(line int, template schemas.ZeroRate, quote market.RateQuote) {
	key := longCurveKey{date: template.Date, name: template.CurveName()}
	if template.Time != nil {
		key.time = *template.Time
	}
	if l.index == nil {
		l.index = map[longCurveKey]int{}
	}
	i, found := l.index[key]
	if !found {
		i, l.index[key] = len(l.curves), len(l.curves)
		l.curves = append(l.curves, longCurve{line: line, template: template})
	}
	l.curves[i].quotes = append(l.curves[i].quotes, quote)
}

func (l *longCurves) add(s *scan.Sheet) {
	add := addBootstrapped
	if l.isda {
		add = addISDACurve
		s.Assume("the quotes start two business days after the curve's date, as in the ISDA standard model")
	}
	for _, curve := range l.curves {
		s.At(curve.line, func(r *scan.Row) { add(r, curve.template, curve.quotes) })
	}
}

// addISDACurve adds a zero rate for each maturity. Its tenor is in days, since only then does the curve reprice.
func addISDACurve(r *scan.Row, template schemas.ZeroRate, quotes []market.RateQuote) {
	curve, err := market.BootstrapISDADiscount(template.Date, quotes)
	if err != nil {
		r.Reject(scan.BadCurve, "%v", err)
		return
	}
	for _, pillar := range curve.Pillars() {
		q := quotedRate{schemas.Days(int(pillar.Date - template.Date)), pillar.Value, asDiscount}
		r.Part(func() { q.addAlone(r, template) })
	}
}
