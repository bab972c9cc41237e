package client

import "github.com/recal/recal/schemas"

// Every error of this package matches one of these with [errors.Is].
const (
	// ErrNotFound means that no series matches. A [*schemas.QueryError] lists those that the entity has.
	ErrNotFound = schemas.CodeNotFound
	// ErrAmbiguous means that several series match. A [*schemas.QueryError] lists them.
	ErrAmbiguous = schemas.CodeAmbiguous
	// ErrNoUsableFit means that the series has only failed or suspect fits, or no official mark. The text says why.
	ErrNoUsableFit = schemas.CodeNoUsableFit
	// ErrUnsupported means that the model cannot give what was asked, or not that far out. The text says what it can.
	ErrUnsupported = schemas.CodeUnsupported
	// ErrBadRequest means that some term is missing or out of range.
	ErrBadRequest = schemas.CodeBadRequest
	// ErrUnavailable means that NATS or the tables could not be reached or read. It wraps the cause.
	ErrUnavailable = schemas.CodeUnavailable
)
