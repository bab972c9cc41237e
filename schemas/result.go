package schemas

import "time"

// Status is the verdict on a fit.
type Status string

// The verdicts.
const (
	// OK means that the fit passed every check.
	OK Status = "ok"
	// Suspect means that there are numbers, and a stated reason to doubt them.
	Suspect Status = "suspect"
	// Failed means that there are no numbers.
	Failed Status = "failed"
)

// Method names a way of estimating a model.
type Method string

// The methods.
const (
	MethodAuto                  Method = "auto"
	MethodLeastSquares          Method = "least_squares"
	MethodAnnealing             Method = "annealing"
	MethodEvolutionary          Method = "evolutionary"
	MethodMLE                   Method = "mle"
	MethodDifferentialEvolution Method = "differential_evolution"
	MethodCMAES                 Method = "cma_es"
	MethodSelection             Method = "selection"
	MethodNelderMead            Method = "nelder_mead"
	MethodQuasiNewton           Method = "quasi_newton"
	MethodBootstrap             Method = "bootstrap"
	MethodEM                    Method = "em"
	MethodMoments               Method = "moments"
	MethodKMV                   Method = "kmv"
	MethodTwoEquation           Method = "two_equation"
	MethodNaive                 Method = "naive"
)

// Flag is a short, stable code for something that a user of a fit should know, such as zero_rate.
type Flag string

// The flags that say how a result came about.
const (
	// FlagCarried marks a result that repeats the fit named by its PriorRunID, because its inputs had not changed.
	FlagCarried Flag = "carried"
	// FlagOfficial marks the result of a slot that is the official end-of-day mark.
	FlagOfficial Flag = "official"
	// FlagChained marks a fit of a command that asked for a pull. It starts cold, and its inputs include the fit before.
	FlagChained Flag = "chained"
	// FlagDefaulted marks a fit that failed because the firm is in default.
	FlagDefaulted Flag = "defaulted"
)

// Reason is a short, stable code for why a record was dropped, such as crossed.
type Reason string

// Unit is the unit of a quote and of its error.
type Unit string

// The units.
const (
	UnitVol         Unit = "vol"
	UnitBP          Unit = "bp"
	UnitPrice       Unit = "price"
	UnitProbability Unit = "probability"
)

// Underlying says what a fitted model describes.
type Underlying string

// The underlyings.
const (
	UnderlyingStock       Underlying = "stock"
	UnderlyingAssets      Underlying = "assets"
	UnderlyingDefaultTime Underlying = "default_time"
	UnderlyingShortRate   Underlying = "short_rate"
)

// Run identifies a fit. It opens every row of the result tables, and its Entity, Curve, Calibration and AsOf are
// the fit's key.
type Run struct {
	// RunID hashes the market view, the settings, the seed and the starting parameters.
	RunID  string `json:"run_id" parquet:"run_id,dict"`
	Entity string `json:"entity" parquet:"entity,dict"`
	// Curve tells one entity's CDS curves apart, and is empty otherwise.
	Curve       string    `json:"curve" parquet:"curve,dict"`
	Calibration string    `json:"calibration" parquet:"calibration,dict"`
	Model       string    `json:"model" parquet:"model,dict"`
	AsOf        time.Time `json:"as_of" parquet:"as_of,timestamp(microsecond)"`
	Date        Date      `json:"date" parquet:"date,date"`
	Status      Status    `json:"status" parquet:"status,dict"`
}

// Fit is a row of the fits table.
type Fit struct {
	Run
	// FittedTo lists the kinds of data fitted, separated by commas.
	FittedTo   string     `json:"fitted_to" parquet:"fitted_to,optional,dict"`
	Underlying Underlying `json:"underlying" parquet:"underlying,optional,dict"`
	Method     Method     `json:"method" parquet:"method,optional,dict"`
	// Reason says in words why the fit is suspect or failed.
	Reason       *string `json:"reason,omitempty" parquet:"reason,optional"`
	Flags        []Flag  `json:"flags" parquet:"flags,list"`
	Observations int64   `json:"observations" parquet:"observations"`
	// RMSE is unweighted, over every quote fitted. In a joint fit it is that of the options, or failing those of the CDS.
	RMSE     *float64 `json:"rmse,omitempty" parquet:"rmse,optional"`
	RMSEUnit *Unit    `json:"rmse_unit,omitempty" parquet:"rmse_unit,optional,dict"`
	// LogLikelihood of an equity fit is that of log equity values, so the money unit does not change it.
	LogLikelihood *float64 `json:"log_likelihood,omitempty" parquet:"log_likelihood,optional"`
	Evaluations   int64    `json:"evaluations" parquet:"evaluations"`
	// FitSeconds is the time of the search alone.
	FitSeconds float64 `json:"fit_seconds" parquet:"fit_seconds"`
	Seed       int64   `json:"seed" parquet:"seed"`
	// Version is that of the program that made the fit.
	Version string `json:"version" parquet:"version,optional,dict"`
	// Settings is the calibration block in force, as JSON.
	Settings   string  `json:"settings" parquet:"settings,optional,dict"`
	InputsHash string  `json:"inputs_hash" parquet:"inputs_hash,optional"`
	PriorRunID *string `json:"prior_run_id,omitempty" parquet:"prior_run_id,optional"`
	// DataAsOf is the time of the newest quote fitted.
	DataAsOf *time.Time `json:"data_as_of,omitempty" parquet:"data_as_of,optional,timestamp(microsecond)"`
	AIC      *float64   `json:"aic,omitempty" parquet:"aic,optional"`
	BIC      *float64   `json:"bic,omitempty" parquet:"bic,optional"`
	// Facts is the entity's block of the configuration, and Members the firms of a fit to several, both as JSON.
	Facts   string `json:"facts,omitempty" parquet:"facts,optional,dict"`
	Members string `json:"members,omitempty" parquet:"members,optional,dict"`
	// UpstreamRunID is the run that the fit took from the calibration that it depends on.
	UpstreamRunID *string `json:"upstream_run_id,omitempty" parquet:"upstream_run_id,optional"`
	// A joint fit has an error for each of its markets: the options' RMSE in vol, the CDS's in basis points, and the
	// volatility that the model gives the shares over the window less the one that they had.
	OptionsRMSE    *float64 `json:"options_rmse,omitempty" parquet:"options_rmse,optional"`
	CDSRMSE        *float64 `json:"cds_rmse_bp,omitempty" parquet:"cds_rmse_bp,optional"`
	EquityVolError *float64 `json:"equity_vol_error,omitempty" parquet:"equity_vol_error,optional"`
	// ConditionNumber is how many times more the fit responds to the best-determined relative change in its parameters
	// than to the worst.
	ConditionNumber *float64 `json:"condition_number,omitempty" parquet:"condition_number,optional"`
}

// State says how a parameter got its value.
type State string

// The states of a parameter.
const (
	StateFree         State = "free"
	StateFixed        State = "fixed"
	StateAtBound      State = "at_bound"
	StateUnidentified State = "unidentified"
	StateDerived      State = "derived"
)

// Parameter follows [Run] in a row of the parameters table.
type Parameter struct {
	Name     string   `json:"name" parquet:"name,dict"`
	Value    float64  `json:"value" parquet:"value"`
	StdError *float64 `json:"std_error,omitempty" parquet:"std_error,optional"`
	State    State    `json:"state" parquet:"state,dict"`
	// Member is the firm that the row is about, in a fit to several.
	Member *string `json:"member,omitempty" parquet:"member,optional"`
}

// Measure is the probability measure of a default probability.
type Measure string

// The measures.
const (
	RiskNeutral Measure = "risk_neutral"
	Physical    Measure = "physical"
)

// DefaultRule says what counts as default in a model.
type DefaultRule string

// The default rules.
const (
	AtMaturity   DefaultRule = "at_maturity"
	FirstPassage DefaultRule = "first_passage"
	Intensity    DefaultRule = "intensity"
)

// DefaultProbability follows [Run] in a row of the default_probabilities table.
type DefaultProbability struct {
	Measure      Measure     `json:"measure" parquet:"measure,dict"`
	DefaultRule  DefaultRule `json:"default_rule" parquet:"default_rule,dict"`
	HorizonYears float64     `json:"horizon_years" parquet:"horizon_years"`
	PD           float64     `json:"pd" parquet:"pd"`
	PDLow        *float64    `json:"pd_low,omitempty" parquet:"pd_low,optional"`
	PDHigh       *float64    `json:"pd_high,omitempty" parquet:"pd_high,optional"`
	ParSpreadBP  *float64    `json:"par_spread_bp,omitempty" parquet:"par_spread_bp,optional"`
	// Member is the firm that the row is about, in a fit to several.
	Member *string `json:"member,omitempty" parquet:"member,optional"`
}

// QuoteKind says which instrument a residual belongs to.
type QuoteKind string

// The instruments.
const (
	QuoteCall QuoteKind = "call"
	QuotePut  QuoteKind = "put"
	QuoteCDS  QuoteKind = "cds"
	QuoteRate QuoteKind = "rate"
	// QuoteTransition is a cell of a matrix of rating transitions.
	QuoteTransition QuoteKind = "transition"
	// QuoteDefaultRate is a historical cumulative default rate.
	QuoteDefaultRate QuoteKind = "default_rate"
)

// Residual follows [Run] in a row of the residuals table. Values, bid and ask are in Unit.
type Residual struct {
	QuoteID string    `json:"quote_id" parquet:"quote_id"`
	Kind    QuoteKind `json:"kind" parquet:"kind,dict"`
	// Expiry is an option's expiry or a CDS's maturity.
	Expiry      *Date    `json:"expiry,omitempty" parquet:"expiry,optional,date"`
	Tenor       *Tenor   `json:"tenor,omitempty" parquet:"tenor,optional,dict"`
	ExpiryYears float64  `json:"expiry_years" parquet:"expiry_years"`
	Strike      *float64 `json:"strike,omitempty" parquet:"strike,optional"`
	Forward     *float64 `json:"forward,omitempty" parquet:"forward,optional"`
	Discount    *float64 `json:"discount,omitempty" parquet:"discount,optional"`
	MarketValue float64  `json:"market_value" parquet:"market_value"`
	ModelValue  float64  `json:"model_value" parquet:"model_value"`
	Bid         *float64 `json:"bid,omitempty" parquet:"bid,optional"`
	Ask         *float64 `json:"ask,omitempty" parquet:"ask,optional"`
	// Weight multiplies the quote's error before the loss is applied.
	Weight float64 `json:"weight" parquet:"weight"`
	Unit   Unit    `json:"unit" parquet:"unit,dict"`
	// A CDS with a fixed coupon also states its money, as fractions of the notional that the buyer of protection
	// pays: CashSettlement is CleanUpfront less Accrued.
	CouponBP       *float64 `json:"coupon_bp,omitempty" parquet:"coupon_bp,optional"`
	CleanUpfront   *float64 `json:"clean_upfront,omitempty" parquet:"clean_upfront,optional"`
	Accrued        *float64 `json:"accrued,omitempty" parquet:"accrued,optional"`
	CashSettlement *float64 `json:"cash_settlement,omitempty" parquet:"cash_settlement,optional"`
	// Member is the firm that the row is about, in a fit to several.
	Member *string `json:"member,omitempty" parquet:"member,optional"`
}

// CurveKind says what a curve holds.
type CurveKind string

// The kinds of curve.
const (
	CurveDiscount CurveKind = "discount"
	CurveForward  CurveKind = "forward"
	CurveSurvival CurveKind = "survival"
	CurveBarrier  CurveKind = "barrier"
	// A joint fit has three curves of spreads, in basis points, at the maturities of its CDS: the quotes, its own, and
	// those of the same model fitted without the CDS.
	CurveQuotedSpread  CurveKind = "quoted_spread"
	CurveFittedSpread  CurveKind = "fitted_spread"
	CurveImpliedSpread CurveKind = "equity_implied_spread"
)

// Knot follows [Run] in a row of the curves table. Curves are log-linear in Years between knots, bar barriers, which
// may be negative and are read as their model says.
type Knot struct {
	Kind  CurveKind `json:"kind" parquet:"kind,dict"`
	Date  Date      `json:"knot_date" parquet:"knot_date,date"`
	Years float64   `json:"years" parquet:"years"`
	Value float64   `json:"value" parquet:"value"`
	// Member is the firm that the row is about, in a fit to several.
	Member *string `json:"member,omitempty" parquet:"member,optional"`
	// Tenor is that of the contract, on a curve of spreads.
	Tenor *Tenor `json:"tenor,omitempty" parquet:"tenor,optional,dict"`
}

// Migration follows [Run] in a row of the migrations table: the physical probability that a firm rated From is rated To,
// or has defaulted, after so many years.
type Migration struct {
	From         string  `json:"from" parquet:"from,dict"`
	To           string  `json:"to" parquet:"to,dict"`
	HorizonYears float64 `json:"horizon_years" parquet:"horizon_years"`
	Probability  float64 `json:"probability" parquet:"probability"`
	// Observed is the figure that was fitted, if the data have this horizon.
	Observed *float64 `json:"observed,omitempty" parquet:"observed,optional"`
}

// Reject is a record that was dropped, when its file was read or by a fit.
type Reject struct {
	Source string `json:"source" parquet:"source,optional,dict"`
	// Line is nil when a whole file was refused.
	Line   *int32  `json:"line,omitempty" parquet:"line,optional"`
	Entity *string `json:"entity,omitempty" parquet:"entity,optional,dict"`
	Date   *Date   `json:"date,omitempty" parquet:"date,optional,date"`
	Reason Reason  `json:"reason" parquet:"reason,dict"`
	// Detail names the contract or the offending value.
	Detail string `json:"detail,omitempty" parquet:"detail,optional"`
}

// Reject returns the row that accounts for dropping the stamped record.
func (s *Stamp) Reject(reason Reason, detail string) Reject {
	reject := Reject{Source: s.Source, Line: new(s.Line), Date: new(s.Date), Reason: reason, Detail: detail}
	if s.Entity != "" {
		reject.Entity = new(s.Entity)
	}
	return reject
}

// Result is everything published about one fit. Its parameters and curves rebuild the model.
type Result struct {
	Fit
	Parameters           []Parameter          `json:"parameters,omitempty"`
	DefaultProbabilities []DefaultProbability `json:"default_probabilities,omitempty"`
	Curves               []Knot               `json:"curves,omitempty"`
	Residuals            []Residual           `json:"residuals,omitempty"`
	Migrations           []Migration          `json:"migrations,omitempty"`
	Rejects              []Reject             `json:"rejects,omitempty"`
	// Inputs are those of the fit's [Job]. In a message, [Results] carries them for all its results.
	Inputs []string `json:"-"`
}

// Slim returns the result without its residuals, migrations and rejects. That is still enough to rebuild the model.
func (r *Result) Slim() Result {
	slim := *r
	slim.Residuals, slim.Migrations, slim.Rejects = nil, nil, nil
	return slim
}

// Age returns how old the newest quote behind a fit is at a time. Refitting old quotes does not make it younger.
func (f *Fit) Age(now time.Time) time.Duration {
	if f.DataAsOf != nil {
		return now.Sub(*f.DataAsOf)
	}
	return now.Sub(f.AsOf)
}
