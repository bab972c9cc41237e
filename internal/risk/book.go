package risk

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"hash"
	"slices"
	"time"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

// Book gives an analysis its fits, market data and files, and keeps the record of what it took. It is not safe for
// concurrent use.
type Book struct {
	Setting
	common *Common
	// series is by entity, and by each member of a group. It is nil until it is needed.
	series map[string][]*schemas.Latest
	// unknowns counts the names that were asked for and have no series.
	unknowns int
	// newest is the latest of the runs that were first asked for.
	newest *schemas.Run
	used   map[string]bool
	// read hashes the files and the market data.
	read          hash.Hash
	firstFile     string
	measure       *schemas.Measure
	notes, doubts []string
}

// NewBook returns the book of one run.
func NewBook(common *Common, setting Setting) *Book {
	setting.Workers = max(setting.Workers, 1)
	return &Book{Setting: setting, common: common, used: map[string]bool{}, read: sha256.New()}
}

// AsOf returns the time and the business date of the analysis. Unless the user gave them, they are settled by the
// first call of [Book.Fits].
func (b *Book) AsOf() (time.Time, schemas.Date) {
	date := b.Today
	switch given := b.Setting.AsOf; {
	case given != nil && given.Time != nil:
		return *given.Time, given.Date
	case given != nil:
		date = given.Date
	case b.newest != nil:
		return b.newest.AsOf, b.newest.Date
	}
	return market.Session{}.End(date), date
}

// Note states an assumption, once.
func (b *Book) Note(format string, args ...any) {
	b.notes = appendNew(b.notes, fmt.Sprintf(format, args...))
}

// Doubt makes the result suspect. The words name the cause and, if there is one, the setting that resolves it.
func (b *Book) Doubt(format string, args ...any) {
	b.doubts = appendNew(b.doubts, fmt.Sprintf(format, args...))
}

func appendNew(list []string, text string) []string {
	if slices.Contains(list, text) {
		return list
	}
	return append(list, text)
}

// Entity returns the name under which an entity is published.
func (b *Book) Entity(name string) string {
	if b.Canonical == nil {
		return name
	}
	return b.Canonical(name)
}

// Records reads a file of market data, such as default counts, whole: a row that cannot be read is an error.
func (b *Book) Records(ctx context.Context, path string) (*schemas.Records, error) {
	var all schemas.Records
	var rejects []schemas.Reject
	source, err := feeds.Read(ctx, path, feeds.Options{Mapping: b.mapping(path)}, func(chunk *feeds.Chunk) error {
		records.Append(&all, &chunk.Records)
		rejects = append(rejects, chunk.Rejects...)
		return nil
	})
	switch {
	case err != nil:
		return nil, err
	case source.Error != "":
		return nil, fmt.Errorf("%s: %s", path, source.Error)
	case len(rejects) > 0:
		return nil, fmt.Errorf("%s: line %d: %s", path, *cmp.Or(rejects[0].Line, new(int32)), rejects[0].Detail)
	}
	for _, assumption := range source.Assumptions {
		b.Note("%s: %s", path, assumption)
	}
	return &all, b.hash(&all)
}

// mapping gives the first file that is read the whole of the read setting, and any other only its spelling.
func (b *Book) mapping(path string) feeds.Mapping {
	read := b.common.Read
	if b.firstFile = cmp.Or(b.firstFile, path); path == b.firstFile {
		return read
	}
	return feeds.Mapping{DateOrder: read.DateOrder, DecimalMark: read.DecimalMark, Encoding: read.Encoding}
}

// Market returns the archived records of one kind from a date up to the as-of date. An empty entity selects all.
func (b *Book) Market(ctx context.Context, kind schemas.Kind, entity string, from schemas.Date) (*schemas.Records, error) {
	_, until := b.AsOf()
	set, err := b.Source.Market(ctx, kind, b.Entity(entity), from, until)
	if err != nil {
		return nil, err
	}
	return &set, b.hash(&set)
}

func (b *Book) hash(content any) error { return json.NewEncoder(b.read).Encode(content) }
