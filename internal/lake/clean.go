package lake

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"time"
	"unicode/utf8"
)

// Readers that count time in nanoseconds, this package's among them, can hold only these years.
const firstYear, lastYear = 1678, 2261

// fields lists the columns of a row type.
type fields []field

type field struct {
	column string
	index  []int
	// zeroIsNull marks an optional column whose field is not a pointer.
	zeroIsNull bool
	// clean is nil for a type of which every value can be stored.
	clean func(reflect.Value) error
}

var cleaners = map[reflect.Type]func(reflect.Value) error{
	reflect.TypeFor[float64]():    requireFinite,
	reflect.TypeFor[*float64]():   nullUnlessFinite,
	reflect.TypeFor[time.Time]():  cleanTime,
	reflect.TypeFor[*time.Time](): cleanOptionalTime,
}

func fieldsOf(row reflect.Type) fields {
	var all fields
	for _, f := range reflect.VisibleFields(row) {
		tag := strings.Split(f.Tag.Get("parquet"), ",")
		isPointer := f.Type.Kind() == reflect.Pointer
		next := field{tag[0], f.Index, !isPointer && slices.Contains(tag[1:], "optional"), cleaners[f.Type]}
		switch {
		case f.Type.Kind() == reflect.String:
			next.clean = cleanText
		case isPointer && f.Type.Elem().Kind() == reflect.String:
			next.clean = cleanOptionalText
		}
		if next.clean != nil || next.zeroIsNull {
			all = append(all, next)
		}
	}
	return all
}

// clean turns the row that it is pointed to into the row that would be read back, changing nothing that the row
// itself points to. It returns a bit for each zeroIsNull field, set if the field is NULL.
func (fs fields) clean(row any) (nulls uint64, err error) {
	value := reflect.ValueOf(row).Elem()
	for i := range fs {
		f := &fs[i]
		v := value.FieldByIndex(f.index)
		if f.clean != nil {
			if err := f.clean(v); err != nil {
				return 0, fmt.Errorf("%s %w", f.column, err)
			}
		}
		if f.zeroIsNull && v.IsZero() {
			nulls |= 1 << i
		}
	}
	return nulls, nil
}

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

func requireFinite(v reflect.Value) error {
	if !isFinite(v.Float()) {
		return fmt.Errorf("is %v, not a finite number", v.Float())
	}
	return nil
}

func nullUnlessFinite(v reflect.Value) error {
	if !v.IsNil() && !isFinite(v.Elem().Float()) {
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
