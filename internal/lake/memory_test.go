package lake

import (
	"bytes"
	"context"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"sync"
)

// memory is a store for the tests that write thousands of files.
type memory struct {
	owner sync.Mutex
	files map[string][]byte
}

func newMemory() *memory { return &memory{files: map[string][]byte{}} }

func (m *memory) lock(ctx context.Context, _ access) (func(), error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	m.owner.Lock()
	return m.owner.Unlock, nil
}

func (m *memory) list(folder string) ([]entry, error) {
	var entries []entry
	for _, name := range slices.Sorted(maps.Keys(m.files)) {
		rest, inside := strings.CutPrefix(name, folder+"/")
		if !inside && folder != "." {
			continue
		}
		if first, _, isFolder := strings.Cut(rest, "/"); isFolder {
			entries = append(entries, entry{name: first, isFolder: true})
		} else {
			entries = append(entries, entry{name: first, size: int64(len(m.files[name]))})
		}
	}
	return slices.Compact(entries), nil
}

func (m *memory) open(name string) (object, error) {
	data, ok := m.files[name]
	if !ok {
		return nil, fs.ErrNotExist
	}
	return memoryFile{bytes.NewReader(data)}, nil
}

func (m *memory) put(name string, data []byte) error {
	m.files[name] = slices.Clone(data)
	return nil
}

func (m *memory) move(from, to string) error {
	data, ok := m.files[from]
	if !ok {
		return fs.ErrNotExist
	}
	m.files[to] = data
	return m.remove(from)
}

func (m *memory) remove(name string) error {
	delete(m.files, name)
	return nil
}

func (m *memory) removeAll(folder string) {
	maps.DeleteFunc(m.files, func(name string, _ []byte) bool { return strings.HasPrefix(name, folder+"/") })
}

func (*memory) sync(...string) error { return nil }

func (*memory) locate(name string) string { return name }
