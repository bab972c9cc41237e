package schemas

import (
	"fmt"
	"time"
)

// Question is what a pricer can ask, on [QuerySubject] or at the HTTP path /v1/QUESTION. The reply to a question that
// cannot be answered is a [Refusal].
type Question string

// The questions.
const (
	// AskLatest and AskAsOf take a [Query] and give an [Answer].
	AskLatest Question = "latest"
	AskAsOf   Question = "as-of"
	// AskList takes a [Query] and gives a [Listing].
	AskList Question = "list"
	// AskHistory takes a [Query] and gives a [History].
	AskHistory Question = "history"
	// AskPrice takes a [PriceRequest] and gives [Prices].
	AskPrice Question = "price"
)

// QuerySubject is where a question is asked, by request and reply.
func QuerySubject(question Question) string { return SubjectPrefix + "query." + string(question) }

// Selector picks series, each being one calibration of one curve of one entity, and says which of their fits will do.
// An empty name matches all, and a * in a name matches any text.
type Selector struct {
	Entity string `json:"entity,omitempty"`
	Model  string `json:"model,omitempty"`
	// Curve may be [UnnamedCurve].
	Curve       string `json:"curve,omitempty"`
	Calibration string `json:"calibration,omitempty"`
	// Suspect accepts suspect fits as well as ok ones.
	Suspect bool `json:"suspect,omitempty"`
	// Official asks for the end-of-day mark, which a pin does not affect.
	Official bool `json:"official,omitempty"`
}

// UnnamedCurve in a [Selector] matches only the curve that has no name.
const UnnamedCurve = "-"

// Query is a selector and a stretch of time.
type Query struct {
	// Version may be left out.
	Version int `json:"version,omitempty"`
	Selector
	// AsOf leaves out later fits, and From earlier ones. A date is compared with the fits' business dates.
	AsOf *Moment `json:"as_of,omitempty"`
	From *Moment `json:"from,omitempty"`
	// Limit is the most results in one page of a history. Zero selects 500.
	Limit int `json:"limit,omitempty"`
}

// Answer is the fit that a pricer should use, as [Result.Slim] leaves it.
type Answer struct {
	Message
	Result Result `json:"result"`
	// Mark is the pin or official mark by which an operator chose Result.
	Mark *Mark `json:"mark,omitempty"`
	// LastAttempt is the newest fit of any status. If it failed, its Reason says why.
	LastAttempt Fit `json:"last_attempt"`
	// AgeSeconds is the age of the result's quotes when the answer was sent.
	AgeSeconds float64 `json:"age_seconds"`
}

// Listing is the series that a query selects, by entity, curve and calibration.
type Listing struct {
	Message
	Series []Series `json:"series"`
}

// Series sums up one calibration of one curve of one entity.
type Series struct {
	// LastAttempt is the newest fit of any status.
	LastAttempt Run `json:"last_attempt"`
	// Usable is the fit that the query would be answered with, if there is one.
	Usable *Run `json:"usable,omitempty"`
	// Pin is the pin in force.
	Pin *Mark `json:"pin,omitempty"`
}

// History is a page of the fits of one series, oldest first, with their migrations.
type History struct {
	Message
	Results []Result `json:"results"`
	// Next, if there are more, is the From of the next page.
	Next *time.Time `json:"next,omitempty"`
}

// Refusal is the reply to a question that cannot be answered.
type Refusal struct {
	Message
	Error *QueryError `json:"error"`
}

// QueryError says why a question has no answer. With [errors.Is] it matches its Code.
type QueryError struct {
	Code    ErrorCode `json:"code"`
	Message string    `json:"message"`
	// Choices are series that could be asked for instead.
	Choices []Selector `json:"choices,omitempty"`
}

func (e *QueryError) Error() string { return e.Message }

// Unwrap returns the code.
func (e *QueryError) Unwrap() error { return e.Code }

// ErrorCode is the stable part of a [QueryError].
type ErrorCode string

func (c ErrorCode) Error() string { return string(c) }

// The codes.
const (
	// CodeBadRequest means that the question is malformed, or one of its numbers out of range.
	CodeBadRequest ErrorCode = "bad_request"
	// CodeNotFound means that no series matches, and CodeAmbiguous that several do where one is needed.
	CodeNotFound  ErrorCode = "not_found"
	CodeAmbiguous ErrorCode = "ambiguous"
	// CodeNoUsableFit means that the series exists, and has no fit of the standing asked for.
	CodeNoUsableFit ErrorCode = "no_usable_fit"
	// CodeUnsupported means that the fitted model cannot give what was asked, or not that far out.
	CodeUnsupported ErrorCode = "unsupported"
	// CodeUnavailable means that NATS or the tables could not be reached or read.
	CodeUnavailable ErrorCode = "unavailable"
)

// Errorf returns an error with this code.
func (c ErrorCode) Errorf(format string, args ...any) *QueryError {
	return &QueryError{Code: c, Message: fmt.Sprintf(format, args...)}
}
