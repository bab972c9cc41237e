package scan

import (
	"maps"
	"slices"
	"strings"

	"github.com/recal/recal/schemas"
)

const (
	chunkSize = 4096
	slabSize  = 1024
	// maxRemembered bounds each cache of texts and dates.
	maxRemembered = 1 << 16
)

// output gathers records into chunks, and keeps the tally of a file.
type output struct {
	emit    Emit
	emitErr error
	records schemas.Records
	rejects []schemas.Reject
	pending int

	source      schemas.Source
	first, last schemas.Date
	entities    map[string]bool
	lastEntity  string
	// kind and run count the latest records of one kind, so that the map of counts is seldom touched.
	kind        schemas.Kind
	run         int
	firstReject *schemas.Reject
	// renamed is the file's own name for the entity that the user has renamed.
	renamed string

	numbers []float64
	texts   map[string]string
	keys    map[string]string
	tenors  map[string]schemas.Tenor
}

func newOutput(name string, emit Emit) output {
	return output{
		emit: emit, entities: map[string]bool{},
		texts: map[string]string{}, keys: map[string]string{}, tenors: map[string]schemas.Tenor{},
		source: schemas.Source{
			Path: name, Kinds: map[schemas.Kind]int{}, Entities: []string{}, Rejected: map[schemas.Reason]int{}, Assumptions: []string{},
		},
	}
}

func (o *output) count(kind schemas.Kind, stamp *schemas.Stamp) {
	if kind != o.kind {
		o.closeRun()
		o.kind = kind
	}
	if o.source.Records == 0 {
		o.first, o.last = stamp.Date, stamp.Date
	}
	o.first, o.last = min(o.first, stamp.Date), max(o.last, stamp.Date)
	if stamp.Entity != o.lastEntity && stamp.Entity != "" {
		o.entities[stamp.Entity], o.lastEntity = true, stamp.Entity
	}
	o.source.Records++
	o.run++
	o.pending++
}

func (o *output) closeRun() {
	if o.run > 0 {
		o.source.Kinds[o.kind] += o.run
		o.run = 0
	}
}

func (o *output) reject(reject schemas.Reject) {
	if o.firstReject == nil {
		o.firstReject = &reject
	}
	o.rejects = append(o.rejects, reject)
	o.source.Rejected[reject.Reason]++
	o.pending++
}

func (o *output) flush() {
	if o.pending > 0 && o.emitErr == nil {
		o.emitErr = o.emit(o.records, o.rejects)
	}
	o.records, o.rejects, o.pending = schemas.Records{}, nil, 0
}

func (o *output) summary() schemas.Source {
	o.closeRun()
	if o.source.Records > 0 {
		o.source.FirstDate, o.source.LastDate = new(o.first), new(o.last)
	}
	o.source.Entities = append(o.source.Entities, slices.Sorted(maps.Keys(o.entities))...)
	return o.source
}

// pointer stores a number in a slab, since one allocation for each would cost more than reading it.
func (o *output) pointer(value float64) *float64 {
	if len(o.numbers) == cap(o.numbers) {
		o.numbers = make([]float64, 0, slabSize)
	}
	o.numbers = append(o.numbers, value)
	return &o.numbers[len(o.numbers)-1]
}

// intern returns a copy of text that does not keep the block of the file that it came from alive.
func (o *output) intern(text string) string {
	kept, found := o.texts[text]
	if !found {
		kept = strings.Clone(text)
		remember(o.texts, kept, kept)
	}
	return kept
}

func remember[V any](cache map[string]V, key string, value V) {
	if len(cache) >= maxRemembered {
		clear(cache)
	}
	cache[key] = value
}

// push appends a record. A file that has filled one chunk gets the room for the next at once.
func push[T any](o *output, list *[]T, kind schemas.Kind, record *T) {
	if *list == nil && kind == o.source.Kind && o.source.Records > chunkSize {
		*list = make([]T, 0, chunkSize+chunkSize/64)
	}
	*list = append(*list, *record)
}
