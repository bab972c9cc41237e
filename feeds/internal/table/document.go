package table

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
)

// PathColumn names the column that says where in a JSON document each row was found, as in data.options.
const PathColumn = "json_path"

// scope holds the scalars of an object that encloses lists of rows.
type scope struct {
	path    string
	scalars record
	outer   *scope
}

type item struct {
	fields record
	path   string
	within *scope
}

// readDocument makes a row of each object in a list, wherever the list is. A row also has the scalars of the objects
// around it: by their own names, or by their paths where rows use the name themselves.
func (t *Table) readDocument(root any) error {
	if grid, ok := asGrid(root); ok {
		t.rows = stored(grid)
		return nil
	}
	items := collect(nil, fromColumns(root), "", nil)
	if fields, ok := root.(object); ok && len(items) == 0 {
		items = []item{{fields: flatten(record{}, "", fields)}}
	}
	own := map[string]bool{}
	for _, it := range items {
		for name := range it.fields {
			own[name] = true
		}
	}
	return t.tabulate(func(yield func(int, record, error) bool) error {
		r := record{}
		for i, it := range items {
			clear(r)
			it.within.addTo(r, own)
			if maps.Copy(r, it.fields); it.path != "" {
				r[PathColumn] = it.path
			}
			if !yield(i+1, r, nil) {
				break
			}
		}
		return nil
	})
}

func (s *scope) addTo(r record, taken map[string]bool) {
	if s == nil {
		return
	}
	s.outer.addTo(r, taken)
	for name, text := range s.scalars {
		if taken[name] {
			name = joinPath(joinPath("document", s.path), name)
		}
		r[name] = text
	}
}

func collect(items []item, value any, path string, within *scope) []item {
	switch v := value.(type) {
	case []any:
		for _, element := range v {
			if fields, ok := element.(object); ok && !holdsRows(fields) {
				items = append(items, item{flatten(record{}, "", fields), path, within})
			} else {
				items = collect(items, element, path, within)
			}
		}
	case object:
		inner := &scope{path, record{}, within}
		for _, name := range slices.Sorted(maps.Keys(v)) {
			if holdsRows(v[name]) {
				items = collect(items, v[name], joinPath(path, name), inner)
			} else {
				flatten(inner.scalars, "", object{name: v[name]})
			}
		}
	}
	return items
}

// holdsRows reports whether a list of objects lies at or below a value.
func holdsRows(value any) bool {
	switch v := value.(type) {
	case []any:
		return slices.ContainsFunc(v, func(element any) bool { _, ok := element.(object); return ok })
	case object:
		for _, field := range v {
			if holdsRows(field) {
				return true
			}
		}
	}
	return false
}

func joinPath(path, name string) string {
	if path == "" || name == "" {
		return path + name
	}
	return path + "." + name
}

// asGrid reads a list of lists, bare or as the "data" that goes with a list of "columns".
func asGrid(root any) (grid []Row, ok bool) {
	lists, _ := root.([]any)
	first := 1
	if fields, isObject := root.(object); isObject {
		data, _ := fields["data"].([]any)
		lists, first = append([]any{fields["columns"]}, data...), 0
	}
	for i, list := range lists {
		values, isList := list.([]any)
		if !isList || holdsRows(values) {
			return nil, false
		}
		row := Row{Line: first + i}
		for _, value := range values {
			row.Cells = append(row.Cells, jsonText(value))
		}
		grid = append(grid, row)
	}
	return grid, len(grid) > 1
}

// fromColumns turns an object of columns, each a list or an object keyed by row, into a list of rows. That is how
// pandas writes a frame by default. Anything else is returned as it is.
func fromColumns(root any) any {
	columns, ok := root.(object)
	if !ok || holdsRows(columns) {
		return root
	}
	rows := map[string]object{}
	set := func(index, name string, value any) {
		if rows[index] == nil {
			rows[index] = object{"index": index}
		}
		rows[index][name] = value
	}
	for name, column := range columns {
		switch values := column.(type) {
		case []any:
			for i, value := range values {
				set(strconv.Itoa(i), name, value)
			}
		case object:
			for index, value := range values {
				set(index, name, value)
			}
		default:
			return root
		}
	}
	var list []any
	for _, index := range slices.SortedFunc(maps.Keys(rows), shorterFirst) {
		list = append(list, rows[index])
	}
	return list
}

// shorterFirst orders whole numbers by value.
func shorterFirst(a, b string) int {
	return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b))
}
