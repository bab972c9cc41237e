package schemas

// TriggerSubject is where the scheduler answers a [Trigger] with a [Triggered].
const TriggerSubject = SubjectPrefix + "trigger"

// Trigger asks a standing service for fits outside its schedule.
type Trigger struct {
	// Calibration is by default every one.
	Calibration string `json:"calibration,omitempty"`
	// Entities are by default all of the calibration's.
	Entities []string `json:"entities,omitempty"`
	// AsOf is by default the time of each entity's latest data.
	AsOf *Moment `json:"as_of,omitempty"`
}

// Triggered is the answer to a [Trigger]. The fits that it counts will be made even if the service restarts.
type Triggered struct {
	// Status is that of HTTP, on NATS too: 202 if the fits were queued.
	Status int    `json:"status"`
	Queued int    `json:"queued"`
	Error  string `json:"error,omitempty"`
}
