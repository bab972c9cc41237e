package equity

import "github.com/recal/recal/schemas"

// figure is a default point or a share count.
type figure struct {
	// from is the first date on which it is used, and period the date that it describes.
	from, period schemas.Date
	value        float64
	// incomplete says that a line behind it was missing.
	incomplete bool
	// liabilities are the total beside a default point, if its report gives one.
	liabilities float64
}

// timeline is the figures in force one after another. Its first figure also serves the dates before it.
type timeline struct {
	figures     []figure
	interpolate bool
}

// add appends a figure, which replaces any that starts on the same date.
func (t *timeline) add(f figure) {
	if n := len(t.figures); n > 0 && t.figures[n-1].from == f.from {
		t.figures = t.figures[:n-1]
	}
	t.figures = append(t.figures, f)
}

// between returns the figures in force from one date to another.
func (t *timeline) between(from, until schemas.Date) []figure {
	r := t.reader()
	r.on(from)
	n := 1
	for n < len(r.figures) && r.figures[n].from <= until {
		n++
	}
	return r.figures[:n]
}

// latest returns the figure in force on a date.
func (t *timeline) latest(date schemas.Date) figure { return t.between(date, date)[0] }

// reader reads a timeline that is not empty on dates that never go back.
type reader timeline

func (t *timeline) reader() reader { return reader(*t) }

func (r *reader) on(date schemas.Date) float64 {
	for len(r.figures) > 1 && r.figures[1].from <= date {
		r.figures = r.figures[1:]
	}
	f := &r.figures[0]
	if !r.interpolate || len(r.figures) == 1 || date <= f.from {
		return f.value
	}
	next := &r.figures[1]
	return f.value + (next.value-f.value)*float64(date-f.from)/float64(next.from-f.from)
}
