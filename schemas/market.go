package schemas

import (
	"cmp"
	"time"
)

// Kind names a kind of market data. It is a subject token and the name of a table under market/.
type Kind string

// The kinds of market data.
const (
	KindOptions       Kind = "options"
	KindVolSurface    Kind = "vol_surface"
	KindEquity        Kind = "equity"
	KindBalanceSheets Kind = "balance_sheets"
	KindCDS           Kind = "cds"
	KindRates         Kind = "rates"
	KindEvents        Kind = "events"
	KindTransitions   Kind = "transitions"
	KindDefaultRates  Kind = "default_rates"
)

// Records holds normalised market data of any mix of kinds.
type Records struct {
	Options       []OptionQuote  `json:"options,omitempty"`
	VolSurface    []SurfacePoint `json:"vol_surface,omitempty"`
	Equity        []EquityBar    `json:"equity,omitempty"`
	BalanceSheets []BalanceSheet `json:"balance_sheets,omitempty"`
	CDS           []CDSQuote     `json:"cds,omitempty"`
	Rates         []ZeroRate     `json:"rates,omitempty"`
	Events        []Event        `json:"events,omitempty"`
	Transitions   []Transition   `json:"transitions,omitempty"`
	DefaultRates  []DefaultRate  `json:"default_rates,omitempty"`
}

// Stamp opens every market record: whose it is, when it is from and where it was read.
type Stamp struct {
	// Entity is the firm, index or rating. It is empty for rates.
	Entity string `json:"entity,omitempty" parquet:"entity,optional,dict"`
	// Date is the business date. For a balance sheet it is the period end, and for an event the day it takes effect.
	Date Date `json:"date" parquet:"date,date"`
	// Time is the record's own time in UTC, to the microsecond. A record without one is known from Date's close.
	Time *time.Time `json:"time,omitempty" parquet:"time,optional,timestamp(microsecond)"`
	// Zone is the zone in which Date ends. In a message the batch carries it, and Source, for all its records.
	Zone   Zone   `json:"-" parquet:"timezone,optional,dict"`
	Source string `json:"-" parquet:"source,optional,dict"`
	// Line counts from 1. It is the row of a sheet or Parquet file, and the position of an item in a JSON list.
	Line int32 `json:"line,omitempty" parquet:"line,optional"`
	// Received is when a pushed record arrived. No fit as of an earlier time sees it.
	Received *time.Time `json:"received,omitempty" parquet:"received,optional,timestamp(microsecond)"`
	// Partial says that the record updates the current chain or curve, and is no part of a new one.
	Partial bool `json:"partial,omitempty" parquet:"partial"`
}

// Stamped returns the stamp, so that generic code can reach it in any record.
func (s *Stamp) Stamped() *Stamp { return s }

// OptionType is call or put.
type OptionType string

// The option types.
const (
	Call OptionType = "call"
	Put  OptionType = "put"
)

// Style is an exercise style. Empty means not stated.
type Style string

// The exercise styles.
const (
	European Style = "european"
	American Style = "american"
)

// OptionQuote is one contract's market, in the currency of its strike. A side that is not quoted is nil.
type OptionQuote struct {
	Stamp
	Expiry Date       `json:"expiry" parquet:"expiry,date"`
	Type   OptionType `json:"type" parquet:"type,dict"`
	Strike float64    `json:"strike" parquet:"strike"`
	Bid    *float64   `json:"bid,omitempty" parquet:"bid,optional"`
	Ask    *float64   `json:"ask,omitempty" parquet:"ask,optional"`
	Spot   *float64   `json:"spot,omitempty" parquet:"spot,optional"`
	Style  Style      `json:"style,omitempty" parquet:"style,optional,dict"`
	// ExpiryTime is when on Expiry the payoff is fixed, if not at the close: 09:30 for a morning settlement.
	ExpiryTime Clock `json:"expiry_time,omitempty" parquet:"expiry_time,optional,dict"`
	// Root tells apart contracts on one underlying that share an expiry and strike, such as SPX and SPXW.
	Root string `json:"root,omitempty" parquet:"root,optional,dict"`
	// Forward is the vendor's forward or futures price for this expiry.
	Forward *float64 `json:"forward,omitempty" parquet:"forward,optional"`
	// LastTrade is the day the contract last traded, where a vendor's bids and asks can be as old as that.
	LastTrade *Date `json:"last_trade,omitempty" parquet:"last_trade,optional,date"`
}

// SurfacePoint is an implied volatility that has already been cleaned.
type SurfacePoint struct {
	Stamp
	ExpiryYears float64 `json:"expiry_years" parquet:"expiry_years"`
	Strike      float64 `json:"strike" parquet:"strike"`
	Forward     float64 `json:"forward" parquet:"forward"`
	Discount    float64 `json:"discount" parquet:"discount"`
	ImpliedVol  float64 `json:"implied_vol" parquet:"implied_vol"`
}

// EquityBar is a share's closing value. At least one of Close, AdjustedClose and MarketCap is set.
type EquityBar struct {
	Stamp
	// Close is a traded price, at most restated for splits.
	Close *float64 `json:"close,omitempty" parquet:"close,optional"`
	// MarketCap and SharesOutstanding are in whole units, never thousands or millions.
	MarketCap         *float64 `json:"market_cap,omitempty" parquet:"market_cap,optional"`
	SharesOutstanding *float64 `json:"shares_outstanding,omitempty" parquet:"shares_outstanding,optional"`
	// AdjustedClose is restated for dividends too, so it gives returns but no level.
	AdjustedClose *float64 `json:"adjusted_close,omitempty" parquet:"adjusted_close,optional"`
	// Return is the vendor's simple return since the previous bar, with splits and dividends allowed for.
	Return *float64 `json:"return,omitempty" parquet:"return,optional"`
	Volume *float64 `json:"volume,omitempty" parquet:"volume,optional"`
	// RestatedBy is what the vendor has divided the prices by for later splits, if the source records any.
	RestatedBy *float64 `json:"restated_by,omitempty" parquet:"restated_by,optional"`
	// RestatedTo is the last date of a source that restates prices for splits without listing them.
	RestatedTo *Date `json:"restated_to,omitempty" parquet:"restated_to,optional,date"`
}

// BalanceSheet is one report, in whole units of the firm's currency. A period may be filed more than once.
type BalanceSheet struct {
	Stamp
	Filed             *Date    `json:"filed,omitempty" parquet:"filed,optional,date"`
	SharesOutstanding *float64 `json:"shares_outstanding,omitempty" parquet:"shares_outstanding,optional"`
	ShortTermDebt     *float64 `json:"short_term_debt,omitempty" parquet:"short_term_debt,optional"`
	LongTermDebt      *float64 `json:"long_term_debt,omitempty" parquet:"long_term_debt,optional"`
	TotalLiabilities  *float64 `json:"total_liabilities,omitempty" parquet:"total_liabilities,optional"`
}

// QuoteType says how a CDS is quoted.
type QuoteType string

// The CDS quote conventions.
const (
	// ParSpread is the coupon at which the contract is worth nothing.
	ParSpread QuoteType = "par"
	// QuotedSpread stands for an upfront at a fixed coupon, through a flat hazard rate.
	QuotedSpread QuoteType = "quoted"
	// PointsUpfront is the clean upfront at a fixed coupon.
	PointsUpfront QuoteType = "upfront"
)

// CDSQuote is one tenor of a CDS curve.
type CDSQuote struct {
	Stamp
	Tenor    Tenor    `json:"tenor" parquet:"tenor,dict"`
	SpreadBP *float64 `json:"spread_bp,omitempty" parquet:"spread_bp,optional"`
	// Upfront is clean, a fraction of the notional, and positive when the buyer of protection pays.
	Upfront   *float64  `json:"upfront,omitempty" parquet:"upfront,optional"`
	CouponBP  *float64  `json:"coupon_bp,omitempty" parquet:"coupon_bp,optional"`
	QuoteType QuoteType `json:"quote_type" parquet:"quote_type,dict"`
	BidBP     *float64  `json:"bid_bp,omitempty" parquet:"bid_bp,optional"`
	AskBP     *float64  `json:"ask_bp,omitempty" parquet:"ask_bp,optional"`
	// Recovery is a fraction.
	Recovery *float64 `json:"recovery,omitempty" parquet:"recovery,optional"`
	Currency string   `json:"currency,omitempty" parquet:"currency,optional,dict"`
	Tier     string   `json:"tier,omitempty" parquet:"tier,optional,dict"`
	Clause   string   `json:"clause,omitempty" parquet:"clause,optional,dict"`
}

// CurveName joins those of the tier, currency and clause that are known, as in SNRFOR/USD/XR14. It is the curve
// in a fit's key.
func (q *CDSQuote) CurveName() string { return joinKnown(q.Tier, q.Currency, q.Clause) }

func joinKnown(parts ...string) (name string) {
	for _, part := range parts {
		if name != "" && part != "" {
			name += "/"
		}
		name += part
	}
	return name
}

// ZeroRate is one pillar of a discount curve: the discount factor to Tenor.From(Date) is exp(-Rate * days/365).
type ZeroRate struct {
	Stamp
	Tenor    Tenor   `json:"tenor" parquet:"tenor,dict"`
	Rate     float64 `json:"zero_rate" parquet:"zero_rate"`
	Currency string  `json:"currency,omitempty" parquet:"currency,optional,dict"`
	Curve    string  `json:"curve,omitempty" parquet:"curve,optional,dict"`
}

// CurveName joins those of the curve and currency that are known, as in treasury/USD, and is rates if neither is. It
// is the entity of a fit to rates.
func (r *ZeroRate) CurveName() string { return cmp.Or(joinKnown(r.Curve, r.Currency), "rates") }

// EventType says what happened to a firm.
type EventType string

// The event types.
const (
	Dividend  EventType = "dividend"
	Split     EventType = "split"
	Default   EventType = "default"
	Emergence EventType = "emergence"
)

// Event is a corporate or credit event.
type Event struct {
	Stamp
	Type EventType `json:"type" parquet:"type,dict"`
	// Value is the cash per share of a dividend, or the new shares per old share of a split.
	Value *float64 `json:"value,omitempty" parquet:"value,optional"`
	// Announced is the day from which the event was known, if that is before Date.
	Announced *Date `json:"announced,omitempty" parquet:"announced,optional,date"`
}

// Transition is the probability of moving from one rating to another.
type Transition struct {
	Stamp
	From         string  `json:"from" parquet:"from,dict"`
	To           string  `json:"to" parquet:"to,dict"`
	HorizonYears float64 `json:"horizon_years" parquet:"horizon_years"`
	Probability  float64 `json:"probability" parquet:"probability"`
}

// DefaultRate is the share of a group, usually a rating, that defaulted within a horizon. A yearly count is dated
// 31 December, has a horizon of one year and keeps its counts.
type DefaultRate struct {
	Stamp
	HorizonYears float64 `json:"horizon_years" parquet:"horizon_years"`
	Rate         float64 `json:"default_rate" parquet:"default_rate"`
	Obligors     *int64  `json:"obligors,omitempty" parquet:"obligors,optional"`
	Defaults     *int64  `json:"defaults,omitempty" parquet:"defaults,optional"`
}
