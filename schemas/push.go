package schemas

import "time"

// PushSubject is where a source sends a [Push] as a request, plain or packed with gzip. The reply is a [Receipt].
func PushSubject(source string) string { return SubjectPrefix + "quotes." + Token(source) }

// Push is market data sent to a standing service, on [PushSubject] or to POST /v1/quotes.
type Push struct {
	Message
	PushTerms
	Records
}

// PushTerms say how the records of a [Push] are to be taken. All are optional.
type PushTerms struct {
	// Source names the sender. Tables show it after "push:".
	Source string `json:"source,omitempty"`
	// ID makes a retry known as one, even if the quotes are stamped on arrival.
	ID string `json:"id,omitempty"`
	// Zone is where the records' dates end. The default is each entity's own zone.
	Zone Zone `json:"timezone,omitempty"`
	// Snapshot says that each chain or curve is whole. Otherwise the quotes update the current one.
	Snapshot bool `json:"snapshot,omitempty"`
}

// Receipt answers a [Push], once the records that it accepted are on disk.
type Receipt struct {
	Message
	// Status is an HTTP status code, on NATS too. Error is set unless it is 200.
	Status int    `json:"status"`
	Error  string `json:"error,omitempty"`
	// RetryAfter is how many seconds to wait before sending the push again, if that can help.
	RetryAfter int `json:"retry_after,omitempty"`

	Received time.Time `json:"received,omitzero"`
	// Repeated says that the push had arrived before, and that this is the receipt it had then.
	Repeated bool           `json:"repeated,omitempty"`
	Accepted map[Kind]int   `json:"accepted,omitempty"`
	Rejected map[Reason]int `json:"rejected,omitempty"`
	// Rejects lists the first thousand. A record's line is its position, from 1, in the list of its kind.
	Rejects     []Reject `json:"rejects,omitempty"`
	Assumptions []string `json:"assumptions,omitempty"`
}
