package schemas

import "time"

// Action is what an operator did to a calibration of an entity.
type Action string

// The actions.
const (
	// ActionPin holds pricers to one run, and ActionUnpin releases them.
	ActionPin   Action = "pin"
	ActionUnpin Action = "unpin"
	// ActionOfficial makes a run the official end-of-day mark.
	ActionOfficial Action = "official"
)

// Mark is a row of the marks table, which records every action and is never rewritten.
type Mark struct {
	Time        time.Time `json:"time" parquet:"time,timestamp(microsecond)"`
	Action      Action    `json:"action" parquet:"action,dict"`
	Entity      string    `json:"entity" parquet:"entity,dict"`
	Curve       string    `json:"curve" parquet:"curve,dict"`
	Calibration string    `json:"calibration" parquet:"calibration,dict"`
	// RunID is the run that was pinned, released or made official.
	RunID    string  `json:"run_id" parquet:"run_id"`
	Operator string  `json:"operator" parquet:"operator,dict"`
	Reason   *string `json:"reason,omitempty" parquet:"reason,optional"`
}
