package stress

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/recal/recal/internal/risk"
)

const percent = 0.01

// amount is a number as it is written, and the size of the unit that it states, or 0.
type amount struct{ number, unit float64 }

// takeUnits puts each covariate in the unit in which it is written.
func (data *sample) takeUnits(path string) error {
	data.units = make([]float64, len(data.names))
	for j, name := range data.names {
		for _, row := range data.rows {
			first := data.rows[0]
			if data.units[j] = first.Units[name]; (row.Units[name] == 0) != (data.units[j] == 0) {
				return fmt.Errorf("%s: line %d: %s: %q and the %q of line %d do not both state a unit; write them alike",
					path, row.Line, name, row.Texts[name], first.Texts[name], first.Line)
			}
			row.values[j] /= cmp.Or(data.units[j], 1)
		}
	}
	return nil
}

// size returns the mean and the largest of a covariate's absolute values.
func (data *sample) size(j int) (mean, largest float64) {
	for _, row := range data.rows {
		mean, largest = mean+math.Abs(row.values[j])/float64(len(data.rows)), max(largest, math.Abs(row.values[j]))
	}
	return mean, largest
}

// convert puts an amount in the unit of a covariate's history. A bare number is in that unit already.
func (data *sample) convert(book *risk.Book, j int, a amount) (float64, error) {
	name, unit := data.names[j], data.units[j]
	if a.unit == 0 {
		return a.number, nil
	}
	if unit == 0 && a.unit == percent {
		switch mean, largest := data.size(j); {
		case mean >= 0.5 && largest > 1 && largest <= 100:
			unit = percent
			book.Note("the history of %s states no unit, and by its size is taken to be in percent", name)
		case largest < 0.2:
			unit = 1
			book.Note("the history of %s states no unit, and by its size is taken to be in fractions", name)
		}
	}
	switch {
	case unit == 0:
		return 0, fmt.Errorf("the history of %s states no unit, and its size does not tell; "+
			"give a bare number like those there, or put the unit in that file's heading, as in \"%[1]s (%%)\"", name)
	case min(unit, a.unit) < 1 && max(unit, a.unit) > 1:
		return 0, fmt.Errorf("the unit does not suit the history of %s; give a bare number like those there", name)
	}
	return a.number * (a.unit / unit), nil
}

// checkFractions suspects that some amounts are fractions, if all that are not zero are bare and far smaller than their
// history. It refuses them if that is said to be in percent, and else returns the doubt.
func (data *sample) checkFractions(amounts map[int]amount) (doubt string, _ error) {
	const farSmaller = 50
	first := -1
	for j := range data.names {
		a := amounts[j]
		if _, largest := data.size(j); a.number != 0 && (a.unit != 0 || largest <= 1 || math.Abs(a.number) > largest/farSmaller) {
			return "", nil
		} else if a.number != 0 && first < 0 {
			first = j
		}
	}
	if first < 0 {
		return "", nil
	}
	number := amounts[first].number
	doubt = fmt.Sprintf("%s is %g, which looks like a fraction beside its history; write %.6g%% or %[2]g%%", data.names[first], number, 100*number)
	if data.units[first] == percent {
		return "", errors.New(doubt)
	}
	return doubt, nil
}
