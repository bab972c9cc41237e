package table

import (
	"io"
	"regexp"
	"strings"
)

// maxQuotedLines is how many more lines a quoted cell may run on for. Past that its quote is taken for a stray one,
// which costs its own row and no other.
const maxQuotedLines = 100

var separatorLine = regexp.MustCompile(`(?i)^\x{feff}?"?sep=(.)"?[ ,;\t]*(?:[\r\n]|$)`)

func openDelimited(stream func() (io.Reader, error), head string, separator byte) *Table {
	declared := separatorLine.FindStringSubmatch(head)
	switch {
	case separator != 0:
	case declared != nil:
		separator = declared[1][0]
	default:
		separator = detectSeparator(head)
	}
	t := &Table{Separator: separator}
	t.rows = func(yield func(*Row) bool) error {
		lines := t.lines(stream)
		if declared != nil {
			lines.next()
		}
		for row := new(Row); splitRow(lines, separator, row); {
			if !yield(row) {
				return nil
			}
		}
		return lines.failure()
	}
	return t
}

// detectSeparator picks the separator that gives the most rows of one width. Commas lose a tie, since they may be
// decimal marks, and spaces count only if nothing else parts most rows.
func detectSeparator(head string) byte {
	const sampleRows = 200
	best, bestRows := byte(','), 0
	for _, separator := range []byte("\t;|, ") {
		lines := new(Table).lines(func() (io.Reader, error) { return strings.NewReader(head), nil })
		rowsOfWidth, rows := map[int]int{}, 0
		for row := new(Row); lines.number < sampleRows && splitRow(lines, separator, row); {
			if width := len(row.Cells); width > 1 && row.Fault == "" {
				rowsOfWidth[width]++
				rows = max(rows, rowsOfWidth[width])
			}
		}
		if rows > bestRows && (separator != ' ' || bestRows == 0 || bestRows == 1 && rows > 10) {
			best, bestRows = separator, rows
		}
	}
	return best
}

func splitRow(lines *lineReader, separator byte, row *Row) bool {
	line, ok := lines.next()
	if !ok {
		return false
	}
	row.Line, row.Fault = lines.number, ""
	if separator != ' ' && strings.IndexByte(line, '"') < 0 {
		row.Cells = splitPlain(row.Cells[:0], line, separator)
		return true
	}
	var following []string
	for {
		var state quoting
		if row.Cells, state = splitQuoted(row.Cells[:0], line, separator); state == closed {
			return true
		}
		more, ok := "", false
		if state == unclosed && len(following) < maxQuotedLines && len(line) < maxLineBytes {
			more, ok = lines.next()
		}
		if !ok {
			lines.putBack(following)
			row.Fault = "a quotation mark is out of place or never closed"
			return true
		}
		following, line = append(following, more), line+"\n"+more
	}
}

func splitPlain(cells []string, line string, separator byte) []string {
	start := 0
	for i := range len(line) {
		if line[i] == separator {
			cells, start = append(cells, trim(line[start:i])), i+1
		}
	}
	return append(cells, trim(line[start:]))
}

type quoting uint8

const (
	closed quoting = iota
	unclosed
	misplaced
)

// splitQuoted follows RFC 4180, and also takes spaces around quotes and the ="..." with which exports keep text from
// a spreadsheet's conversions.
func splitQuoted(cells []string, line string, separator byte) ([]string, quoting) {
	if separator == ' ' {
		line = strings.TrimSpace(strings.ReplaceAll(line, "\t", " "))
	}
	for more := true; more; {
		var text string
		if line = strings.TrimLeft(line, " "); strings.HasPrefix(line, `="`) {
			line = line[1:]
		}
		if !strings.HasPrefix(line, `"`) {
			text, line, more = cutAt(line, separator)
			cells = append(cells, trim(text))
			continue
		}
		end := closingQuote(line)
		if end < 0 {
			return cells, unclosed
		}
		cells = append(cells, trim(strings.ReplaceAll(line[1:end], `""`, `"`)))
		if text, line, more = cutAt(line[end+1:], separator); trim(text) != "" {
			return cells, misplaced
		}
	}
	return cells, closed
}

func cutAt(text string, separator byte) (before, after string, found bool) {
	if i := strings.IndexByte(text, separator); i >= 0 {
		return text[:i], text[i+1:], true
	}
	return text, "", false
}

// closingQuote finds the end of the quoted cell that starts text, or returns -1.
func closingQuote(text string) int {
	for i := 1; i < len(text); i++ {
		if text[i] != '"' {
			continue
		}
		if i+1 == len(text) || text[i+1] != '"' {
			return i
		}
		i++
	}
	return -1
}
