package market

import (
	"slices"
	"time"

	"github.com/recal/recal/market/internal/american"
	"github.com/recal/recal/schemas"
)

// Moneyness says which side of a strike may be used. At most one is.
type Moneyness string

// The choices of side.
const (
	// MoneynessAuto, like the empty value, is MoneynessEither for a chain of calls alone or puts alone, and
	// otherwise MoneynessOut.
	MoneynessAuto Moneyness = "auto"
	// MoneynessOut uses only the option that is out of the money against the forward.
	MoneynessOut Moneyness = "out"
	// MoneynessEither lets the option in the money stand in where the other has no usable market.
	MoneynessEither Moneyness = "either"
)

// DayCount is a way of counting the years to an expiry.
type DayCount string

// The day counts.
const (
	Actual365 DayCount = "act/365"
	// Thirty360 is the bond basis, in which every month has 30 days.
	Thirty360 DayCount = "30/360"
)

// Dividend is cash per share that the price drops by on its ex-date.
type Dividend struct {
	Date   schemas.Date
	Amount float64
}

// ChainSettings say what is known besides the quotes, and which quotes are wanted. The zero value will do.
type ChainSettings struct {
	Session Session
	// Style, if set, overrides the quotes' own.
	Style schemas.Style
	// Rates discount the options. If it is nil, rates are implied from the quotes.
	Rates *Curve
	// Spot, if positive, overrides the quotes' own.
	Spot float64
	// Dividends and DividendYield are those known. Put-call parity settles whatever they leave out.
	Dividends     []Dividend
	DividendYield *float64

	// MinDays is the least time to expiry, and MinDelta the least distance of the forward delta from 0 and from 1.
	MinDays, MinDelta float64
	// MinStrike is the least strike, as a fraction of the spot.
	MinStrike float64
	// MaxWidth, if positive, is the widest market in vol, as a fraction of its mid. Only one above 1 admits a European
	// bid with no time value, whose vol is 0.
	MaxWidth float64
	// StaleDays is the most weekdays by which a stated last trade may be older than the chain's newest.
	StaleDays int
	Moneyness Moneyness
	// DayCount turns expiries into years. By default it is Actual365.
	DayCount DayCount
}

// Chain is a cleaned option chain. Each quote that it was made from is in Smiles or in Dropped, once.
type Chain struct {
	// Time is that of the newest quote, or its date's close if that is earlier. Times to expiry run from it.
	Time time.Time
	Spot float64
	// Smiles are in order of expiry.
	Smiles  []Smile
	Dropped []DroppedQuote
	// Flags say what had to be assumed or implied.
	Flags []schemas.Flag
}

// Smile is the quotes whose payoffs are fixed at one instant.
type Smile struct {
	Expiry                   schemas.Date
	Years, Forward, Discount float64
	// Quotes are in order of strike.
	Quotes []VolQuote
}

// VolQuote is a market in Black volatility, net of any early-exercise premium. Mid is the vol of the mid price.
type VolQuote struct {
	// Index is the quote's place in the input.
	Index         int
	Strike        float64
	Bid, Mid, Ask float64
}

// DroppedQuote accounts for the quote at Index in the input.
type DroppedQuote struct {
	Index  int
	Reason schemas.Reason
}

// The reasons for which a quote is dropped, in the order in which they are tried.
const (
	DropInvalid           schemas.Reason = "invalid_contract"
	DropExpired           schemas.Reason = "expired"
	DropTooShort          schemas.Reason = "too_short"
	DropOneSided          schemas.Reason = "one_sided"
	DropZeroBid           schemas.Reason = "zero_bid"
	DropCrossed           schemas.Reason = "crossed"
	DropStale             schemas.Reason = "stale"
	DropDuplicate         schemas.Reason = "duplicate"
	DropConflicting       schemas.Reason = "conflicting_duplicate"
	DropNoForward         schemas.Reason = "no_forward"
	DropInTheMoney        schemas.Reason = "in_the_money"
	DropLowStrike         schemas.Reason = "low_strike"
	DropNoImpliedVol      schemas.Reason = "no_implied_vol"
	DropSmallDelta        schemas.Reason = "small_delta"
	DropTooWide           schemas.Reason = "too_wide"
	DropStrikeArbitrage   schemas.Reason = "strike_arbitrage"
	DropCalendarArbitrage schemas.Reason = "calendar_arbitrage"
)

// The flags of a chain, which docs/options.md explains.
const (
	flagStyleAssumed        schemas.Flag = "style_assumed"
	flagEarlyExercise       schemas.Flag = "early_exercise_removed"
	flagImpliedYield        schemas.Flag = "implied_yield"
	flagImpliedRate         schemas.Flag = "implied_rate"
	flagRateFromCarry       schemas.Flag = "rate_from_carry"
	flagZeroRate            schemas.Flag = "zero_rate"
	flagImpliedSpot         schemas.Flag = "implied_spot"
	flagForwardInterpolated schemas.Flag = "forward_interpolated"
	flagForwardFromSpot     schemas.Flag = "forward_from_spot"
	flagInTheMoney          schemas.Flag = "in_the_money_used"
)

// CleanChain turns one snapshot of one underlying's quotes into forwards, discounts and implied vols. The order of
// the quotes does not matter. A chain of calls alone or puts alone has no put-call parity, so it needs the quotes'
// own forwards, or else a spot, Rates, and DividendYield or Dividends.
func CleanChain(quotes []schemas.OptionQuote, settings ChainSettings) *Chain {
	c := &chainCleaner{ChainSettings: settings, quotes: quotes, reasons: make([]schemas.Reason, len(quotes))}
	c.screen()
	c.settleCarry()
	c.implyVols()
	c.dropArbitrage()
	c.markStaleTwins()
	return c.result()
}

// chainCleaner holds a chain from one stage of its cleaning to the next.
type chainCleaner struct {
	ChainSettings
	quotes  []schemas.OptionQuote
	reasons []schemas.Reason // Of each quote; empty while it is kept.
	flags   []schemas.Flag

	date     schemas.Date
	time     time.Time
	expiries []*chainExpiry // In time order.
	// anyAmerican and oneType describe the quotes that passed the screen.
	anyAmerican, oneType bool

	quotedSpot, spot float64
	// rateFlag and spotImplied say where the rates and the spot came from.
	rateFlag    schemas.Flag
	spotImplied bool
	pricer      american.Pricer
}

// chainExpiry is a smile in the making. Its Forward is 0 until one is found.
type chainExpiry struct {
	Smile
	// tooShort marks an expiry that is kept only for what it says of the spot.
	tooShort  bool
	strikes   []strikeMarket
	dividends []american.Dividend
	// pairs are the strikes nearest the forward at which both call and put have a market.
	pairs         []strikeMarket
	vendorForward float64
	// band is how far the forward could be off, as a fraction of it, within the bids and asks.
	band float64
	// priced is the state of the market at which the pairs' premiums were last found.
	priced american.Expiry
}

// strikeMarket holds a strike's usable markets. One of them may be nil.
type strikeMarket struct {
	strike    float64
	call, put *optionMarket
}

// optionMarket is a two-sided quote.
type optionMarket struct {
	index            int
	kind             schemas.OptionType
	american         bool
	strike, bid, ask float64
	// premium is the value of early exercise at the American vol, and uninformative says that there is no such vol.
	vol, premium  float64
	uninformative bool
}

func (m *optionMarket) mid() float64 { return (m.bid + m.ask) / 2 }

// drop gives a quote its reason, unless it has one.
func (c *chainCleaner) drop(index int, reason schemas.Reason) {
	if c.reasons[index] == "" {
		c.reasons[index] = reason
	}
}

func (c *chainCleaner) flag(flag schemas.Flag) {
	if !slices.Contains(c.flags, flag) {
		c.flags = append(c.flags, flag)
	}
}

func (c *chainCleaner) result() *Chain {
	chain := &Chain{Time: c.time, Spot: c.spot, Flags: c.flags}
	slices.Sort(chain.Flags)
	dropped := len(c.quotes)
	for _, e := range c.expiries {
		if len(e.Quotes) > 0 {
			chain.Smiles = append(chain.Smiles, e.Smile)
			dropped -= len(e.Quotes)
		}
	}
	chain.Dropped = make([]DroppedQuote, 0, dropped)
	for index, reason := range c.reasons {
		if reason != "" {
			chain.Dropped = append(chain.Dropped, DroppedQuote{index, reason})
		}
	}
	return chain
}
