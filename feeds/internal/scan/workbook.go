package scan

import (
	"maps"
	"slices"
	"strings"

	"github.com/recal/recal/feeds/internal/table"
)

// readWorkbook joins the sheets that a layout reads as one, if there are such, and reads the others one by one.
func (f *file) readWorkbook(sheets []*table.Table) error {
	settings := f.Settings
	defer func() { f.Settings = settings }()
	at := slices.IndexFunc(f.Layouts, func(layout *Layout) bool { return layout.Sheets != nil })
	if at < 0 {
		return f.readTables(sheets)
	}
	parts := f.fieldSheets(f.Layouts[at], sheets)
	if parts == nil {
		return f.readTables(sheets)
	}
	long, err := table.Melt(parts, f.HeaderLine, f.ignores)
	if err != nil {
		return err
	}
	long.Sheet, long.Joined = "", true

	joined, others := *settings, *settings
	joined.Layouts, joined.HeaderLine = settings.Layouts[at:at+1], 0
	// Each scale goes to the sheets that have its field, since the rest would be left out for lacking it.
	joined.Scale, others.Scale = maps.Clone(settings.Scale), maps.Clone(settings.Scale)
	f.Settings = &joined
	asked := f.fieldsAskedOf(long)
	maps.DeleteFunc(joined.Scale, func(field string, _ float64) bool { return !slices.Contains(asked, field) })
	maps.DeleteFunc(others.Scale, func(field string, _ float64) bool { return slices.Contains(asked, field) })
	if err := f.readTables([]*table.Table{long}); err != nil {
		return err
	}
	f.Settings = &others
	return f.readTables(slices.DeleteFunc(sheets, func(t *table.Table) bool {
		return slices.ContainsFunc(parts, func(part table.Wide) bool { return part.Table == t })
	}))
}

// fieldsAskedOf names the fields that the layouts look for in a table.
func (f *file) fieldsAskedOf(t *table.Table) []string {
	head, err := f.head(t, 0, 0)
	if err != nil {
		return nil // Reading the table reports it.
	}
	return f.bind(newHeader(t, head, 0, 0)).asked
}

// fieldSheets returns the sheets that a layout chooses, if they are at least two and have entities in common.
func (f *file) fieldSheets(layout *Layout, sheets []*table.Table) (parts []table.Wide) {
	const fewest = 2
	names := make([]string, len(sheets))
	for i, t := range sheets {
		names[i] = t.Sheet
	}
	var common []string
	for _, name := range layout.Sheets(names) {
		t := sheets[slices.Index(names, name)]
		entities := f.entitiesOver(t)
		if parts == nil {
			common = entities
		}
		common = slices.DeleteFunc(common, func(entity string) bool { return entity == "" || !slices.Contains(entities, entity) })
		if parts = append(parts, table.Wide{Field: name, Table: t}); len(common) < fewest {
			return nil
		}
	}
	if len(parts) < fewest {
		return nil
	}
	return parts
}

// entitiesOver returns in capitals the headings of a table that has dates down a column, less that column's.
func (f *file) entitiesOver(t *table.Table) []string {
	head, err := f.head(t, 0, 0)
	at := slices.IndexFunc(head, func(row table.Row) bool { return row.Line >= f.HeaderLine && row.Filled() > 1 })
	if err != nil || at < 0 || at+1 == len(head) {
		return nil
	}
	dates := table.DateColumn(head[at].Cells, &head[at+1])
	if dates < 0 {
		return nil
	}
	var entities []string
	for i, heading := range head[at].Cells {
		if i != dates {
			entities = append(entities, strings.ToUpper(heading))
		}
	}
	return entities
}
