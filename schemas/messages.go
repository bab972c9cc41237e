package schemas

import (
	"encoding/json"
	"time"
)

// Message is embedded in every message.
type Message struct {
	// Version is the format [Version] of the sender. A reader refuses a later one than its own.
	Version int `json:"version"`
}

// Header returns the embedded part, so that generic code can reach it in any message.
func (m *Message) Header() *Message { return m }

// Batch is a message on [MarketSubject]: records of one kind and entity.
type Batch struct {
	Message
	// Source and Zone are those of the first record, and of each later one up to the first of Origins.
	Source  string   `json:"source"`
	Zone    Zone     `json:"timezone,omitempty"`
	Origins []Origin `json:"origins,omitempty"`
	Records
}

// Origin is the source and zone of a batch's records from an index on.
type Origin struct {
	From   int    `json:"from"`
	Source string `json:"source"`
	Zone   Zone   `json:"timezone,omitempty"`
}

// BatchRef says where a batch is and what it covers, which is enough to plan fits without reading it.
type BatchRef struct {
	Subject string `json:"subject"`
	Kind    Kind   `json:"kind"`
	Entity  string `json:"entity,omitempty"`
	// Curve names the CDS or rate curve.
	Curve   string `json:"curve,omitempty"`
	Zone    Zone   `json:"timezone,omitempty"`
	Records int    `json:"records"`
	// Dates are the distinct dates of the records, ascending.
	Dates []Date `json:"dates"`
	// LastTime is the time of the last record on the last date, if it has one.
	LastTime *time.Time `json:"last_time,omitempty"`
	// LastReceived is nil unless some record was pushed.
	LastReceived *time.Time `json:"last_received,omitempty"`

	// The rest is given for chains and surfaces only, and shows which batches a later one makes unnecessary.

	// FirstTime is the earliest time that a record has.
	FirstTime *time.Time `json:"first_time,omitempty"`
	// Source is empty if the records have several.
	Source string `json:"source,omitempty"`
	// Contracts is a hash of which instruments are quoted.
	Contracts string `json:"contracts,omitempty"`
	// Partial says that some records are updates, and no part of a whole snapshot.
	Partial bool `json:"partial,omitempty"`
	// FirstReceived is nil unless every record was pushed.
	FirstReceived *time.Time `json:"first_received,omitempty"`
}

// Manifest is a message on [SourceSubject], sent once all of a source's batches are stored. Batches that no manifest
// lists are never used, so a chain that was split across messages is seen whole or not at all.
type Manifest struct {
	Message
	Source  Source     `json:"source"`
	Batches []BatchRef `json:"batches,omitempty"`
	Rejects []Reject   `json:"rejects,omitempty"`
}

// Priority says which queue a job waits in.
type Priority string

// The priorities, highest first.
const (
	PriorityLive     Priority = "live"
	PriorityBackfill Priority = "backfill"
)

// Job is a message on [JobSubject]: fits of one calibration to one entity. It names all that the fits depend on, so
// any worker gives the same results.
type Job struct {
	Message
	Member
	// ID is unique within Request.
	ID string `json:"id"`
	// Request names the command or slot that asked, and selects the subject of the results.
	Request     string `json:"request"`
	Calibration string `json:"calibration"`
	// Members are the firms of a fit to several at once. Entity then names the group.
	Members []Member `json:"members,omitempty"`
	// AsOf is ascending. Each time ends in exactly one result, unless Known shows that it has one already.
	AsOf []time.Time `json:"as_of"`
	// Inputs are the subjects of the batches to read. Where two disagree about a record, the later one is right.
	Inputs []string `json:"inputs"`

	// Priors are earlier results of the same calibration and entity, in ascending order. A fit carries one forward if
	// its inputs have not changed, and otherwise starts from the last that is ok.
	Priors []Result `json:"priors,omitempty"`
	// Upstream holds, in ascending order, results of the calibration that this one depends on.
	Upstream []Result `json:"upstream,omitempty"`
	// Known is empty, or gives for each time of AsOf the inputs hash of a stored fit with these settings.
	Known []string `json:"known,omitempty"`
	// Flags are added to every result.
	Flags []Flag `json:"flags,omitempty"`
	// Skip, if it is not empty, is the reason with which the fits fail without being tried.
	Skip string `json:"skip,omitempty"`
}

// Member is one firm of a job.
type Member struct {
	Entity string `json:"entity"`
	Curve  string `json:"curve,omitempty"`
	// Settings is the calibration block in force, and Facts the entity's block of the configuration.
	Settings json.RawMessage `json:"settings"`
	Facts    json.RawMessage `json:"facts"`
}

// Results is a message on [ResultSubject]: the outcome of one job.
type Results struct {
	Message
	Job     string   `json:"job"`
	Results []Result `json:"results"`
	// Inputs are the job's. The publisher stores them so that the fits can be replayed.
	Inputs []string `json:"inputs,omitempty"`
	// Kept are the as-of times whose stored fits still stand, and which have no result here.
	Kept []time.Time `json:"kept,omitempty"`
	// Carried names the earlier fits that results repeat. The publisher copies their residuals and rejects.
	Carried []Run `json:"carried,omitempty"`
}

// Latest is a value in [LatestBucket]: the newest results of one calibration of one entity, each as [Result.Slim]
// leaves it.
type Latest struct {
	Message
	// OK is the newest ok fit. An older fit never replaces it, and a correction that is not ok retracts it.
	OK *Result `json:"ok,omitempty"`
	// Suspect is the newest suspect fit, if it is no older than OK.
	Suspect *Result `json:"suspect,omitempty"`
	// LastAttempt is the newest fit of any status.
	LastAttempt Fit `json:"last_attempt"`
	// Pin is the newest pin or unpin. While it is a pin, pricers use Pinned, the run that it names, and nothing else.
	Pin    *Mark   `json:"pin,omitempty"`
	Pinned *Result `json:"pinned,omitempty"`
	// Official is the end-of-day mark of the latest date that has one. OfficialMark is set if an operator chose it.
	Official     *Result `json:"official,omitempty"`
	OfficialMark *Mark   `json:"official_mark,omitempty"`
}
