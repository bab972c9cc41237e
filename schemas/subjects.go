package schemas

import (
	"fmt"
	"strconv"
	"strings"
)

// The JetStream streams and buckets.
const (
	// MarketStream holds a [Batch] on each subject.
	MarketStream = "RECAL_MARKET"
	// JobStream is the work queue of [Job] messages.
	JobStream = "RECAL_JOBS"
	// ResultStream holds [Manifest] and [Results] messages until they are in Parquet.
	ResultStream = "RECAL_RESULTS"
	// LatestBucket is a key-value bucket of [Latest], keyed by [LatestKey].
	LatestBucket = "RECAL_LATEST"
	// LargeBucket is an object store. A message too large for the server has an empty body, and its [LargeHeader]
	// names the object that holds the body.
	LargeBucket = "RECAL_LARGE"
	LargeHeader = "Recal-Object"
)

// EncodingHeader is "zstd" on a message in a stream whose JSON is compressed, as that of 32 KiB or more is.
const EncodingHeader = "Content-Encoding"

// SubjectPrefix starts every subject.
const SubjectPrefix = "recal.v1."

// MarketSubject is where a batch is stored. Its id is a hash of the batch, so storing it again adds nothing.
func MarketSubject(kind Kind, entity, id string) string {
	return SubjectPrefix + "market." + string(kind) + "." + Token(entity) + "." + id
}

// JobSubject is where jobs of a priority wait.
func JobSubject(priority Priority) string { return SubjectPrefix + "jobs." + string(priority) }

// SourceSubject is where the manifests of a request go.
func SourceSubject(request string) string { return SubjectPrefix + "sources." + Token(request) }

// ResultSubject is where the results of a request go.
func ResultSubject(request string) string { return SubjectPrefix + "results." + Token(request) }

// LatestKey is the key of a calibration of an entity in [LatestBucket].
func LatestKey(entity, curve, calibration string) string {
	return Token(entity) + "." + Token(curve) + "." + Token(calibration)
}

// Token turns any text into one token that is valid in subjects and keys. Each byte other than a letter, a digit,
// - or _ becomes = and two hex digits, so BRK.B is BRK=2EB. The empty text is a lone =.
func Token(text string) string {
	if text == "" {
		return "="
	}
	var token strings.Builder
	for _, c := range []byte(text) {
		if 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9' || c == '-' || c == '_' {
			token.WriteByte(c)
		} else {
			fmt.Fprintf(&token, "=%02X", c)
		}
	}
	return token.String()
}

// ParseToken undoes [Token].
func ParseToken(token string) (string, error) {
	if token == "=" {
		return "", nil
	}
	parts := strings.Split(token, "=")
	text := []byte(parts[0])
	for _, part := range parts[1:] {
		c, err := strconv.ParseUint(part[:min(2, len(part))], 16, 8)
		if err != nil || len(part) < 2 {
			return "", fmt.Errorf("token %q has a broken escape", token)
		}
		text = append(append(text, byte(c)), part[2:]...)
	}
	return string(text), nil
}
