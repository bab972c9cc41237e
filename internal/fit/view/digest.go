package view

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math"
	"reflect"
	"time"

	"github.com/recal/recal/schemas"
)

// digest stands for a record in the hashes of the many views that hold it.
type digest [16]byte

func digestOf[T any](value *T) digest {
	sum := sha256.Sum256(appendValue(make([]byte, 0, 256), reflect.ValueOf(value).Elem()))
	return digest(sum[:])
}

// digestOfBar leaves out where the bar's file ends, so that a file that grows by a day changes no earlier fit.
func digestOfBar(bar *schemas.EquityBar) digest {
	if bar.RestatedTo != nil {
		bar = new(*bar)
		bar.RestatedTo = nil
	}
	return digestOf(bar)
}

func (d *Data) hashView(v *View, bars, rates []digest) string {
	rest := struct {
		Entity, Curve string
		Date          schemas.Date
		Records       schemas.Records
		Bars, Rates   int
		Findings      []Finding
	}{v.Entity, v.Curve, v.Date, v.Records, len(bars), len(rates), v.Findings}
	rest.Records.Equity = nil
	d.hashed = appendValue(d.hashed[:0], reflect.ValueOf(&rest).Elem())
	restSum := sha256.Sum256(d.hashed)
	text := d.hashed[:0]
	for _, digests := range [][]digest{{digest(restSum[:]), digestOf(&v.Facts)}, bars, rates} {
		for i := range digests {
			text = append(text, digests[i][:]...)
		}
	}
	d.hashed = text
	sum := sha256.Sum256(text)
	return hex.EncodeToString(sum[:len(digest{})])
}

var stampType = reflect.TypeFor[schemas.Stamp]()

// appendValue writes a value so that unequal values differ. It skips fields that are not set, so that adding an
// optional field to a record changes no hash, and it skips where and when a record was read.
func appendValue(text []byte, v reflect.Value) []byte {
	switch v.Kind() {
	case reflect.Pointer:
		if t, ok := reflect.TypeAssert[*time.Time](v); ok {
			return binary.AppendVarint(text, t.UnixMicro())
		}
		return appendValue(text, v.Elem())
	case reflect.Float64:
		return binary.LittleEndian.AppendUint64(text, math.Float64bits(v.Float()))
	case reflect.Bool: // Only true gets here.
		return text
	case reflect.String:
		return append(binary.AppendUvarint(text, uint64(v.Len())), v.String()...)
	case reflect.Slice:
		text = binary.AppendUvarint(text, uint64(v.Len()))
		for i := range v.Len() {
			text = appendValue(text, v.Index(i))
		}
		return text
	case reflect.Struct:
		return appendFields(text, v)
	default:
		return binary.AppendVarint(text, v.Int())
	}
}

func appendFields(text []byte, v reflect.Value) []byte {
	if v.Type() == stampType {
		stamp, _ := reflect.TypeAssert[*schemas.Stamp](v.Addr())
		anywhere := *stamp
		anywhere.Source, anywhere.Line, anywhere.Received = "", 0, nil
		v = reflect.ValueOf(&anywhere).Elem()
	}
	for i := range v.NumField() {
		if field := v.Field(i); !field.IsZero() {
			text = appendValue(append(text, byte(i+1)), field)
		}
	}
	return append(text, 0)
}
