package lake

import (
	"encoding/binary"
	"math"
	"reflect"
	"strings"
	"time"

	"github.com/cespare/xxhash/v2"
)

// fingerprinter hashes what a clean market record says, and not where or when it was read. Fingerprints are stored,
// so a NULL adds nothing and a new nullable column changes none.
type fingerprinter struct {
	names   []string
	indexes [][]int
	text    []byte
}

func newFingerprinter(row reflect.Type) *fingerprinter {
	f := new(fingerprinter)
	for _, field := range reflect.VisibleFields(row) {
		switch name, _, _ := strings.Cut(field.Tag.Get("parquet"), ","); name {
		case "", "source", "line", "received":
		default:
			f.names, f.indexes = append(f.names, name), append(f.indexes, field.Index)
		}
	}
	return f
}

// of is given a pointer to the record.
func (f *fingerprinter) of(row any) uint64 {
	record := reflect.ValueOf(row).Elem()
	f.text = f.text[:0]
	for i, index := range f.indexes {
		if value := record.FieldByIndex(index); !value.IsZero() {
			f.text = appendCell(append(f.text, f.names[i]...), reflect.Indirect(value))
		}
	}
	return xxhash.Sum64(f.text)
}

func appendCell(text []byte, cell reflect.Value) []byte {
	var bits uint64
	switch cell.Kind() {
	case reflect.String:
		text, bits = append(text, cell.String()...), uint64(cell.Len())
	case reflect.Float64:
		if x := cell.Float(); x != 0 { // Minus zero is no correction of zero.
			bits = math.Float64bits(x)
		}
	case reflect.Struct:
		t, _ := reflect.TypeAssert[*time.Time](cell.Addr())
		bits = uint64(t.UnixMicro())
	case reflect.Bool:
	default:
		bits = uint64(cell.Int())
	}
	return binary.LittleEndian.AppendUint64(text, bits)
}
