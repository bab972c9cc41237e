package target

// Withdrawn says what became of the firms whose rating was withdrawn.
type Withdrawn string

// The treatments of withdrawn ratings.
const (
	// WithdrawnSurvived shares them among the ratings, and leaves the default rates as they are given.
	WithdrawnSurvived Withdrawn = "survived"
	// WithdrawnProRata shares them among the ratings and default.
	WithdrawnProRata Withdrawn = "pro_rata"
)

// TransitionSettings bear on fits to a matrix of rating transitions.
type TransitionSettings struct {
	Withdrawn Withdrawn `json:"withdrawn" yaml:"withdrawn"`
}

func (s *TransitionSettings) validate() error {
	return oneOf("withdrawn", s.Withdrawn, WithdrawnSurvived, WithdrawnProRata)
}
