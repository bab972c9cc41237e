package lake

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

const (
	// A Parquet file is the magic, the row groups, the footer, the footer's length and the magic again.
	magic        = "PAR1"
	trailerBytes = 4 + len(magic)
	// maxUnusedBytes of dropped row groups may stay in a file, or as many as it uses if that is more.
	maxUnusedBytes = 1 << 20
)

// splice makes a file from some row groups of its last version and those of a fresh file, without decoding either.
//
// It leaves the last version's bytes where they were, even those of groups that it drops. DuckDB opens a file once for
// its footer and again for its rows, and this way a file that is replaced in between still reads as it did. Only
// when too much is unused are the groups packed together.
type splice struct {
	// body is the last version up to its footer.
	body []byte
	kept []keptGroup
}

type keptGroup struct {
	format.RowGroup
	// after is the number of fresh rows that come before the group.
	after int64
}

func (s *splice) readBody(file *parquet.File) error {
	data := make([]byte, file.Size(), file.Size()*5/4) // The room to spare saves most appends a second copy.
	if _, err := io.ReadFull(io.NewSectionReader(file, 0, file.Size()), data); err != nil {
		return err
	}
	trailer := len(data) - trailerBytes
	s.body = data[:trailer-int(binary.LittleEndian.Uint32(data[trailer:]))]
	return nil
}

// keep carries a group of the last version over.
func (s *splice) keep(group format.RowGroup, after int64) error {
	if start, end := byteRange(&group); start < int64(len(magic)) || end < start || end > int64(len(s.body)) {
		return damaged(errors.New("a row group lies outside it"))
	}
	s.kept = append(s.kept, keptGroup{group, after})
	return nil
}

// join returns the next version, with the schema and metadata of the fresh file.
func (s *splice) join(fresh []byte) ([]byte, error) {
	file, err := parquet.OpenFile(bytes.NewReader(fresh), int64(len(fresh)), parquet.SkipPageIndex(true))
	if err != nil {
		return nil, err
	}
	footer := file.Metadata()
	data, kept := s.keptBody(), s.kept
	var groups []format.RowGroup
	var freshRows int64
	for _, group := range footer.RowGroups {
		for ; len(kept) > 0 && kept[0].after <= freshRows; kept = kept[1:] {
			groups = append(groups, kept[0].RowGroup)
		}
		data = appendGroup(data, fresh, &group)
		groups, freshRows = append(groups, group), freshRows+group.NumRows
	}
	for _, group := range kept {
		groups = append(groups, group.RowGroup)
	}
	return appendFooter(data, footer, groups)
}

// keptBody returns the start of the next version, which holds the kept groups.
func (s *splice) keptBody() []byte {
	var used int64
	for i := range s.kept {
		used += groupBytes(&s.kept[i].RowGroup)
	}
	if s.body != nil && int64(len(s.body))-used <= max(used, maxUnusedBytes) {
		return s.body
	}
	packed := []byte(magic)
	for i := range s.kept {
		packed = appendGroup(packed, s.body, &s.kept[i].RowGroup)
	}
	return packed
}

// byteRange returns where a group's pages lie. Its columns follow one another.
func byteRange(group *format.RowGroup) (start, end int64) {
	first, last := &group.Columns[0].MetaData, &group.Columns[len(group.Columns)-1].MetaData
	return firstPage(first), firstPage(last) + last.TotalCompressedSize
}

func groupBytes(group *format.RowGroup) int64 {
	start, end := byteRange(group)
	return end - start
}

func firstPage(column *format.ColumnMetaData) int64 {
	if column.DictionaryPageOffset != 0 {
		return column.DictionaryPageOffset
	}
	return column.DataPageOffset
}

// appendGroup copies a group's pages from one file to the end of another, and makes the group refer to the copy.
// Page indexes, which are optional and lie outside the group, are left behind.
func appendGroup(to, from []byte, group *format.RowGroup) []byte {
	start, end := byteRange(group)
	shift := int64(len(to)) - start
	group.FileOffset = start + shift
	for i, column := range group.Columns {
		meta := column.MetaData
		meta.DataPageOffset += shift
		if meta.DictionaryPageOffset != 0 {
			meta.DictionaryPageOffset += shift
		}
		group.Columns[i] = format.ColumnChunk{MetaData: meta}
	}
	return append(to, from[start:end]...)
}

func appendFooter(data []byte, footer *format.FileMetaData, groups []format.RowGroup) ([]byte, error) {
	footer.RowGroups, footer.NumRows = groups, 0
	for i := range groups {
		groups[i].Ordinal = int16(i)
		footer.NumRows += groups[i].NumRows
	}
	encoded, err := thrift.Marshal(new(thrift.CompactProtocol), footer)
	if err != nil {
		return nil, err
	}
	data = binary.LittleEndian.AppendUint32(append(data, encoded...), uint32(len(encoded)))
	return append(data, magic...), nil
}
