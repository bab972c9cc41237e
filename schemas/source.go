package schemas

// Source says what one input file turned out to be. It is what recal inspect prints.
type Source struct {
	Path   string `json:"path"`
	Layout string `json:"layout"`
	// Kind is the file's main kind of data, and Kinds counts the records of each kind in it.
	Kind      Kind           `json:"kind"`
	Kinds     map[Kind]int   `json:"kinds,omitempty"`
	Entities  []string       `json:"entities"`
	FirstDate *Date          `json:"first_date"`
	LastDate  *Date          `json:"last_date"`
	Records   int            `json:"records"`
	Rejected  map[Reason]int `json:"rejected"`
	// Assumptions are the facts that the file does not state and that were settled from evidence, in words.
	Assumptions []string `json:"assumptions"`
	// Error says why the file was refused. None of a refused file's records is used.
	Error string `json:"error,omitempty"`
}
