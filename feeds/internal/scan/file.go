package scan

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/table"
	"github.com/recal/recal/schemas"
)

// Emit receives records and rejects, which it may keep.
type Emit func(schemas.Records, []schemas.Reject) error

// file is the state of reading one file.
type file struct {
	*Settings
	output
	ctx      context.Context
	modified time.Time
	layouts  []string
	sheets   int // Of the workbook being read.
	// skipped says why each table that was left out was.
	skipped []error
}

// ReadFile reads the file at a path. A fault of the file is the source's Error; the error is that of ctx or emit.
func ReadFile(ctx context.Context, path string, settings *Settings, emit Emit) (schemas.Source, error) {
	info, err := os.Stat(path)
	if err == nil && !info.Mode().IsRegular() {
		err = errors.New("it is not a regular file")
	}
	if err != nil {
		return Refused(settings.Name, err), nil
	}
	opened, err := os.Open(path)
	if err != nil {
		return Refused(settings.Name, err), nil
	}
	defer opened.Close()
	return Read(ctx, io.NewSectionReader(opened, 0, info.Size()), info.ModTime(), settings, emit)
}

// Refused describes a file that could not be read at all.
func Refused(name string, cause error) schemas.Source {
	if pathErr := new(os.PathError); errors.As(cause, &pathErr) {
		cause = pathErr.Err
	}
	source := newOutput(name, nil).source
	source.Error = cause.Error()
	return source
}

// Read is [ReadFile] for a file's bytes.
func Read(ctx context.Context, data *io.SectionReader, modified time.Time, settings *Settings, emit Emit) (schemas.Source, error) {
	f := &file{Settings: settings, output: newOutput(settings.Name, emit), ctx: ctx, modified: modified}
	err := table.Walk(ctx, data, settings.Options, f.visit)
	if err == nil {
		f.flush()
		err = f.conclude()
	}
	f.source.Layout = strings.Join(f.layouts, "+")
	if stopped := cmp.Or(f.emitErr, ctx.Err()); stopped != nil {
		return f.summary(), stopped
	}
	if err != nil {
		f.source.Error = err.Error()
	}
	return f.summary(), nil
}

func (f *file) conclude() error {
	switch {
	case f.source.Records > 0:
		f.source.Assumptions = append(f.source.Assumptions, leftOut(f.skipped)...)
		return nil
	case f.firstReject != nil:
		return fmt.Errorf("no row is usable; line %d: %s", *f.firstReject.Line, f.firstReject.Detail)
	case len(f.layouts) > 0:
		return errors.New("there is a header but no data")
	case len(f.skipped) > 1:
		return fmt.Errorf("none of its %d tables can be read; %w", len(f.skipped), f.skipped[0])
	case len(f.skipped) == 1:
		return f.skipped[0]
	}
	return errors.New("the file holds no table")
}

// leftOut gives each reason for which tables were skipped once, with all their places.
func leftOut(skipped []error) []string {
	var causes []string
	places := map[string][]string{}
	for _, err := range skipped {
		cause := cmp.Or(errors.Unwrap(err), err).Error()
		if places[cause] == nil {
			causes = append(causes, cause)
		}
		places[cause] = append(places[cause], strings.TrimSuffix(strings.TrimSuffix(err.Error(), cause), ": "))
	}
	for i, cause := range causes {
		causes[i] = "left out: " + strings.TrimPrefix(strings.Join(places[cause], ", ")+": ", ": ") + cause
	}
	return causes
}

func (f *file) visit(tables []*table.Table, unreadable error) error {
	if unreadable != nil {
		f.skipped = append(f.skipped, unreadable)
		return nil
	}
	f.sheets = len(tables)
	tables, err := f.reshape(tables)
	if err != nil {
		return err
	}
	if len(tables) > 1 && !f.Transpose && !f.NoHeader && len(f.Columns) == 0 {
		return f.readWorkbook(tables)
	}
	return f.readTables(tables)
}

func (f *file) readTables(tables []*table.Table) error {
	for _, t := range tables {
		err := f.readTable(t)
		if err != nil && t.Place() != "" {
			err = fmt.Errorf("%s: %w", t.Place(), err)
		}
		if isUnrecognised(err) {
			f.skipped = append(f.skipped, err)
		} else if err != nil {
			return err
		}
	}
	return nil
}

// reshape applies what the mapping says of sheets and shapes.
func (f *file) reshape(tables []*table.Table) ([]*table.Table, error) {
	if f.Wide != nil {
		return f.melt(tables)
	}
	if f.Sheet != "" {
		t, err := sheetNamed(tables, f.Sheet)
		if err != nil {
			return nil, err
		}
		tables = []*table.Table{t}
	}
	for i := range tables {
		var err error
		if tables[i], err = f.turned(tables[i]); err != nil {
			return nil, err
		}
	}
	return tables, nil
}

func (f *file) turned(t *table.Table) (*table.Table, error) {
	var err error
	if f.Transpose {
		t, err = t.Transpose()
	}
	if f.NoHeader && err == nil {
		t.NumberColumns()
	}
	return t, err
}

func (f *file) melt(tables []*table.Table) ([]*table.Table, error) {
	var parts []table.Wide
	for _, field := range slices.Sorted(maps.Keys(f.Wide)) {
		t, err := sheetNamed(tables, f.Wide[field])
		if err == nil {
			t, err = f.turned(t)
		}
		if err != nil {
			return nil, err
		}
		parts = append(parts, table.Wide{Field: field, Table: t})
	}
	long, err := table.Melt(parts, f.HeaderLine, f.ignores)
	return []*table.Table{long}, err
}

// sheetNamed takes an empty name for the only table there is.
func sheetNamed(tables []*table.Table, name string) (*table.Table, error) {
	var names []string
	for _, t := range tables {
		if strings.EqualFold(t.Sheet, name) || name == "" && len(tables) == 1 {
			return t, nil
		}
		names = append(names, t.Sheet)
	}
	if !slices.ContainsFunc(names, func(name string) bool { return name != "" }) {
		return nil, fmt.Errorf("the mapping names the sheet %s, but the file is not a workbook", quote(name))
	}
	return nil, fmt.Errorf("set sheet to one of %s; there is no %s", listed(names), quote(name))
}

// readTable reads a table and any that are stacked below it.
func (f *file) readTable(t *table.Table) error {
	b, err := f.recogniseEitherWay(t)
	for err == nil {
		if err = f.run(b); err != nil || b.next == 0 {
			break
		}
		if b, err = f.recognise(b.table, b.next); isUnrecognised(err) {
			err = errors.New(err.Error()) // Part of the table is already read, so it cannot just be left out.
		}
	}
	return err
}

func (f *file) run(b *binding) error {
	f.layouts = appendNew(f.layouts, b.layout.Name)
	f.source.Kind = cmp.Or(f.source.Kind, b.layout.Kind)
	if b.table.Transposed {
		b.Assume("the table is read on its side, so line numbers count its columns")
	}
	if unused := b.unused(); b.layout.Native && len(unused) > 0 {
		b.Assume("these columns are not used: %s", listed(unused))
	}
	if b.err == nil {
		b.prepareStamps()
		b.read()
	}
	for _, unit := range b.units {
		b.Assume("%s", unit)
	}
	for _, text := range slices.Concat(b.table.Assumptions, b.assumptions) {
		f.source.Assumptions = appendNew(f.source.Assumptions, text)
	}
	return cmp.Or(b.err, f.emitErr)
}

// each passes a table's rows from a position on, and stops once the context is done.
func (f *file) each(t *table.Table, start int, yield func(position int, row *table.Row) bool) error {
	const rowsPerCheck = 1024
	position := -1
	err := t.Each(func(row *table.Row) bool {
		if position++; position%rowsPerCheck == 0 && f.ctx.Err() != nil {
			return false
		}
		return position < start || yield(position, row)
	})
	return cmp.Or(f.ctx.Err(), err)
}

func (s *Settings) ignores(heading string) bool {
	return slices.ContainsFunc(s.Ignore, func(ignored string) bool { return strings.EqualFold(ignored, heading) })
}

// reserves reports whether the mapping keeps a column from being matched by its heading.
func (s *Settings) reserves(c *Column) bool {
	for _, heading := range s.Columns {
		if cell.Key(heading) == c.Key {
			return true
		}
	}
	return s.ignores(c.Heading)
}

// mappedFields lists the fields that the mapping speaks of. Constants are not among them, since they only fill gaps.
func (s *Settings) mappedFields() []string {
	return slices.Concat(slices.Sorted(maps.Keys(s.Columns)), slices.Sorted(maps.Keys(s.Scale)), slices.Sorted(maps.Keys(s.Wide)))
}
