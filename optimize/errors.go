package optimize

import "errors"

// The errors of every search, to be matched with [errors.Is]. A cancelled search returns its context's error.
var (
	// ErrInvalid means that the problem or the settings cannot be searched, such as with reversed bounds.
	ErrInvalid = errors.New("invalid problem")
	// ErrNoBracket means that the function has the same sign at both ends of the interval.
	ErrNoBracket = errors.New("no sign change")
	// ErrNotFinite means that the function gave no usable value.
	ErrNotFinite = errors.New("the function is not finite")
	// ErrUnfinished means that the search stopped before it had arrived. The best point so far comes with it.
	ErrUnfinished = errors.New("the search is unfinished")
)
