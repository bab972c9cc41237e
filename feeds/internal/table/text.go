package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"
)

const (
	blockBytes    = 128 << 10
	byteOrderMark = "\ufeff"
)

// notTextError says what a file is instead of a table.
type notTextError string

func (e notTextError) Error() string { return "the file is " + string(e) }

var (
	jsonStart   = regexp.MustCompile(`^(\{\s*["}]|\[\s*[{\[\]])`)
	wrappedJSON = regexp.MustCompile(`^(//|#).*\s+(\{\s*"|\[\s*\{)`)
)

func openText(c content, options Options) (*Table, error) {
	stream, err := decoded(c.stream, options.Encoding)
	if err != nil {
		return nil, err
	}
	head, err := peek(stream, blockBytes)
	if err != nil {
		return nil, err
	}
	if markdown.MatchString(head) {
		if stream, head, err = withoutMarkdown(stream); err != nil {
			return nil, err
		}
	}
	start := strings.TrimSpace(strings.TrimPrefix(head, byteOrderMark))
	switch {
	case start == "" && len(head) < blockBytes:
		return nil, notTextError("empty")
	case isBinary(head):
		return nil, notTextError("binary, and not a workbook, Parquet, gzip or zip")
	case isMarkup(start):
		return nil, notTextError("HTML or XML, as a failed download often is, and not a table")
	case wrappedJSON.MatchString(start):
		return nil, notTextError("JSON after a comment, which JSON does not allow: remove it")
	case jsonStart.MatchString(start):
		return openJSON(stream, start)
	}
	return openDelimited(stream, head, options.Separator), nil
}

// isBinary lets a stray NUL or two pass.
func isBinary(head string) bool { return strings.Count(head[:min(len(head), 1024)], "\x00") > 2 }

func isMarkup(start string) bool {
	start = strings.ToLower(start[:min(len(start), 10)])
	return slices.ContainsFunc([]string{"<!doctype", "<html", "<?xml", "<table"}, func(tag string) bool { return strings.HasPrefix(start, tag) })
}

// lineReader cuts a stream into lines that end in LF, CRLF or CR. It makes one string of each block that it reads, so
// lines and cells cost no allocation.
type lineReader struct {
	source  io.Reader
	table   *Table
	pending []byte // Read, but not yet a whole line.
	block   string // Whole lines, each ending in LF.
	valid   bool   // Whether block is UTF-8.
	unread  []string
	number  int // Of the line last returned.
	err     error
}

func (t *Table) lines(stream func() (io.Reader, error)) *lineReader {
	source, err := stream()
	return &lineReader{source: source, table: t, err: err}
}

func (l *lineReader) next() (string, bool) {
	if len(l.unread) > 0 {
		line := l.unread[0]
		l.unread, l.number = l.unread[1:], l.number+1
		return line, true
	}
	for l.block == "" {
		if l.err != nil {
			return "", false
		}
		l.fill()
	}
	end := strings.IndexByte(l.block, '\n')
	line := l.block[:end]
	l.block, l.number = l.block[end+1:], l.number+1
	if !l.valid && !utf8.ValidString(line) {
		line = l.table.fromCodePage(line)
	}
	return strings.TrimPrefix(line, byteOrderMark), true
}

// putBack makes next return the lines again.
func (l *lineReader) putBack(lines []string) {
	l.unread, l.number = append(lines, l.unread...), l.number-len(lines)
}

func (l *lineReader) fill() {
	if len(l.pending) > maxLineBytes {
		l.err = fmt.Errorf("line %d is longer than %d MiB, which is the limit", l.number+1, maxLineBytes>>20)
		return
	}
	l.pending = slices.Grow(l.pending, blockBytes)
	for goal := len(l.pending) + blockBytes; l.err == nil && len(l.pending) < goal; {
		var n int
		n, l.err = l.source.Read(l.pending[len(l.pending):goal])
		l.pending = l.pending[:len(l.pending)+n]
	}
	whole := bytes.TrimSuffix(l.pending, []byte{'\r'}) // Its LF may be in the next block.
	if errors.Is(l.err, io.EOF) && len(l.pending) > 0 {
		l.pending = append(bytes.TrimSuffix(l.pending, []byte{'\n'}), '\n')
		whole = l.pending
	}
	end := bytes.LastIndexAny(whole, "\r\n") + 1
	l.block = strings.ReplaceAll(strings.ReplaceAll(string(l.pending[:end]), "\r\n", "\n"), "\r", "\n")
	l.valid = utf8.ValidString(l.block)
	l.pending = l.pending[:copy(l.pending, l.pending[end:])]
}

// failure returns why the lines ended early, if they did.
func (l *lineReader) failure() error {
	if errors.Is(l.err, io.EOF) {
		return nil
	}
	return l.err
}
