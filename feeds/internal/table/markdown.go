package table

import (
	"bytes"
	"io"
	"regexp"
)

// markdownLine is a code fence, or the rule below the headings of a table.
const markdownLine = "(?:```\\w*|\\|?(?: *:?-{3,}:? *\\|)+ *:?-{3,}:? *\\|?)"

var (
	// markdown matches text with such a line among its first three.
	markdown      = regexp.MustCompile(`^\x{feff}?\s*(?:[^\r\n]*[\r\n]+){0,2}` + markdownLine + ` *[\r\n]`)
	markdownLines = regexp.MustCompile(`(?m)^\x{feff}?` + markdownLine + ` *\r?$`)
)

// withoutMarkdown blanks those lines in a table that was pasted from a document, and returns its new stream and head.
func withoutMarkdown(pasted func() (io.Reader, error)) (stream func() (io.Reader, error), head string, err error) {
	data, err := readAll(pasted)
	data = markdownLines.ReplaceAll(data, nil)
	return func() (io.Reader, error) { return bytes.NewReader(data), nil }, string(data[:min(len(data), blockBytes)]), err
}
