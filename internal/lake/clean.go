package lake

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/recal/recal/internal/num/valid"
)

// Readers that count time in nanoseconds, this package's among them, can hold only these years.
const firstYear, lastYear = 1678, 2261

// fields describes the columns of a row type that need care.
type fields struct {
	cleaned []cleanedField
	// zeroIsNull indexes the optional columns whose fields are not pointers.
	zeroIsNull [][]int
}

type cleanedField struct {
	column string
	index  []int
	clean  func(reflect.Value) error
}

var cleaners = map[reflect.Type]func(reflect.Value) error{
	reflect.TypeFor[float64]():    requireFinite,
	reflect.TypeFor[*float64]():   nullUnlessFinite,
	reflect.TypeFor[time.Time]():  cleanTime,
	reflect.TypeFor[*time.Time](): cleanOptionalTime,
}

func cleanerOf(t reflect.Type) func(reflect.Value) error {
	switch {
	case t.Kind() == reflect.String:
		return cleanText
	case t.Kind() == reflect.Pointer && t.Elem().Kind() == reflect.String:
		return cleanOptionalText
	}
	return cleaners[t]
}

func fieldsOf(row reflect.Type) fields {
	var fs fields
	for _, f := range reflect.VisibleFields(row) {
		tag := strings.Split(f.Tag.Get("parquet"), ",")
		if clean := cleanerOf(f.Type); clean != nil {
			fs.cleaned = append(fs.cleaned, cleanedField{tag[0], f.Index, clean})
		}
		if f.Type.Kind() != reflect.Pointer && slices.Contains(tag[1:], "optional") {
			fs.zeroIsNull = append(fs.zeroIsNull, f.Index)
		}
	}
	return fs
}

// clean turns the row that it is pointed to into the row that would be read back, changing nothing that the row
// itself points to.
func (fs fields) clean(row any) error {
	value := reflect.ValueOf(row).Elem()
	for _, f := range fs.cleaned {
		if err := f.clean(value.FieldByIndex(f.index)); err != nil {
			return fmt.Errorf("%s %w", f.column, err)
		}
	}
	return nil
}

// nulls has a bit for each zeroIsNull field of the row that it is pointed to, set if the field is NULL.
func (fs fields) nulls(row any) (bits uint64) {
	value := reflect.ValueOf(row).Elem()
	for i, index := range fs.zeroIsNull {
		if value.FieldByIndex(index).IsZero() {
			bits |= 1 << i
		}
	}
	return bits
}

func requireFinite(v reflect.Value) error {
	if !valid.Finite(v.Float()) {
		return fmt.Errorf("is %v, not a finite number", v.Float())
	}
	return nil
}

func nullUnlessFinite(v reflect.Value) error {
	if !v.IsNil() && !valid.Finite(v.Elem().Float()) {
		v.SetZero()
	}
	return nil
}

func cleanTime(v reflect.Value) error {
	t, _ := reflect.TypeAssert[*time.Time](v.Addr())
	*t = time.UnixMicro(t.UnixMicro()).UTC()
	if y := t.Year(); y < firstYear || y > lastYear {
		return fmt.Errorf("is in the year %d, outside %d to %d", y, firstYear, lastYear)
	}
	return nil
}

func cleanOptionalTime(v reflect.Value) error {
	if v.IsNil() {
		return nil
	}
	return cleanTime(detach(v))
}

// validText mends text that is not UTF-8, of which one byte would make DuckDB refuse the whole table.
func validText(text string) string { return strings.ToValidUTF8(text, string(utf8.RuneError)) }

func cleanText(v reflect.Value) error {
	if !utf8.ValidString(v.String()) {
		v.SetString(validText(v.String()))
	}
	return nil
}

func cleanOptionalText(v reflect.Value) error {
	if v.IsNil() || utf8.ValidString(v.Elem().String()) {
		return nil
	}
	return cleanText(detach(v))
}

// detach points a pointer at a copy of its target, and returns the copy.
func detach(pointer reflect.Value) reflect.Value {
	target := reflect.New(pointer.Type().Elem())
	target.Elem().Set(pointer.Elem())
	pointer.Set(target)
	return target.Elem()
}
