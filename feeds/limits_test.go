package feeds_test

import (
	"archive/zip"
	"bytes"
	"strings"
	"testing"

	"github.com/recal/recal/feeds"
)

// declaring returns an archive whose one member claims a size. The claim is all that is needed to refuse it.
func declaring(t *testing.T, member string, size uint64, padding int) string {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	raw, err := w.CreateRaw(&zip.FileHeader{Name: member, Method: zip.Deflate, UncompressedSize64: size, CompressedSize64: uint64(padding)})
	must(t, err)
	_, err = raw.Write(make([]byte, padding))
	must(t, err)
	must(t, w.Close())
	return out.String()
}

func TestEachLimitGivesAClearRefusal(t *testing.T) {
	const header = "date,close\n"
	// Gzip members may be joined, so 4 GiB of padded rows takes no time to make.
	rows := gzipped(t, bytes.Repeat([]byte("2024-02-01,5"+strings.Repeat(" ", 1<<19)+"\n"), 8))
	bomb := string(gzipped(t, []byte(header))) + strings.Repeat(string(rows), 1024)
	for name, c := range map[string]struct{ data, cause string }{
		"line":           {header + strings.Repeat("9", 5<<20), "longer than 4 MiB"},
		"columns":        {strings.Repeat("a,", 20_000), "more than 16384 columns"},
		"JSON depth":     {strings.Repeat("[", 100) + strings.Repeat("]", 100), "JSON is nested more than 64"},
		"archive depth":  {string(gzipped(t, gzipped(t, gzipped(t, gzipped(t, []byte(header)))))), "nested more than 3"},
		"gzip bomb":      {bomb, "500 times its size"},
		"zip bomb":       {declaring(t, "a.csv", 1<<30, 1000), "500 times its size"},
		"workbook bomb":  {declaring(t, "xl/workbook.xml", 400<<20, 1000), "500 times its size"},
		"large workbook": {declaring(t, "xl/workbook.xml", 600<<20, 2<<20), "over 512 MiB"},
	} {
		t.Run(name, func(t *testing.T) {
			if got := readText(t, c.data, feeds.Mapping{}).source.Error; !strings.Contains(got, c.cause) {
				t.Errorf("got %q, want %q in it", got, c.cause)
			}
		})
	}
}
