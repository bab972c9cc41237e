package table

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"
	"golang.org/x/text/encoding"
)

// Options settle what a file does not say of itself. The zero value detects both.
type Options struct {
	Encoding  encoding.Encoding
	Separator byte
}

// content is a file's bytes, or those of a file packed in another.
type content struct {
	member string
	depth  int
	// stream starts again from the first byte.
	stream func() (io.Reader, error)
	// whole is nil for packed content.
	whole *io.SectionReader
}

// walker visits the tables of one file.
type walker struct {
	Options
	ctx   context.Context
	visit func(tables []*Table, unreadable error) error
	// budget is how many bytes the file may expand to.
	budget int64
}

// Walk recognises a file's format from its bytes and passes its tables to visit: all the sheets of a workbook at
// once, and the members of an archive in turn. A member that is in no supported format is passed as an error.
func Walk(ctx context.Context, file *io.SectionReader, options Options, visit func(tables []*Table, unreadable error) error) error {
	if file.Size() > maxFileBytes {
		return fmt.Errorf("the file is larger than %d GiB, which is the limit", maxFileBytes>>30)
	}
	w := walker{options, ctx, visit, min(maxFileBytes, freeExpansion+maxExpansion*file.Size())}
	return w.walk(content{whole: file, stream: func() (io.Reader, error) { return io.NewSectionReader(file, 0, file.Size()), nil }})
}

// unsupported lists the signatures of formats that are mistaken for supported ones.
var unsupported = [...]struct{ signature, advice string }{
	{"\xd0\xcf\x11\xe0", "an .xls or password-protected workbook: save it as a plain .xlsx or as CSV"},
	{"%PDF", "a PDF document, not a table"},
	{"BZh9", "packed with bzip2: unpack it, or use gzip or zip"},
	{"\xfd7zXZ", "packed with xz: unpack it, or use gzip or zip"},
	{"7z\xbc\xaf", "packed with 7-Zip: unpack it, or use gzip or zip"},
	{"\x28\xb5\x2f\xfd", "packed with zstd: unpack it, or use gzip or zip"},
	{"version https://git-lfs", "a Git LFS pointer: fetch the file that it stands for"},
}

func (w *walker) walk(c content) error {
	if c.depth > maxArchiveDepth {
		return fmt.Errorf("archives are nested more than %d deep, which is the limit", maxArchiveDepth)
	}
	head, err := peek(c.stream, 32)
	if err != nil {
		return err
	}
	for _, format := range unsupported {
		if strings.HasPrefix(head, format.signature) {
			return w.deliver(c, nil, errors.New("the file is "+format.advice))
		}
	}
	switch {
	case strings.HasPrefix(head, "\x1f\x8b"):
		return w.walk(w.gunzip(c))
	case strings.HasPrefix(head, "PK\x03\x04"), strings.HasPrefix(head, "PK\x05\x06"):
		return w.unzip(c)
	case strings.HasPrefix(head, "PAR1"):
		t, err := openParquet(c)
		return w.deliver(c, []*Table{t}, err)
	}
	t, err := openText(c, w.Options)
	if notText := notTextError(""); err != nil && !errors.As(err, &notText) {
		return inMember(c, err)
	}
	return w.deliver(c, []*Table{t}, err)
}

func (w *walker) deliver(c content, tables []*Table, err error) error {
	if err != nil {
		return w.visit(nil, inMember(c, err))
	}
	for _, t := range tables {
		t.Member = c.member
	}
	return w.visit(tables, nil)
}

func inMember(c content, err error) error {
	if c.member == "" {
		return err
	}
	return fmt.Errorf("%s: %w", c.member, err)
}

func (w *walker) gunzip(c content) content {
	return content{member: c.member, depth: c.depth + 1, stream: func() (io.Reader, error) {
		packed, err := c.stream()
		if err != nil {
			return nil, err
		}
		source := &countingReader{Reader: packed}
		r, err := gzip.NewReader(source)
		if err != nil {
			return nil, fmt.Errorf("the gzip file is damaged: %w", err)
		}
		// The ratio is held to from the start, so that a bomb is not unpacked to its end.
		return &unpacker{countingReader{Reader: r}, func() int64 { return min(w.budget, freeExpansion+maxExpansion*source.count) }}, nil
	}}
}

func (w *walker) unzip(c content) error {
	whole, err := c.seekable()
	if err != nil {
		return err
	}
	archive, err := zip.NewReader(whole, whole.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // Nothing is written, so no path is unsafe.
		return inMember(c, fmt.Errorf("the zip archive or workbook is damaged or cut short: %w", err))
	}
	if len(archive.File) > maxMembers {
		return fmt.Errorf("the archive has more than %d members, which is the limit", maxMembers)
	}
	before := w.budget
	for _, f := range archive.File {
		if f.UncompressedSize64 > uint64(w.budget) {
			return errExpands
		}
		w.budget -= int64(f.UncompressedSize64)
	}
	if slices.ContainsFunc(archive.File, func(f *zip.File) bool { return f.Name == "xl/workbook.xml" }) {
		if before-w.budget > maxMemoryBytes {
			return inMember(c, errTooLargeToHold)
		}
		return w.visitWorkbook(c, whole)
	}
	for _, f := range archive.File {
		if f.FileInfo().IsDir() || strings.HasPrefix(path.Base(f.Name), ".") {
			continue
		}
		member := content{member: path.Join(c.member, f.Name), depth: c.depth + 1, stream: func() (io.Reader, error) {
			r, err := f.Open()
			return &unpacker{countingReader{Reader: r}, func() int64 { return int64(f.UncompressedSize64) }}, err
		}}
		if err := w.walk(member); err != nil {
			return err
		}
	}
	return nil
}

var (
	errExpands        = fmt.Errorf("the file expands past the limit of %d GiB, or of %d times its size", maxFileBytes>>30, maxExpansion)
	errTooLargeToHold = fmt.Errorf("the file is over %d MiB unpacked, which is the limit for a format that cannot stream: "+
		"use CSV, JSON Lines or unpacked Parquet", maxMemoryBytes>>20)
)

type countingReader struct {
	io.Reader
	count int64
}

func (c *countingReader) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.count += int64(n)
	return n, err
}

// unpacker stops a decompressor at a limit, and words its errors.
type unpacker struct {
	countingReader
	limit func() int64
}

func (u *unpacker) Read(p []byte) (int, error) {
	n, err := u.countingReader.Read(p)
	if u.count > u.limit() {
		return n, errExpands
	}
	if err != nil && !errors.Is(err, io.EOF) {
		err = fmt.Errorf("the packed data is damaged or cut short: %w", err)
	}
	return n, err
}

// seekable returns the content for formats that are read out of order, unpacking it into memory if need be.
func (c content) seekable() (*io.SectionReader, error) {
	if c.whole != nil {
		return c.whole, nil
	}
	data, err := readAll(c.stream)
	return io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))), err
}

func readAll(stream func() (io.Reader, error)) ([]byte, error) {
	data, err := readUpTo(stream, maxMemoryBytes+1)
	if len(data) > maxMemoryBytes {
		return nil, errTooLargeToHold
	}
	return data, err
}

func peek(stream func() (io.Reader, error), size int64) (string, error) {
	data, err := readUpTo(stream, size)
	return string(data), err
}

func readUpTo(stream func() (io.Reader, error), size int64) ([]byte, error) {
	r, err := stream()
	if err != nil {
		return nil, err
	}
	return io.ReadAll(io.LimitReader(r, size))
}
