package lake

import (
	"path"
	"slices"

	"github.com/parquet-go/parquet-go"
)

// maxCachedKeys, at some 100 bytes a key, is the size past which the cache keeps only the keys in use.
const maxCachedKeys = 200_000

// part is what a writer knows of one numbered file of market data or of fits.
type part struct {
	// name is the file's path within its table.
	name   string
	number int
	size   int64
	// footer is nil when it has to be read again.
	footer *footer
	// keys, in a part of fits, is nil until it is needed.
	keys     map[digest]identity
	keysUsed bool
}

// footer is what a file's metadata says of its part.
type footer struct {
	extent extent
	rows   int64
	// counts is set in a part of fits.
	counts rowCounts
}

// partCache spares a writer from reading back what it has read or written before.
type partCache struct {
	// commit is the transaction after which the cache was right.
	commit string
	parts  map[string]*part
}

// begin forgets everything if another writer has committed since this one. During a transaction the cache runs ahead
// of the files, so it has no commit until the transaction succeeds.
func (c *partCache) begin(lastCommit string) {
	if lastCommit == "" || lastCommit != c.commit {
		c.parts = map[string]*part{}
	}
	c.commit = ""
	keys := 0
	for _, p := range c.parts {
		keys += len(p.keys)
	}
	for _, p := range c.parts {
		if keys > maxCachedKeys && !p.keysUsed {
			p.keys = nil
		}
		p.keysUsed = false
	}
}

func (c *partCache) rewritten(file string, size int64) {
	if p := c.parts[file]; p != nil {
		p.size, p.footer = size, nil
	}
}

// listParts returns the parts in one folder of a table, in order, with their footers unread.
func listParts(s store, table, folder string) ([]*part, error) {
	entries, err := s.list(path.Join(table, folder))
	var parts []*part
	for _, e := range entries {
		if number, ok := partNumber(e.name); ok {
			parts = append(parts, &part{name: path.Join(folder, e.name), number: number, size: e.size})
		}
	}
	slices.SortFunc(parts, func(a, b *part) int { return a.number - b.number })
	return parts, err
}

// listParts returns, oldest first, the parts in those periods of a table's folder that reach from one year to another.
func (p period) listParts(s store, table, folder string, first, last int) ([]*part, error) {
	periods, err := subfolders(s, path.Join(table, folder))
	if err != nil {
		return nil, err
	}
	var parts []*part
	for _, name := range periods {
		if p.covers(name, first, last) {
			more, err := listParts(s, table, path.Join(folder, name))
			if err != nil {
				return nil, err
			}
			parts = append(parts, more...)
		}
	}
	return parts, nil
}

// shelf is one folder of a table during a transaction.
type shelf struct {
	tx            *transaction
	table, folder string
	parts         []*part
	// lastRows counts the rows of the last part, with those promised to it.
	lastRows int64
}

func (t table[T]) openShelf(tx *transaction, folder string, readFooter func(*parquet.File) (footer, error)) (*shelf, error) {
	parts, err := listParts(tx.store, t.name, folder)
	if err != nil {
		return nil, err
	}
	s := &shelf{tx: tx, table: t.name, folder: folder}
	for _, p := range parts {
		file := path.Join(t.name, p.name)
		if known := tx.cache.parts[file]; known != nil && known.size == p.size {
			p = known
		}
		if p.footer == nil {
			p.footer = new(footer)
			err := t.read(tx.store, file, func(f *parquet.File) (err error) {
				*p.footer, err = readFooter(f)
				return err
			})
			if err != nil {
				return nil, err
			}
		}
		s.push(p)
	}
	return s, nil
}

func (s *shelf) push(p *part) {
	s.parts, s.lastRows = append(s.parts, p), p.footer.rows
	s.tx.cache.parts[path.Join(s.table, p.name)] = p
}

// place returns the part for a new key with so many rows: the last one, or a new one if that is full.
func (s *shelf) place(rows int64) *part {
	if len(s.parts) == 0 || s.lastRows >= s.tx.partRows || s.parts[len(s.parts)-1].size >= partBytes {
		number := 1
		if len(s.parts) > 0 {
			number = s.parts[len(s.parts)-1].number + 1
		}
		s.push(&part{name: path.Join(s.folder, partName(number)), number: number, footer: new(footer), keys: map[digest]identity{}})
	}
	s.lastRows += rows
	return s.parts[len(s.parts)-1]
}
