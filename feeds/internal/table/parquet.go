package table

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/big"
	"strconv"
	"strings"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/recal/recal/schemas"
)

const parquetName = "Parquet file"

// parquetFile reads values by their logical types, since the library's own conversions drop a decimal's scale and
// turn NULL into 0.
type parquetFile struct {
	*parquet.File
	names []string
	// texts has an entry for each leaf column, which is nil for a list.
	texts []func(parquet.Value) string
}

func openParquet(c content) (*Table, error) {
	whole, err := c.seekable()
	if err != nil {
		return nil, err
	}
	var p parquetFile
	err = guarded(parquetName, func() (err error) {
		if p.File, err = parquet.OpenFile(whole, whole.Size(), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true)); err != nil {
			return err
		}
		zones := pandasZones(p.File)
		for _, path := range p.Schema().Columns() {
			name := strings.Join(path, ".")
			var text func(parquet.Value) string
			if leaf, _ := p.Schema().Lookup(path...); leaf.MaxRepetitionLevel == 0 {
				text = parquetText(leaf.Node.Type(), zones[name])
			}
			p.names, p.texts = append(p.names, name), append(p.texts, text)
		}
		return nil
	})
	return &Table{rows: p.rows}, err
}

func (p *parquetFile) rows(yield func(*Row) bool) error {
	row := Row{Cells: append([]string(nil), p.names...)}
	if !yield(&row) {
		return nil
	}
	var reader parquet.Rows
	defer func() {
		if reader != nil {
			reader.Close()
		}
	}()
	batch := make([]parquet.Row, 256)
	for done := false; !done; {
		var cells []string
		err := guarded(parquetName, func() error {
			if reader == nil {
				reader = parquet.MultiRowGroup(p.RowGroups()...).Rows()
			}
			n, err := reader.ReadRows(batch)
			cells = p.cells(batch[:n])
			if done = errors.Is(err, io.EOF) || err == nil && n == 0; done {
				return nil
			}
			return err
		})
		if err != nil {
			return err
		}
		for ; len(cells) > 0; cells = cells[len(p.names):] {
			if row.Line, row.Cells = row.Line+1, cells[:len(p.names)]; !yield(&row) {
				return nil
			}
		}
	}
	return nil
}

func (p *parquetFile) cells(rows []parquet.Row) []string {
	cells := make([]string, len(rows)*len(p.names))
	for i, row := range rows {
		for _, value := range row {
			if text := p.texts[value.Column()]; text != nil && !value.IsNull() {
				cells[i*len(p.names)+value.Column()] = text(value)
			}
		}
	}
	return cells
}

// pandasZones finds the zone of each timestamp column. Parquet stores UTC, in which a local midnight may fall on the
// day before.
func pandasZones(file *parquet.File) map[string]*time.Location {
	var frame struct {
		Columns []struct {
			Name     string `json:"field_name"`
			Metadata struct{ Timezone schemas.Zone }
		}
	}
	zones := map[string]*time.Location{}
	if text, ok := file.Lookup("pandas"); ok && json.Unmarshal([]byte(text), &frame) == nil {
		for _, column := range frame.Columns {
			zones[column.Name], _ = column.Metadata.Timezone.Location() // An unknown zone leaves the column in UTC.
		}
	}
	return zones
}

func parquetText(t parquet.Type, zone *time.Location) func(parquet.Value) string {
	var logical format.LogicalTypeValue
	if annotation := t.LogicalType(); annotation != nil {
		logical = annotation.Value
	}
	if zone == nil {
		zone = time.UTC
	}
	switch l := logical.(type) {
	case *format.DateType:
		return func(v parquet.Value) string { return schemas.Date(v.Int32()).String() }
	case *format.TimestampType:
		return func(v parquet.Value) string {
			if l.IsAdjustedToUTC {
				return sinceEpoch(v, l.Unit).In(zone).Format(time.RFC3339Nano)
			}
			return wallClock(sinceEpoch(v, l.Unit))
		}
	case *format.TimeType:
		return func(v parquet.Value) string { return sinceEpoch(v, l.Unit).Format("15:04:05.999999999") }
	case *format.DecimalType:
		return func(v parquet.Value) string { return fmt.Sprintf("%se%d", unscaled(v), -l.Scale) }
	}
	return physicalText
}

func physicalText(v parquet.Value) string {
	switch v.Kind() {
	case parquet.Double:
		return strconv.FormatFloat(v.Double(), 'f', -1, 64)
	case parquet.Float:
		return strconv.FormatFloat(float64(v.Float()), 'f', -1, 32)
	case parquet.Int96: // Nanoseconds, then a Julian day.
		const unixJulianDay = 2_440_588
		words := v.Int96()
		return wallClock(time.Unix((int64(words[2])-unixJulianDay)*86_400, int64(words[1])<<32|int64(words[0])).UTC())
	}
	return trim(v.String())
}

func sinceEpoch(v parquet.Value, unit format.TimeUnit) time.Time {
	count := unscaled(v).Int64()
	switch unit.Value.(type) {
	case *format.MilliSeconds:
		return time.UnixMilli(count).UTC()
	case *format.MicroSeconds:
		return time.UnixMicro(count).UTC()
	}
	return time.Unix(0, count).UTC()
}

// unscaled returns an integer in any of its physical forms, of which bytes are big-endian two's complement.
func unscaled(v parquet.Value) *big.Int {
	switch v.Kind() {
	case parquet.Int32:
		return big.NewInt(int64(v.Int32()))
	case parquet.Int64:
		return big.NewInt(v.Int64())
	}
	data := v.ByteArray()
	n := new(big.Int).SetBytes(data)
	if len(data) > 0 && data[0] >= 0x80 {
		n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(data))))
	}
	return n
}
