package table

import (
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// decoded converts a stream to UTF-8. What the file marks wins over the stated encoding.
func decoded(stream func() (io.Reader, error), stated encoding.Encoding) (func() (io.Reader, error), error) {
	head, err := peek(stream, 4)
	head += "...."
	switch {
	case strings.HasPrefix(head, byteOrderMark):
		stated = nil
	case head[:4] == "\xff\xfe\x00\x00" || head[:4] == "\x00\x00\xfe\xff":
		stated = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case head[:2] == "\xff\xfe" || head[0] != 0 && head[1] == 0 && head[2] != 0 && head[3] == 0:
		stated = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case head[:2] == "\xfe\xff" || head[0] == 0 && head[1] != 0 && head[2] == 0 && head[3] != 0:
		stated = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	if stated == nil {
		return stream, err
	}
	return func() (io.Reader, error) {
		r, err := stream()
		return stated.NewDecoder().Reader(r), err
	}, err
}

// fromCodePage reads the bytes of a line that are not UTF-8 as Windows-1252. Western text has few such bytes in a
// row, so a run of them marks another script.
func (t *Table) fromCodePage(line string) string {
	const longestWesternRun = 2
	t.assume("text that is not UTF-8 is read as Windows-1252; set encoding if it is in another code page")
	var out strings.Builder
	run, invalid := 0, false
	for line != "" {
		r, size := utf8.DecodeRuneInString(line)
		if r == utf8.RuneError && size == 1 {
			r, invalid = charmap.Windows1252.DecodeByte(line[0]), true
		}
		if run += size; r < utf8.RuneSelf {
			run, invalid = 0, false
		}
		t.Garbled = t.Garbled || invalid && run > longestWesternRun
		out.WriteRune(r)
		line = line[size:]
	}
	return out.String()
}
