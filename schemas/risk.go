package schemas

import "time"

// AnalysisKind names a kind of risk analysis.
type AnalysisKind string

// The kinds of risk analysis.
const (
	AnalysisDependence AnalysisKind = "dependence"
	AnalysisJoint      AnalysisKind = "joint"
	AnalysisPortfolio  AnalysisKind = "portfolio"
	AnalysisStress     AnalysisKind = "stress"
	AnalysisCVA        AnalysisKind = "cva"
)

// RiskKey identifies one run of a risk analysis, and opens every row of the risk tables. Analysis and AsOf are the key.
type RiskKey struct {
	// RiskID hashes the settings, the files, the as-of time and the fits used.
	RiskID string `json:"risk_id" parquet:"risk_id,dict"`
	// Analysis is the name of the analysis: by default its kind and a hash of its settings.
	Analysis string       `json:"analysis" parquet:"analysis,dict"`
	Kind     AnalysisKind `json:"kind" parquet:"kind,dict"`
	AsOf     time.Time    `json:"as_of" parquet:"as_of,timestamp(microsecond)"`
	Date     Date         `json:"date" parquet:"date,date"`
	// Status is suspect if a fit that was used is.
	Status Status `json:"status" parquet:"status,dict"`
}

// RiskRun is a row of the risk_runs table.
type RiskRun struct {
	RiskKey
	// Reason says in words why the run is suspect or failed.
	Reason *string `json:"reason,omitempty" parquet:"reason,optional"`
	// Measure is that of the default probabilities used.
	Measure *Measure `json:"measure,omitempty" parquet:"measure,optional,dict"`
	// RunIDs are those of the fits used.
	RunIDs []string `json:"run_ids" parquet:"run_ids,list"`
	// Notes state what was assumed.
	Notes []string `json:"notes" parquet:"notes,list"`
	// Settings are those in force, as JSON.
	Settings string `json:"settings" parquet:"settings,dict"`
	Version  string `json:"version" parquet:"version,dict"`
}

// The units that only risk figures have.
const (
	// UnitMoney is that of the portfolio or trade file.
	UnitMoney Unit = "money"
	// UnitFraction is a share of a whole, such as a loss over the exposure.
	UnitFraction Unit = "fraction"
	UnitCount    Unit = "count"
	// UnitNumber is any other pure number, such as a correlation.
	UnitNumber Unit = "number"
)

// RiskPlace says what a figure is about. Each of its fields is empty where it does not apply.
type RiskPlace struct {
	// Entity is a firm, a rating or a counterparty, and Other the second of a pair. The run IDs are those of their fits.
	Entity     string `json:"entity,omitempty" parquet:"entity,optional,dict"`
	RunID      string `json:"run_id,omitempty" parquet:"run_id,optional,dict"`
	Other      string `json:"other_entity,omitempty" parquet:"other_entity,optional,dict"`
	OtherRunID string `json:"other_run_id,omitempty" parquet:"other_run_id,optional,dict"`
	// Label tells apart the rest: a method, a scenario, a factor, a bucket or a date.
	Label        string   `json:"label,omitempty" parquet:"label,optional,dict"`
	HorizonYears *float64 `json:"horizon_years,omitempty" parquet:"horizon_years,optional"`
	Confidence   *float64 `json:"confidence,omitempty" parquet:"confidence,optional"`
	// Loss is a point of a loss distribution.
	Loss *float64 `json:"loss,omitempty" parquet:"loss,optional"`
}

// RiskFigure follows [RiskKey] in a row of the risk_figures table.
type RiskFigure struct {
	// Section groups figures, as in summary or contributions.
	Section string `json:"section" parquet:"section,dict"`
	RiskPlace
	Name  string  `json:"name" parquet:"name,dict"`
	Value float64 `json:"value" parquet:"value"`
	// StdError is set for every figure that is simulated, and for estimates that have one.
	StdError *float64 `json:"std_error,omitempty" parquet:"std_error,optional"`
	Unit     Unit     `json:"unit" parquet:"unit,dict"`
}

// RiskResult is everything published about one run of a risk analysis.
type RiskResult struct {
	RiskRun
	Figures []RiskFigure `json:"figures"`
}
