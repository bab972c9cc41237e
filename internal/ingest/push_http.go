package ingest

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"path"
	"slices"
	"strconv"
	"time"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/schemas"
)

// unnamed stands for the name of a file that was sent without one, and shows if the entity had to come from it.
const unnamed = "UNNAMED"

var (
	pushParameters = []string{"source", "id", "timezone", "snapshot"}
	fileParameters = []string{"file", "entity", "as_of", "layout"}
)

// Routes adds POST /v1/quotes. A web page from elsewhere cannot make a browser push.
func (l *Live) Routes(mux *http.ServeMux) {
	l.init()
	mux.Handle("POST /v1/quotes", http.NewCrossOriginProtection().Handler(http.HandlerFunc(l.serveQuotes)))
}

func (l *Live) serveQuotes(w http.ResponseWriter, r *http.Request) {
	p := &push{arrived: time.Now(), query: r.URL.RawQuery, catalog: l.catalog.Load()}
	receipt := l.receive(r.Context(), p, r.Body, func() error { return l.understand(p, r.URL.Query()) })
	receipt.Version = schemas.Version
	if receipt.RetryAfter > 0 {
		w.Header().Set("Retry-After", strconv.Itoa(receipt.RetryAfter))
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(receipt.Status)
	_ = json.NewEncoder(w).Encode(receipt) // A sender that hears nothing tries again.
}

// understand takes the body for a push message if it is a JSON object and not said to be a file.
func (l *Live) understand(p *push, query url.Values) (err error) {
	p.body = bytes.TrimPrefix(p.body, []byte("\uFEFF"))
	isFile := query.Has("file") || !bytes.HasPrefix(bytes.TrimSpace(p.body), []byte("{"))
	allowed := pushParameters
	if isFile {
		allowed = slices.Concat(pushParameters, fileParameters)
	}
	for name := range query {
		if !slices.Contains(allowed, name) {
			return fmt.Errorf("the parameter %q is not one of %v", name, allowed)
		}
	}
	p.PushTerms = schemas.PushTerms{Source: query.Get("source"), ID: query.Get("id"), Zone: schemas.Zone(query.Get("timezone")), Snapshot: isFile}
	if query.Has("snapshot") {
		if p.Snapshot, err = strconv.ParseBool(query.Get("snapshot")); err != nil {
			return errors.New("snapshot: must be true or false")
		}
	}
	if !isFile {
		return p.decode()
	}
	mapping := feeds.Mapping{Entity: query.Get("entity"), AsOf: query.Get("as_of"), Layout: query.Get("layout"), Timezone: p.Zone}
	// As a URL's, the name is read without regard to the service's own folders.
	source := &Source{Path: "push://" + path.Join(unnamed, path.Base(cmp.Or(query.Get("file"), unnamed))), Mapping: mapping}
	p.Source = cmp.Or(p.Source, query.Get("file"))
	p.read = func(ctx context.Context, emit func(*feeds.Chunk) error) (schemas.Source, error) {
		return readPushedFile(ctx, p, source, emit)
	}
	return mapping.Validate()
}

func readPushedFile(ctx context.Context, p *push, source *Source, emit func(*feeds.Chunk) error) (schemas.Source, error) {
	spooled, err := spool(bytes.NewReader(p.body))
	if err != nil {
		return schemas.Source{}, err
	}
	defer os.Remove(spooled)
	report, err := new(Reader).read(ctx, source, &document{path: spooled, made: &p.arrived}, emit)
	if report.Path = p.name(); report.Error == "" && slices.Contains(report.Entities, unnamed) {
		report.Error = "the file does not name its entity: add ?entity=NAME"
	}
	return report, err
}
