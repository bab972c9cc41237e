package schemas

// PriceRequest asks for prices under the fit that its query selects. Of several series, those whose models cannot give
// the prices are passed over.
type PriceRequest struct {
	Query
	// Member names the firm, in a fit to several.
	Member   string          `json:"member,omitempty"`
	Options  []OptionTerms   `json:"options,omitempty"`
	CDS      []CDSTerms      `json:"cds,omitempty"`
	Survival []SurvivalTerms `json:"survival,omitempty"`
}

// Prices answers a [PriceRequest], in its order. All are as of the time of the fit.
type Prices struct {
	Message
	Fit Fit `json:"fit"`
	// Mark, LastAttempt and AgeSeconds are as in an [Answer].
	Mark        *Mark         `json:"mark,omitempty"`
	LastAttempt Fit           `json:"last_attempt"`
	AgeSeconds  float64       `json:"age_seconds"`
	Options     []OptionPrice `json:"options,omitempty"`
	CDS         []CDSPrice    `json:"cds,omitempty"`
	Survival    []Survival    `json:"survival,omitempty"`
}

// OptionTerms describe an option on one share. It needs either Expiry or ExpiryYears.
type OptionTerms struct {
	Type        OptionType `json:"type"`
	Strike      float64    `json:"strike"`
	Expiry      Date       `json:"expiry,omitempty"`
	ExpiryYears float64    `json:"expiry_years,omitempty"`
	// Style is European if it is empty.
	Style Style `json:"style,omitempty"`
	// Spot, if it is not zero, replaces the fit's, and the forwards move in proportion.
	Spot float64 `json:"spot,omitempty"`
	// Pricer is PricerFourier if it is empty.
	Pricer Pricer `json:"pricer,omitempty"`
}

// Pricer is a way to value a European option.
type Pricer string

// The pricers.
const (
	// PricerFourier is the integral that fits use, and controls its own error.
	PricerFourier Pricer = "fourier"
	// PricerSeries is a sum of Black values, for the processes that have one.
	PricerSeries Pricer = "series"
	// PricerFFT is the Carr-Madan transform, and PricerSinhFFT its form for short expiries.
	PricerFFT     Pricer = "fft"
	PricerSinhFFT Pricer = "fft_sinh"
)

// OptionPrice is the value of an option. Its terms have their ExpiryYears, Style and Spot filled in.
type OptionPrice struct {
	OptionTerms
	Price float64 `json:"price"`
	// ImpliedVol is the Black volatility of the European option. It is absent if that has no time value to speak of.
	ImpliedVol *float64 `json:"implied_vol,omitempty"`
	Forward    float64  `json:"forward"`
	Discount   float64  `json:"discount"`
	// Extrapolated says that the option expires after the last one fitted.
	Extrapolated bool `json:"extrapolated,omitempty"`
}

// CDSTerms describe a standard contract traded on the date of the fit. It needs either Tenor or Maturity.
type CDSTerms struct {
	Tenor    Tenor `json:"tenor,omitempty"`
	Maturity Date  `json:"maturity,omitempty"`
	// CouponBP asks for the upfront at a fixed coupon.
	CouponBP *float64 `json:"coupon_bp,omitempty"`
	// Recovery replaces the fit's in the contract's payoff. The default probabilities stay as they are.
	Recovery *float64 `json:"recovery,omitempty"`
}

// CDSPrice is the value of a CDS. Its terms have their Maturity and Recovery filled in.
type CDSPrice struct {
	CDSTerms
	ParSpreadBP float64 `json:"par_spread_bp"`
	// RiskyAnnuity is the clean value of a coupon rate of one.
	RiskyAnnuity float64 `json:"risky_annuity"`
	// With a coupon, these are fractions of the notional that the buyer of protection pays: CashSettlement is
	// CleanUpfront less Accrued.
	CleanUpfront   *float64 `json:"clean_upfront,omitempty"`
	Accrued        *float64 `json:"accrued,omitempty"`
	CashSettlement *float64 `json:"cash_settlement,omitempty"`
	// Extrapolated says that the contract matures after the fitted survival curve's last knot.
	Extrapolated bool `json:"extrapolated,omitempty"`
}

// SurvivalTerms ask for the chance of surviving so many years from the date of the fit.
type SurvivalTerms struct {
	HorizonYears float64 `json:"horizon_years"`
	// Measure is risk-neutral if it is empty.
	Measure Measure `json:"measure,omitempty"`
}

// Survival is the probability of no default by a horizon, and PD its complement, which keeps its digits when small.
type Survival struct {
	SurvivalTerms
	DefaultRule DefaultRule `json:"default_rule"`
	Survival    float64     `json:"survival"`
	PD          float64     `json:"pd"`
	// Extrapolated says that the horizon lies after the fitted survival curve's last knot.
	Extrapolated bool `json:"extrapolated,omitempty"`
}
