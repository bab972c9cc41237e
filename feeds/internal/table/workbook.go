package table

import (
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/recal/recal/feeds/internal/cell"
)

// Built-in number formats, from ECMA-376 part 1, section 18.8.30.
const (
	generalFormat = 0
	percentFormat = 9
	dateFormat    = 22
)

type workbook struct {
	*excelize.File
	// dayShift turns the workbook's date serials into those that count from 1900.
	dayShift float64
}

func (w *walker) visitWorkbook(c content, whole *io.SectionReader) error {
	var book workbook
	var tables []*Table
	err := guarded("workbook", func() (err error) {
		limits := excelize.Options{UnzipSizeLimit: maxMemoryBytes, UnzipXMLSizeLimit: maxMemoryBytes}
		if book.File, err = excelize.OpenReader(io.NewSectionReader(whole, 0, whole.Size()), limits); err != nil {
			return err
		}
		for _, sheet := range book.GetSheetList() {
			tables = append(tables, w.sheet(&book, sheet))
		}
		return book.prepare()
	})
	if book.File != nil {
		defer book.Close()
	}
	if err != nil {
		return inMember(c, err)
	}
	return w.deliver(c, tables, nil)
}

// prepare reduces every number format to general, percent or date. Values are read as stored, never as displayed, so
// what a cell displays need only tell which of the three it is.
func (b *workbook) prepare() error {
	properties, err := b.GetWorkbookProps()
	if properties.Date1904 != nil && *properties.Date1904 {
		b.dayShift = 1462
	}
	if err != nil || b.Styles == nil || b.Styles.CellXfs == nil {
		return err
	}
	codes := map[int]string{}
	if b.Styles.NumFmts != nil {
		for _, format := range b.Styles.NumFmts.NumFmt {
			codes[format.NumFmtID] = format.FormatCode
		}
		b.Styles.NumFmts = nil
	}
	for i, style := range b.Styles.CellXfs.Xf {
		if id := style.NumFmtID; id != nil {
			b.Styles.CellXfs.Xf[i].NumFmtID = new(reducedFormat(*id, codes[*id]))
		}
	}
	return nil
}

var formatLiterals = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].|general`)

func reducedFormat(id int, code string) int {
	code = formatLiterals.ReplaceAllString(strings.ToLower(code), "")
	builtInDate := id >= 14 && id <= 22 || id >= 27 && id <= 36 || id >= 45 && id <= 47 || id >= 50 && id <= 58
	switch {
	case strings.Contains(code, "%") || code == "" && (id == 9 || id == 10):
		return percentFormat
	case strings.ContainsAny(code, "ymdh") || code == "" && builtInDate:
		return dateFormat
	}
	return generalFormat
}

func (w *walker) sheet(book *workbook, name string) *Table {
	load := sync.OnceValues(func() (rows []Row, err error) {
		err = guarded("sheet", func() (err error) {
			rows, err = book.load(w.ctx, name)
			return err
		})
		return rows, err
	})
	return &Table{Sheet: name, rows: func(yield func(*Row) bool) error {
		rows, err := load()
		if err != nil {
			return err
		}
		return stored(rows)(yield)
	}}
}

func (b *workbook) load(ctx context.Context, sheet string) ([]Row, error) {
	values, err := b.Rows(sheet)
	if err != nil {
		return nil, err
	}
	defer values.Close()
	displays, err := b.Rows(sheet)
	if err != nil {
		return nil, err
	}
	defer displays.Close()

	var rows []Row
	for cells := 0; values.Next() && displays.Next(); {
		raw, rawErr := values.Columns(excelize.Options{RawCellValue: true})
		shown, shownErr := displays.Columns()
		if err := errors.Join(rawErr, shownErr, ctx.Err()); err != nil {
			return nil, err
		}
		if cells += 1 + len(raw); cells > maxMemoryCells {
			return nil, fmt.Errorf("it has more than %d cells, which is the limit", maxMemoryCells)
		}
		for i := range min(len(raw), len(shown)) {
			raw[i] = b.text(raw[i], shown[i])
		}
		rows = append(rows, Row{Line: len(rows) + 1, Cells: raw})
	}
	return rows, values.Error()
}

func (b *workbook) text(raw, shown string) string {
	if raw == shown {
		return trim(raw)
	}
	value, err := strconv.ParseFloat(raw, 64)
	if err != nil {
		return trim(raw)
	}
	shortest := strconv.FormatFloat(value, 'f', -1, 64)
	switch {
	case strings.HasSuffix(shown, "%"):
		n, _ := cell.ParsePlain(shortest, cell.Point)
		return strconv.FormatFloat(n.Float(2), 'f', -1, 64) + "%"
	case strings.Contains(shown, ":") && value < 1:
		return cell.SerialMoment(value).In(time.UTC).Format(time.TimeOnly)
	case strings.Contains(shown, ":"):
		return wallClock(cell.SerialMoment(value + b.dayShift).In(time.UTC))
	}
	return shortest
}

// wallClock writes a time that has no zone. Midnight is written as its date.
func wallClock(t time.Time) string {
	return strings.TrimSuffix(t.Format("2006-01-02T15:04:05.999999999"), "T00:00:00")
}
