package dashboard

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/base64"
	"encoding/json"
	"html/template"
	"io"
	"slices"
	"time"
)

// entitiesAtOnce bounds the histories in memory, while sharing each pass over the tables among several.
const entitiesAtOnce = 16

// Contents is what a file shows.
type Contents struct {
	Entities     []string
	Calibrations int
}

// WriteFile writes every page as one HTML file, dated now. Each entity's document is compressed by itself, and the
// browser unpacks only the one that it shows.
func (s *Source) WriteFile(ctx context.Context, w io.Writer, now time.Time) (Contents, error) {
	b, err := s.board(ctx)
	if err != nil {
		return Contents{}, err
	}
	filters := slices.Concat(s.Entities, s.Models, s.Calibrations)
	p := &page{shell: loadShell(), About: about{Written: now.UTC().Truncate(time.Second), AsOf: s.AsOf, Filters: filters}}
	if err := p.attach(b); err != nil {
		return Contents{}, err
	}
	names := b.entities()
	for some := range slices.Chunk(names, entitiesAtOnce) {
		documents, err := s.entities(ctx, some)
		for i := 0; err == nil && i < len(some); i++ {
			err = p.attach(documents[some[i]])
		}
		if err != nil {
			return Contents{}, err
		}
	}
	return Contents{Entities: names, Calibrations: len(b.Rows)}, p.layout.Execute(w, p)
}

func (p *page) attach(document any) error {
	packed, err := pack(document, gzip.DefaultCompression)
	// Base 64 has no character that means anything in HTML.
	p.Documents = append(p.Documents, template.HTML(base64.StdEncoding.EncodeToString(packed)))
	return err
}

// pack returns a document as gzipped JSON.
func pack(document any, level int) ([]byte, error) {
	var packed bytes.Buffer
	compressor, err := gzip.NewWriterLevel(&packed, level)
	if err != nil {
		return nil, err
	}
	if err := json.NewEncoder(compressor).Encode(document); err != nil {
		return nil, err
	}
	err = compressor.Close()
	return packed.Bytes(), err
}
